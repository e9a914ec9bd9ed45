import { MAX_NESTING } from '../../../shared/limits.ts';
import { invalidArgument } from '../errors.ts';
import { ELEMENT, type NodeKey, REFERENCE_KEYS, type ReferenceKey, SHADOW_ROOT } from '../references.ts';

/** As deep as an argument of a BiDi command can be. */
const MAX_DEPTH = MAX_NESTING / 3 - 5;

export interface Reference<Key = ReferenceKey> {
  key: Key;
  id: string;
}

export const isNode = (reference: Reference): reference is Reference<NodeKey> =>
  reference.key === ELEMENT || reference.key === SHADOW_ROOT;

/**
 * JSON as JavaScript, whose literals need none of the page's built-ins. Text gets in only quoted. Each reference is
 * appended to `references`, and written as its place in a list `t`.
 */
export function toSource(value: unknown, references: Reference[], depth = 1): string {
  // JSON text can spell these numbers, but JSON.stringify does not.
  if (Object.is(value, -0)) return '-0';
  if (typeof value === 'number' && !Number.isFinite(value)) return value > 0 ? '1/0' : '-1/0';
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (depth > MAX_DEPTH) throw invalidArgument(`An argument is nested more than ${MAX_DEPTH} levels deep`);
  const write = (item: unknown): string => toSource(item, references, depth + 1);
  if (Array.isArray(value)) return `[${value.map(write)}]`;
  const fields = value as Record<string, unknown>;
  const key = REFERENCE_KEYS.find((each) => Object.hasOwn(fields, each));
  if (!key) {
    // Only as a computed key is `__proto__` a property like any other.
    const nameOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name));
    return `{${Object.entries(fields).map(([name, item]) => `${nameOf(name)}:${write(item)}`)}}`;
  }
  const id = fields[key];
  if (typeof id !== 'string') throw invalidArgument(`The value of ${key} must be a string`);
  return `t[${references.push({ key, id }) - 1}]`;
}
