type Script = (...args: unknown[]) => unknown;

/**
 * The steps of Execute Async Script. `wrapped`: the script is an async function only because it uses `await`, so its
 * promise is no answer unless it has a value.
 */
export function withCallback(script: Script, wrapped: boolean): Script {
  return (...args) => ({
    // biome-ignore lint/suspicious/noThenProperty: unlike `new Promise`, this works where the page has replaced Promise.
    then(resolve: (value: unknown) => void, reject: (reason: unknown) => void): void {
      const result = script.call(window, ...args, resolve) as Partial<PromiseLike<unknown>> | undefined;
      if (typeof result?.then !== 'function') return;
      result.then((value) => (wrapped && value === undefined) || resolve(value), reject);
    },
  });
}
