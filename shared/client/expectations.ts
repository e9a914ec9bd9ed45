import type { EventName, Events } from '../protocol/index.ts';

/** `count` events (default 1) named `event` for which `where` holds. */
export type Expectation = {
  [E in EventName]: { event: E; count?: number; where?: (params: Events[E]) => boolean };
}[EventName];

/** For each expectation, the parameters of the events that met it. */
export type Matches<T extends readonly Expectation[]> = { -readonly [I in keyof T]: Events[T[I]['event']][] };

/** Gives each event to the first unmet expectation that it fits; when `ordered`, only the first unmet one is tried. */
export class Matcher {
  readonly #slots: { expectation: Expectation; count: number; found: unknown[] }[];
  readonly #ordered: boolean;

  constructor(expectations: readonly Expectation[], ordered: boolean) {
    this.#slots = expectations.map((expectation) => ({
      expectation,
      count: expectation.count ?? 1,
      found: [],
    }));
    this.#ordered = ordered;
  }

  offer(event: string, params: unknown): void {
    const unmet = this.#slots.filter(({ count, found }) => found.length < count);
    (this.#ordered ? unmet.slice(0, 1) : unmet)
      .find(
        ({ expectation }) => expectation.event === event && (expectation.where?.(params as never) ?? true),
      )
      ?.found.push(params);
  }

  get matches(): unknown[][] {
    return this.#slots.map(({ found }) => found);
  }

  /** A line for each unmet expectation. */
  get missing(): string[] {
    return this.#slots
      .filter(({ count, found }) => found.length < count)
      .map(({ expectation, count, found }) => `${expectation.event} (${found.length} of ${count})`);
  }
}
