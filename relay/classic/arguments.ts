import { MAX_NESTING } from '../../shared/limits.ts';
import type { Script } from '../../shared/protocol/index.ts';
import { invalidArgument } from './errors.ts';
import { ELEMENT, REFERENCE_KEYS, type ReferenceKey, SHADOW_ROOT } from './references.ts';

/** A level takes three of a BiDi command's, and the command has some of its own. */
const MAX_DEPTH = MAX_NESTING / 3 - 5;

export interface Reference {
  key: ReferenceKey;
  id: string;
}

export const isNode = (
  reference: Reference,
): reference is Reference & { key: typeof ELEMENT | typeof SHADOW_ROOT } =>
  reference.key === ELEMENT || reference.key === SHADOW_ROOT;

/** JSON as a BiDi value. Each reference in it is appended to `references`, and has its place there in place of its id. */
export function toLocalValue(value: unknown, references: Reference[], depth = 0): Script.LocalValue {
  if (value === null || value === undefined) return { type: 'null' };
  if (typeof value === 'string') return { type: 'string', value };
  if (typeof value === 'boolean') return { type: 'boolean', value };
  // JSON text can spell these numbers, but JSON.stringify does not.
  if (typeof value === 'number' && Object.is(value, -0)) return { type: 'number', value: '-0' };
  if (typeof value === 'number' && !Number.isFinite(value))
    return { type: 'number', value: value > 0 ? 'Infinity' : '-Infinity' };
  if (typeof value === 'number') return { type: 'number', value };
  if (depth > MAX_DEPTH) throw invalidArgument(`An argument is nested more than ${MAX_DEPTH} levels deep`);
  const convert = (item: unknown): Script.LocalValue => toLocalValue(item, references, depth + 1);
  if (Array.isArray(value)) return { type: 'array', value: value.map(convert) };
  const fields = value as Record<string, unknown>;
  const key = REFERENCE_KEYS.find((each) => Object.hasOwn(fields, each));
  if (!key)
    return { type: 'object', value: Object.entries(fields).map(([name, item]) => [name, convert(item)]) };
  const id = fields[key];
  if (typeof id !== 'string') throw invalidArgument(`The value of ${key} must be a string`);
  return { type: 'object', value: [[key, { type: 'number', value: references.push({ key, id }) - 1 }]] };
}
