export interface Deferred<T> {
  promise: Promise<T>;
  resolve: (value: T | PromiseLike<T>) => void;
  reject: (error: unknown) => void;
}

/** For failures that have no one to tell and leave nothing to undo. */
export function ignore(): undefined {}

/** A promise to be settled from outside. Its rejection needs no listener. */
export function deferred<T = void>(): Deferred<T> {
  const result = {} as Deferred<T>;
  result.promise = new Promise<T>((resolve, reject) => Object.assign(result, { resolve, reject }));
  result.promise.catch(ignore);
  return result;
}

/** Settles as `work` does, or after `ms` as `onTimeout` does. */
export function within<T, U>(ms: number, work: Promise<T>, onTimeout: () => U): Promise<T | Awaited<U>> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () =>
        Promise.resolve()
          .then(onTimeout)
          .then((value) => resolve(value as Awaited<U>), reject),
      ms,
    );
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Settles as `work` does, or rejects with the signal's reason when that comes first. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** The longest delay that a timer takes; a longer one would fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, Math.min(ms, MAX_DELAY));
  });
  try {
    await (signal ? unlessAborted(signal, elapsed) : elapsed);
  } finally {
    clearTimeout(timer);
  }
}
