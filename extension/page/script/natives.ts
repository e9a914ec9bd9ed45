/** The built-ins that the packer needs. */
export interface Builtins {
  keys: typeof Object.keys;
  describe: typeof Object.getOwnPropertyDescriptor;
  define: typeof Object.defineProperty;
  prototypeOf: typeof Object.getPrototypeOf;
  setPrototypeOf: typeof Object.setPrototypeOf;
  hasOwn: typeof Object.hasOwn;
  isArray: typeof Array.isArray;
  stringify: typeof JSON.stringify;
  apply: typeof Reflect.apply;
  Error: ErrorConstructor;
  Map: MapConstructor;
  mapGet: Map<unknown, unknown>['get'];
  mapSet: Map<unknown, unknown>['set'];
  resolve: (value: unknown) => unknown;
}

/** Each is there only if the page had not replaced it. */
export interface Natives extends Partial<Builtins> {
  Set?: SetConstructor;
  Date?: DateConstructor;
  setAdd?: Set<unknown>['add'];
  getTime?: Date['getTime'];
  nodeType?: () => number;
  isWellFormed?: () => boolean;
}

/** What `read` gives, if that is the engine's own function of this name. */
export function genuine<T>(name: string, read: () => T): T | undefined {
  let candidate: T | undefined;
  try {
    candidate = read();
    // The engine's error quotes the function's real text, whatever has become of `toString`.
    if (typeof candidate === 'function') void ((candidate as never) in (0 as never));
  } catch (error) {
    const expected = `Cannot use 'in' operator to search for 'function ${name}() { [native code] }' in 0`;
    if ((error as Error | undefined)?.message === expected) return candidate;
  }
  return undefined;
}

export function findNatives(check: typeof genuine): Natives {
  const describe = check('getOwnPropertyDescriptor', () => Object.getOwnPropertyDescriptor);
  return {
    describe,
    keys: check('keys', () => Object.keys),
    define: check('defineProperty', () => Object.defineProperty),
    prototypeOf: check('getPrototypeOf', () => Object.getPrototypeOf),
    setPrototypeOf: check('setPrototypeOf', () => Object.setPrototypeOf),
    hasOwn: check('hasOwn', () => Object.hasOwn),
    isArray: check('isArray', () => Array.isArray),
    stringify: check('stringify', () => JSON.stringify),
    apply: check('apply', () => Reflect.apply),
    Error: check('Error', () => Error),
    Map: check('Map', () => Map),
    Set: check('Set', () => Set),
    Date: check('Date', () => Date),
    mapGet: check('get', () => Map.prototype.get),
    mapSet: check('set', () => Map.prototype.set),
    resolve: check('resolve', () => ((async () => {})().constructor as PromiseConstructor).resolve),
    setAdd: check('add', () => Set.prototype.add),
    getTime: check('getTime', () => Date.prototype.getTime),
    nodeType: check('get nodeType', () => describe?.(Node.prototype, 'nodeType')?.get),
    isWellFormed: check('isWellFormed', () => ''.isWellFormed),
  };
}
