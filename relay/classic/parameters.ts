/** Checks a command's body with the protocol's validator. */
import type { NumberSchema, Schema } from '../../shared/protocol/schema.ts';
import { validate } from '../../shared/protocol/validate.ts';

export const text: Schema = { kind: 'text' };
export const bool: Schema = { kind: 'bool' };
export const anyObject: Schema = { kind: 'map', rest: { kind: 'any' } };
export const listOf = (item: Schema): Schema => ({ kind: 'list', item });
export const number = (limits: Omit<NumberSchema, 'kind'>): Schema => ({ kind: 'number', ...limits });
export const orNull = (schema: Schema): Schema => ({
  kind: 'choice',
  options: [schema, { kind: 'literal', value: null }],
});
export const oneOf = (words: readonly string[]): Schema => ({
  kind: 'choice',
  options: words.map((value) => ({ kind: 'literal', value })),
});

/** Returns the known fields of `body`, or throws `invalid argument`. */
export function read<T>(
  body: unknown,
  required: Record<string, Schema>,
  optional: Record<string, Schema> = {},
): T {
  return validate({ kind: 'map', required, optional }, body, 'parameters');
}
