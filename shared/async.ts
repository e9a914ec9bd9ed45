export interface Deferred<T> {
  promise: Promise<T>;
  resolve: (value: T | PromiseLike<T>) => void;
  reject: (error: unknown) => void;
}

/** For a result or a time limit that calls for nothing. It is not for errors. */
export function ignore(): undefined {}

/** A promise to be settled from outside. Its rejection needs no listener. */
export function deferred<T = void>(): Deferred<T> {
  const result = {} as Deferred<T>;
  result.promise = new Promise<T>((resolve, reject) => Object.assign(result, { resolve, reject }));
  void Promise.allSettled([result.promise]);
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

/** One listener a signal: adding and removing listeners takes time in proportion to their number. */
const waiters = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

function waitersOf(signal: AbortSignal): Set<(reason: unknown) => void> {
  const known = waiters.get(signal);
  if (known) return known;
  const rejects = new Set<(reason: unknown) => void>();
  waiters.set(signal, rejects);
  signal.addEventListener('abort', () => {
    for (const reject of rejects) reject(signal.reason);
    rejects.clear();
  });
  return rejects;
}

/** Settles as `work` does, or rejects with the signal's reason when that comes first. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const rejects = waitersOf(signal);
    if (signal.aborted) reject(signal.reason);
    else rejects.add(reject);
    work.then(resolve, reject).finally(() => rejects.delete(reject));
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
