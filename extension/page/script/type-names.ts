import type { Builtins } from './natives.ts';

/** The engine's name for the kind of each object: "Object", "Array", "Proxy", "HTMLDivElement"… */
export type TypeNames = (objects: unknown[]) => (string | null)[];

/**
 * JavaScript cannot tell a proxy from its target without springing its traps, but V8's stack traces can: each frame
 * names the type of its `this`. No code of the page runs while the two settings on `Error` are borrowed.
 * Seen in Chrome 156; test: e2e/script/serialization.test.ts, "on an ordinary page".
 */
export function makeTypeNames(builtins: Builtins): TypeNames {
  const { apply, define, describe, setPrototypeOf, Error: Trace } = builtins;
  const FRAMES = 100;
  const none: [] = [];

  function withSetting(key: string, value: unknown, work: () => void): void {
    const before = describe(Trace, key);
    define(Trace, key, { __proto__: null, value, configurable: true } as PropertyDescriptor);
    try {
      work();
    } finally {
      if (before) define(Trace, key, setPrototypeOf(before, null));
      else delete (Trace as unknown as Record<string, unknown>)[key];
    }
  }

  return (objects) => {
    const names: (string | null)[] = setPrototypeOf([], null);
    let next = 0;
    let sites: NodeJS.CallSite[] = none;
    // The first object of a batch ends up in the top frame.
    const descend = function (this: unknown): void {
      if (next > names.length) apply(descend, objects[--next], none);
      else sites = new Trace().stack as never;
    };
    const readAll = (): void => {
      while (names.length < objects.length) {
        const left = objects.length - names.length;
        // biome-ignore lint/complexity/useMathMinMax: The page may have replaced `Math`.
        const count = left < FRAMES ? left : FRAMES;
        next = names.length + count;
        apply(descend, objects[--next], none);
        for (let i = 0; i < count; i++) names[names.length] = (sites[i] as NodeJS.CallSite).getTypeName();
      }
    };
    withSetting('stackTraceLimit', FRAMES, () =>
      withSetting('prepareStackTrace', (_: unknown, frames: unknown) => frames, readAll),
    );
    return names;
  };
}
