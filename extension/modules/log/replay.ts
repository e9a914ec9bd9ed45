/** How many realms' places are remembered. */
const MAX_REALMS = 5000;

/** A place in a realm's messages. Several may have the same time. */
interface Mark {
  timestamp: number;
  count: number;
}

/**
 * Each time that Chrome reports a realm anew, it sends the realm's last thousand messages again. This knows them.
 * Seen in Chrome 156; test: e2e/script/log.test.ts, "a session gets nothing from before it began".
 */
export class ReplayFilter {
  readonly #seen = new Map<string, Mark>();
  /** For realms that are being replayed, what is left to skip. */
  readonly #skipping = new Map<string, Mark>();

  reported(realm: string): void {
    const mark = this.#seen.get(realm);
    if (mark) this.#skipping.set(realm, { ...mark });
  }

  isNew(realm: string, timestamp: number): boolean {
    const skip = this.#skipping.get(realm);
    if (skip) {
      if (timestamp < skip.timestamp || (timestamp === skip.timestamp && skip.count-- > 0)) return false;
      this.#skipping.delete(realm);
    }
    const last = this.#seen.get(realm);
    // So that the realm that has been quiet for longest is the first in the map.
    this.#seen.delete(realm);
    this.#seen.set(realm, { timestamp, count: last?.timestamp === timestamp ? last.count + 1 : 1 });
    if (this.#seen.size > MAX_REALMS) {
      const [oldest = ''] = this.#seen.keys();
      this.#seen.delete(oldest);
      this.#skipping.delete(oldest);
    }
    return true;
  }
}
