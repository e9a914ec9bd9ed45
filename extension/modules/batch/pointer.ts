/** JSON Pointers (RFC 6901), with `*` for every item of an array. */
import { BidiError } from '../../../shared/errors.ts';
import { isRecord } from '../../../shared/protocol/validate.ts';

export type Pointer = readonly string[];

/** Throws `invalid argument`. */
export function parsePointer(text: string): Pointer {
  if (/^[^/]|~(?![01])/.test(text)) {
    throw new BidiError(
      'invalid argument',
      `${JSON.stringify(text.slice(0, 200))} is not a JSON pointer: it starts with "/", and "~" is written "~0"`,
    );
  }
  return text
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function child(value: unknown, segment: string): unknown {
  if (Array.isArray(value)) return /^(0|[1-9]\d*)$/.test(segment) ? value[Number(segment)] : undefined;
  return isRecord(value) && Object.hasOwn(value, segment) ? value[segment] : undefined;
}

/**
 * What the pointer names, or undefined. From its first `*` on it names one flat list, without the items where the
 * rest is missing or null. In an object, `*` is a name like any other.
 */
export function follow(root: unknown, pointer: Pointer): unknown {
  let found = [root];
  let many = false;
  for (const segment of pointer) {
    many ||= segment === '*' && Array.isArray(found[0]);
    found = found.flatMap((value) =>
      segment === '*' && Array.isArray(value) ? value : [child(value, segment)],
    );
    if (found.every((value) => value === undefined)) break;
  }
  return many ? found.filter((value) => value !== undefined && value !== null) : found[0];
}
