import type { Log } from '../../../shared/protocol/index.ts';

/** For each session and tab. Past either limit, the oldest entries go. */
export const MAX_ENTRIES = 1000;
export const MAX_CHARACTERS = 2_000_000;

/** The entries of one tab that a session has not subscribed to yet. */
export class LogBuffer {
  #entries: { entry: Log.Entry; size: number }[] = [];
  #size = 0;

  add(entry: Log.Entry): void {
    const size = JSON.stringify(entry).length;
    this.#entries.push({ entry, size });
    this.#size += size;
    while (this.#entries.length > MAX_ENTRIES || this.#size > MAX_CHARACTERS) {
      this.#size -= this.#entries.shift()?.size ?? 0;
    }
  }

  get entries(): Log.Entry[] {
    return this.#entries.map(({ entry }) => entry);
  }
}
