import type { Classes, makeClasses } from './classes.ts';
import type { Builtins, genuine, Natives } from './natives.ts';
import type { makeTypeNames } from './type-names.ts';

/** The JSON that the packer writes. Containers are numbered in the order in which they first appear. */
export type Packed =
  | string
  | number
  | boolean
  | null
  | ['u']
  | ['n', special: string]
  | ['b', digits: string]
  /** An array's items, or an object's keys and values in turn. */
  | ['a' | 'o', ...Packed[]]
  /** An array or object at `maxObjectDepth`. */
  | ['A' | 'O']
  | ['r', repeatedContainer: number]
  | ['l', leaf: number];

/**
 * Gives `Packed` JSON, or `undefined` for a value that is more than plain data and instances of the page's classes.
 * Nodes, dates, functions and symbols are added to `leaves`, for Chrome to serialize. A negative `depth` is no limit.
 */
export type Packer = (value: unknown, depth: number, leaves: unknown[]) => string | undefined;

interface Container {
  /** An array has none. */
  keys: string[] | undefined;
  /** Its number, once it is written. */
  id: number;
}

export interface PackerParts {
  genuine: typeof genuine;
  makeClasses: typeof makeClasses;
  makeTypeNames: typeof makeTypeNames;
  maxNesting: number;
}

/** There is no packer in a realm whose built-ins cannot be trusted. */
export function makePacker(natives: Natives, parts: PackerParts): Packer | undefined {
  const { maxNesting } = parts;
  const builtins = natives as Builtins;
  const { keys: keysOf, describe, prototypeOf, setPrototypeOf, hasOwn, isArray, stringify } = builtins;
  const { apply, mapGet, mapSet, Map: Table } = builtins;
  const { getTime, nodeType } = natives;
  const typeNames = parts.makeTypeNames(builtins);
  const list = (): unknown[] => setPrototypeOf([], null);
  const LEAF: Container = { keys: undefined, id: -1 };
  let objectPrototype: unknown;

  function hasBrand(method: (() => unknown) | undefined, object: unknown): boolean {
    try {
      return method !== undefined && apply(method, object, []) !== undefined;
    } catch {
      return false;
    }
  }

  /** Classifies every object within `depth`, level by level, and gives up before it would run any code. */
  function survey(root: object, depth: number): Map<unknown, Container> | undefined {
    const found = new Table<unknown, Container>();
    let level: unknown[] = [root];
    let classes: Classes | undefined;
    const instances = list() as object[];
    apply(mapSet, found, [root, LEAF]);
    for (let remaining = depth; level.length > 0; remaining--) {
      if (depth - remaining > maxNesting) return undefined;
      const names = typeNames(level);
      const below = list();
      for (let i = 0; i < level.length; i++) {
        const object = level[i] as unknown[];
        const name = names[i];
        const array = name === 'Array' && isArray(object);
        if (!array) {
          if (name === 'Proxy') return undefined;
          const prototype = prototypeOf(object);
          const direct = prototype === objectPrototype || prototype === null;
          if (!direct || name !== 'Object') {
            classes ??= parts.makeClasses(builtins, typeNames, parts.genuine);
            if (!direct && classes.has(prototype)) instances[instances.length] = object;
            else if (hasBrand(name === 'Date' ? getTime : nodeType, object)) continue;
            else return undefined;
          }
        }
        const keys = array ? undefined : keysOf(object);
        apply(mapSet, found, [object, { keys, id: -1 }]);
        const count = remaining === 0 ? 0 : (keys ?? object).length;
        for (let j = 0; j < count; j++) {
          const property = describe(object, keys ? (keys[j] as string) : j);
          if (property === undefined || !hasOwn(property, 'value')) return undefined;
          const child: unknown = property.value;
          if (typeof child !== 'object' || child === null || apply(mapGet, found, [child])) continue;
          apply(mapSet, found, [child, LEAF]);
          below[below.length] = child;
        }
      }
      level = below;
    }
    return !instances.length || classes?.areOrdinary(instances) ? found : undefined;
  }

  function pack(root: unknown, depth: number, leaves: unknown[]): string | undefined {
    const found = typeof root === 'object' && root !== null ? survey(root, depth) : null;
    if (found === undefined) return undefined;
    let containers = 0;
    let tooDeep = false;

    function write(value: unknown, remaining: number): string {
      switch (typeof value) {
        case 'string':
          return stringify(value);
        case 'boolean':
          return `${value}`;
        case 'bigint':
          return `["b","${value}"]`;
        case 'number':
          if (value === 0 && 1 / value < 0) return '["n","-0"]';
          return value - value === 0 ? `${value}` : `["n","${value}"]`;
      }
      if (value === null) return 'null';
      if (value === void 0) return '["u"]';
      const container = typeof value === 'object' ? (apply(mapGet, found, [value]) as Container) : LEAF;
      if (container === LEAF) {
        leaves[leaves.length] = value;
        return `["l",${leaves.length - 1}]`;
      }
      if (container.id >= 0) return `["r",${container.id}]`;
      container.id = containers++;
      const { keys } = container;
      tooDeep ||= remaining !== 0 && depth - remaining >= maxNesting;
      if (remaining === 0 || tooDeep) return keys ? '["O"]' : '["A"]';
      const object = value as unknown[];
      let text = keys ? '["o"' : '["a"';
      for (let i = 0; i < (keys ?? object).length; i++) {
        const key = keys?.[i];
        if (key !== undefined) text += `,${stringify(key)}`;
        text += `,${write(object[(key ?? i) as number], remaining - 1)}`;
      }
      return `${text}]`;
    }

    const text = write(root, depth);
    return tooDeep ? undefined : text;
  }

  try {
    // A proxy around a built-in passes for the real one until it is looked at in this way.
    const functions = list();
    for (const name in natives) functions[functions.length] = natives[name as keyof Natives] ?? LEAF;
    const names = typeNames(functions);
    for (let i = 0; i < functions.length; i++) if (names[i] === 'Proxy') return undefined;
    objectPrototype = prototypeOf({});
    // This needs every one of the built-ins.
    if (pack({ a: [''] }, -1, []) !== '["o","a",["a",""]]') return undefined;
  } catch {
    return undefined;
  }

  return (value, depth, leaves) => {
    try {
      return pack(value, depth, leaves);
    } catch {
      // The page has frozen `Error` since, or the text is longer than a string can be.
      return undefined;
    }
  };
}
