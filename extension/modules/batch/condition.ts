/** The `until` of a step. */
import type { Batch } from '../../../shared/protocol/index.ts';
import { isRecord } from '../../../shared/protocol/validate.ts';
import { follow, parsePointer } from './pointer.ts';

export interface Condition {
  holds(result: unknown): boolean;
  /** What is waited for, for the message of a timeout. */
  description: string;
  timeout: number;
  interval: number;
}

const DEFAULT_TIMEOUT_MS = 30_000;
const DEFAULT_INTERVAL_MS = 25;

/** A field that is undefined is not on the wire. */
const fieldsOf = (value: object): [string, unknown][] =>
  Object.entries(value).filter(([, field]) => field !== undefined);

function equal(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => equal(item, b[index]));
  }
  if (!isRecord(a) || !isRecord(b)) return a === b;
  const fields = fieldsOf(a);
  return (
    fields.length === fieldsOf(b).length && fields.every(([key, field]) => equal(field, follow(b, [key])))
  );
}

function nonEmpty(value: unknown): boolean {
  if (typeof value === 'string' || Array.isArray(value)) return value.length > 0;
  return isRecord(value) && fieldsOf(value).length > 0;
}

/** Throws `invalid argument`. */
export function parseCondition(until: Batch.Until): Condition {
  const { timeout = DEFAULT_TIMEOUT_MS, interval = DEFAULT_INTERVAL_MS } = until;
  const pointer = parsePointer(until.pointer);
  const be = (state: string, test: (value: unknown) => boolean): Condition => ({
    holds: (result) => test(follow(result, pointer)),
    description: `${JSON.stringify(until.pointer)} to be ${state}`,
    timeout,
    interval,
  });
  if ('equals' in until) return be('equal to the given value', (value) => equal(value, until.equals));
  return 'is' in until && until.is === 'nonEmpty' ? be('non-empty', nonEmpty) : be('truthy', Boolean);
}
