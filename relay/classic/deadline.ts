/** The longest delay that a timer takes; a longer one would fire at once. It is 24 days, which is as good as never. */
const MAX_DELAY = 2 ** 31 - 1;

/** One of the session's timeouts, started now. `null` never passes. */
export class Deadline {
  readonly #end: number;

  constructor(ms: number | null) {
    this.#end = ms === null ? Infinity : performance.now() + ms;
  }

  get left(): number {
    return Math.min(Math.max(0, this.#end - performance.now()), MAX_DELAY);
  }

  get passed(): boolean {
    return this.left === 0;
  }
}
