import type { Builtins, genuine } from './natives.ts';
import type { TypeNames } from './type-names.ts';

/** Tells which objects are ordinary instances of the page's classes. It is good for one value, as classes can change. */
export interface Classes {
  /** Whether the prototype's chain is the page's own all the way down to `Object.prototype`. */
  has(prototype: object): boolean;
  /** Whether all these objects, whose prototypes it `has`, are ordinary: no map, error or the like in disguise. */
  areOrdinary(instances: object[]): boolean;
}

interface Class {
  prototype: object;
  /** Its constructor's, if it has one. */
  name: unknown;
  /** Its own `constructor` property. */
  property: PropertyDescriptor | undefined;
}

export function makeClasses(builtins: Builtins, typeNames: TypeNames, isBuiltIn: typeof genuine): Classes {
  const {
    apply,
    define,
    describe,
    hasOwn,
    prototypeOf,
    setPrototypeOf,
    mapGet,
    mapSet,
    resolve,
    Map: Table,
  } = builtins;
  const base = prototypeOf({});
  const known = new Table<object, Class | null>();
  const named: Class[] = setPrototypeOf([], null);

  function dataOf(property: PropertyDescriptor | undefined): unknown {
    return property && hasOwn(property, 'value') ? property.value : undefined;
  }

  function examine(prototype: object): Class | null {
    if (typeNames([prototype])[0] === 'Proxy') return null;
    const parent: object | null = prototypeOf(prototype);
    if (parent !== base && parent !== null && !classOf(parent)) return null;
    const property = describe(prototype, 'constructor');
    if (!property) return { prototype, name: undefined, property };
    const maker = dataOf(property);
    if (typeof maker !== 'function' || !property.configurable || typeNames([maker])[0] === 'Proxy')
      return null;
    const name = dataOf(describe(maker, 'name'));
    if (typeof name !== 'string' || isBuiltIn(name, () => maker)) return null;
    // An object of a built-in class of the same name would pass for an instance.
    if (hasOwn(globalThis, name) && dataOf(describe(globalThis, name)) !== maker) return null;
    const found = { prototype, name, property: setPrototypeOf(property, null) };
    named[named.length] = found;
    return found;
  }

  function classOf(prototype: object): Class | null {
    let found = apply(mapGet, known, [prototype]) as Class | null | undefined;
    if (found === undefined) {
      found = examine(prototype);
      apply(mapSet, known, [prototype, found]);
    }
    return found;
  }

  /** None of the page's code runs while its classes have another `constructor`. */
  function withConstructor<T>(value: unknown, work: () => T): T {
    const other = { __proto__: null, value } as PropertyDescriptor;
    try {
      for (let i = 0; i < named.length; i++) define(named[i]?.prototype, 'constructor', other);
      return work();
    } finally {
      for (let i = 0; i < named.length; i++) {
        const { prototype, property } = named[i] as Class;
        define(prototype, 'constructor', property as PropertyDescriptor);
      }
    }
  }

  /** `Promise.resolve` gives a promise of this class back as it is, and makes one of these for anything else. */
  class Inert {
    constructor(executor: (resolve: () => void, reject: () => void) => void) {
      const nothing = (): void => {};
      executor(nothing, nothing);
    }
  }

  function hasPromise(instances: object[]): boolean {
    for (let i = 0; i < instances.length; i++)
      if (apply(resolve, Inert, [instances[i]]) === instances[i]) return true;
    return false;
  }

  return {
    has: (prototype) => classOf(prototype) !== null,
    areOrdinary(instances) {
      // V8 names an object after the base class that made it, or else after a `constructor` in its chain, and only
      // then after what it really is. For a promise that is "Object".
      // Seen in Chrome 156; test: e2e/script/serialization.test.ts, "on an ordinary page".
      const names = withConstructor(undefined, () => typeNames(instances));
      for (let i = 0; i < instances.length; i++) {
        if (names[i] !== 'Object' && names[i] !== classOf(prototypeOf(instances[i]))?.name) return false;
      }
      return !withConstructor(Inert, () => hasPromise(instances));
    },
  };
}
