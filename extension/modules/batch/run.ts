import { sleep, unlessAborted } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import { resultAsSpelled } from '../../../shared/protocol/legacy.ts';
import { logUnexpected } from '../../log.ts';
import type { Condition } from './condition.ts';
import { errorAt, type Place, type Plan, type Step } from './plan.ts';
import { replaceReferences, resolveReference } from './references.ts';

export type Execute = (method: string, params: unknown) => Promise<object>;

/** An error that knows its step, and so passes through the groups around it unchanged. */
class Failure {
  readonly place: Place;
  readonly error: unknown;

  constructor(place: Place, error: unknown) {
    this.place = place;
    this.error = error;
  }
}

/** A copy, as steps that were cut off may still finish. In a group, a step without a result is null. */
const soFar = (results: unknown[]): unknown[] =>
  Array.from(results, (result) => (Array.isArray(result) ? soFar(result) : (result ?? null)));

class Run {
  readonly named = new Map<string, unknown>();
  readonly #execute: Execute;

  constructor(execute: Execute) {
    this.#execute = execute;
  }

  /** Writes each result into `results` as it comes. */
  async group(kind: 'all' | 'chain', steps: Step[], results: unknown[], signal: AbortSignal): Promise<void> {
    const start = (step: Step, index: number): Promise<void> =>
      this.#step(step, signal, (result) => {
        results[index] = result;
      });
    if (kind === 'all') await Promise.all(steps.map(start));
    else for (const [index, step] of steps.entries()) await start(step, index);
  }

  async #step(step: Step, signal: AbortSignal, keep: (result: unknown) => void): Promise<void> {
    try {
      const attempt = (limit: AbortSignal): Promise<unknown> => this.#attempt(step, limit, keep);
      const result = await (step.until ? repeat(step.until, attempt, signal) : attempt(signal));
      keep(result);
      if (step.name !== undefined) this.named.set(step.name, result);
    } catch (error) {
      throw error instanceof Failure ? error : new Failure(step, error);
    }
  }

  async #attempt(step: Step, signal: AbortSignal, keep: (result: unknown) => void): Promise<unknown> {
    signal.throwIfAborted();
    if (step.kind === 'command') {
      const params = step.hasReferences
        ? replaceReferences(step.params, (reference) => resolveReference(reference, this.named))
        : step.params;
      return resultAsSpelled(step.method, params, await this.#execute(step.method, params));
    }
    const results: unknown[] = [];
    keep(results);
    await this.group(step.kind, step.steps, results, signal);
    return results;
  }
}

/** A timeout of 0 allows one attempt, however long it takes. Any other also cuts off the attempt that is under way. */
async function repeat(
  { holds, description, timeout, interval }: Condition,
  attempt: (signal: AbortSignal) => Promise<unknown>,
  outer: AbortSignal,
): Promise<unknown> {
  const over = new AbortController();
  const signal = AbortSignal.any([outer, over.signal]);
  let last: unknown;
  const expire = (): void =>
    over.abort(new BidiError('timeout', `Still waiting after ${timeout} ms for ${description}`, { last }));
  if (timeout)
    sleep(timeout, signal).then(expire, (error: unknown) => error === signal.reason || logUnexpected(error));
  try {
    for (;;) {
      last = await unlessAborted(signal, attempt(signal));
      if (holds(last)) return last;
      if (!timeout) expire();
      await sleep(interval, signal);
    }
  } finally {
    over.abort();
  }
}

/** Once it has failed, or `ended` has aborted, no further step starts. Commands already sent run to their end. */
export async function runBatch(
  { steps, chosen }: Plan,
  execute: Execute,
  ended: AbortSignal,
): Promise<unknown[]> {
  const run = new Run(execute);
  const results: unknown[] = [];
  const over = new AbortController();
  try {
    ended.throwIfAborted();
    await unlessAborted(ended, run.group('chain', steps, results, over.signal));
  } catch (error) {
    throw error instanceof Failure ? errorAt(error.place, error.error, soFar(results)) : error;
  } finally {
    over.abort();
  }
  if (!chosen) return results;
  return chosen.map((reference, index) => {
    try {
      return resolveReference(reference, run.named);
    } catch (error) {
      throw errorAt({ position: [], label: `return[${index}]` }, error, results);
    }
  });
}
