/** `{"$ref": "/NAME/json/pointer"}` in the parameters of a step. */
import { BidiError } from '../../../shared/errors.ts';
import { MAX_NESTING } from '../../../shared/limits.ts';
import { isRecord } from '../../../shared/protocol/validate.ts';
import { follow, type Pointer, parsePointer } from './pointer.ts';

export interface Reference {
  text: string;
  name: string;
  pointer: Pointer;
}

/** Throws `invalid argument`. */
export function parseReference(text: string): Reference {
  const [name, ...pointer] = parsePointer(text);
  if (name === undefined) throw new BidiError('invalid argument', 'A reference starts with "/" and a name');
  return { text, name, pointer };
}

/** A copy of `value` with what `replace` gives for each reference. That is data, and is not searched in turn. */
export function replaceReferences(
  value: unknown,
  replace: (reference: Reference) => unknown,
  depth = 0,
): unknown {
  if (depth > MAX_NESTING) {
    throw new BidiError('invalid argument', `A value is nested more than ${MAX_NESTING} levels deep`);
  }
  const within = (item: unknown): unknown => replaceReferences(item, replace, depth + 1);
  if (Array.isArray(value)) return value.map(within);
  if (!isRecord(value)) return value;
  const entries = Object.entries(value);
  if (!Object.hasOwn(value, '$ref'))
    return Object.fromEntries(entries.map(([key, item]) => [key, within(item)]));
  if (typeof value.$ref !== 'string' || entries.length > 1) {
    throw new BidiError('invalid argument', 'A reference is {"$ref": "/NAME/pointer"}, with no other field');
  }
  return replace(parseReference(value.$ref));
}

/** Throws `invalid argument` if the result has nothing there. */
export function resolveReference({ text, name, pointer }: Reference, results: Map<string, unknown>): unknown {
  const value = follow(results.get(name), pointer);
  if (value !== undefined) return value;
  throw new BidiError('invalid argument', `The result named ${JSON.stringify(name)} has nothing at ${text}`);
}
