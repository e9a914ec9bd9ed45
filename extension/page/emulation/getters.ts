/** By "Interface.attribute", or by name for an attribute of the global object. */
export type GetterValues = Record<string, string | number | null | undefined>;

/** Makes built-in getters return these values. An attribute without one gets its own getter back. */
export function overrideGetters(values: GetterValues): void {
  // The way to the original getter, for a later call: nothing else of ours stays in the page.
  const ASK_ORIGINAL = 'tabwire:original';
  const { apply, get, defineProperty, getOwnPropertyDescriptor } = Reflect;
  const scope = globalThis;
  const orientationOf = (): string =>
    `${scope.screen?.orientation?.type} ${scope.screen?.orientation?.angle}`;
  const orientation = orientationOf();

  for (const [path, value] of Object.entries(values)) {
    const [name = '', type] = path.split('.').reverse();
    const owner: object | undefined = type ? get(scope, type)?.prototype : scope;
    const current = owner && getOwnPropertyDescriptor(owner, name)?.get;
    if (!owner || !current) continue;
    let original = current;
    try {
      const found: unknown = apply(current, ASK_ORIGINAL, []);
      if (typeof found === 'function') original = found as () => unknown;
    } catch {
      // A built-in getter refuses such a receiver, and one that the page has put there may throw anything.
    }
    const replacement = new Proxy(original, {
      apply(getter, receiver): unknown {
        if (receiver === ASK_ORIGINAL) return getter;
        apply(getter, receiver, []); // Throws for a wrong receiver.
        return value;
      },
    });
    defineProperty(owner, name, { get: (value ?? null) === null ? original : replacement });
  }

  if (orientationOf() !== orientation) screen.orientation.dispatchEvent(new Event('change'));
}
