import { constants } from 'node:os';
import { bounded } from './measure.ts';

const open = new Set<Cleanup>();

/** Undoes things in reverse order. A step that fails or hangs does not keep the others from running. */
export class Cleanup {
  readonly #steps: (() => unknown)[] = [];
  #done: Promise<void> | undefined;

  add(step: () => unknown): void {
    this.#steps.push(step);
  }

  /** Gives `work` a clean-up that runs when the work ends, or when we are told to stop. */
  static async around<T>(work: (cleanup: Cleanup) => Promise<T>): Promise<T> {
    const cleanup = new Cleanup();
    open.add(cleanup);
    try {
      return await work(cleanup);
    } finally {
      await cleanup.#run();
      open.delete(cleanup);
    }
  }

  static runOnSignals(): void {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, async () => {
        for (const cleanup of open) await cleanup.#run();
        process.exit(128 + constants.signals[signal]);
      });
    }
  }

  #run(): Promise<void> {
    this.#done ??= (async () => {
      for (let step = this.#steps.pop(); step; step = this.#steps.pop()) {
        await bounded(15, Promise.resolve().then(step)).catch((error) =>
          console.error(`A clean-up failed: ${error.message}`),
        );
      }
    })();
    return this.#done;
  }
}
