import { BidiError } from '../errors.ts';
import { MAX_NESTING } from '../limits.ts';
import { rules } from './generated/schemas.ts';
import type { MapSchema, NumberSchema, Schema } from './schema.ts';

type Resolved = Exclude<Schema, string>;

/** Why a value does not fit. Returned, not thrown: a choice tries several options for each value. */
class Mismatch {
  readonly path: (string | number)[] = [];
  readonly explain: () => string;

  constructor(explain: () => string) {
    this.explain = explain;
  }

  at(step: string | number): this {
    this.path.unshift(step);
    return this;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function resolve(schema: Schema): Resolved {
  if (typeof schema !== 'string') return schema;
  const rule = rules[schema];
  if (!rule) throw new Error(`no CDDL rule is named ${schema}`);
  return resolve(rule);
}

const optionCache = new WeakMap<Resolved, Resolved[]>();

/** The options of a choice, with nested choices opened. */
function optionsOf(schema: Resolved): Resolved[] {
  if (schema.kind !== 'choice') return [schema];
  let options = optionCache.get(schema);
  if (!options) {
    options = schema.options.flatMap((option) => optionsOf(resolve(option)));
    optionCache.set(schema, options);
  }
  return options;
}

function describeNumber({ integer, min, max, above, below }: NumberSchema): string {
  const bounds = Object.entries({ '≥': min, '>': above, '≤': max, '<': below })
    .filter(([, bound]) => bound !== undefined)
    .map(([sign, bound]) => ` ${sign} ${bound}`);
  return `${integer ? 'an integer' : 'a number'}${bounds.join(' and')}`;
}

function describe(schema: Resolved): string {
  switch (schema.kind) {
    case 'literal':
      return JSON.stringify(schema.value);
    case 'number':
      return describeNumber(schema);
    case 'choice':
      return [...new Set(optionsOf(schema).map(describe))].join(' or ');
    case 'list':
      return schema.nonEmpty ? 'a non-empty array' : 'an array';
    case 'tuple':
      return `an array of ${schema.items.length}`;
    default:
      return { any: 'a value', text: 'a string', bool: 'a boolean', map: 'an object' }[schema.kind];
  }
}

function show(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (isRecord(value)) return 'an object';
  return JSON.stringify(typeof value === 'string' && value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

const expected = (schema: Resolved, value: unknown): Mismatch =>
  new Mismatch(() => `expected ${describe(schema)}, got ${show(value)}`);

function inRange({ integer, min, max, above, below }: NumberSchema, value: number): boolean {
  return (
    (integer ? Number.isInteger(value) : Number.isFinite(value)) &&
    value >= (min ?? -Infinity) &&
    value <= (max ?? Infinity) &&
    value > (above ?? -Infinity) &&
    value < (below ?? Infinity)
  );
}

function matchItems(
  items: unknown[],
  schemaAt: (index: number) => Schema,
  depth: number,
  exact: boolean,
): unknown {
  const result = [];
  for (let index = 0; index < items.length; index++) {
    const item = match(schemaAt(index), items[index], depth + 1, exact);
    if (item instanceof Mismatch) return item.at(index);
    result.push(item);
  }
  return result;
}

function matchMap(schema: MapSchema, value: Record<string, unknown>, depth: number, exact: boolean): unknown {
  const { required = {}, optional = {}, rest, excludes } = schema;
  const rival = excludes?.find((key) => value[key] !== undefined);
  if (rival) return new Mismatch(() => `"${rival}" does not go with the other fields given`);
  // Spreading keeps a field named __proto__ a plain field.
  const result: Record<string, unknown> = rest ? { ...value } : {};
  const take = (key: string, type: Schema | undefined): Mismatch | undefined => {
    const field = match(type as Schema, value[key], depth + 1, exact);
    if (field instanceof Mismatch) return field.at(key);
    result[key] = field;
  };
  for (const key in required) {
    const mismatch = take(key, required[key]);
    if (mismatch) return mismatch;
  }
  for (const key in optional) {
    const mismatch = value[key] === undefined ? undefined : take(key, optional[key]);
    if (mismatch) return mismatch;
  }
  // A map that names no field is a dictionary.
  if (exact && (schema.required || schema.optional || !rest)) {
    const known = (key: string): boolean =>
      Object.hasOwn(required, key) || Object.hasOwn(optional, key) || key.includes(':');
    const stray = Object.keys(value).find((key) => !known(key));
    if (stray !== undefined) return new Mismatch(() => 'the spec has no such field').at(stray);
  }
  if (rest && resolve(rest).kind !== 'any') {
    for (const key in value) {
      const mismatch =
        Object.hasOwn(required, key) || Object.hasOwn(optional, key) ? undefined : take(key, rest);
      if (mismatch) return mismatch;
    }
  }
  return result;
}

const tagCache = new WeakMap<MapSchema, [string, Resolved] | null>();

/** The required field that tells options apart by fixed words: `type`, or else the first such. */
function tagOf(schema: MapSchema): [string, Resolved] | null {
  let tag = tagCache.get(schema);
  if (tag === undefined) {
    const fields = Object.entries(schema.required ?? {}).map(([key, type]): [string, Resolved] => [
      key,
      resolve(type),
    ]);
    const named = fields.filter(([key]) => key === 'type');
    const worded = ([, type]: [string, Resolved]): boolean =>
      optionsOf(type).every(({ kind }) => kind === 'literal');
    tag = (named.length ? named : fields).find(worded) ?? null;
    tagCache.set(schema, tag);
  }
  return tag;
}

/** The first option that fits wins. When none does, the complaint is about the option that the value was meant as. */
function matchChoice(schema: Resolved, value: unknown, depth: number, exact: boolean): unknown {
  const otherTags: [string, Resolved][] = [];
  let nearest: Mismatch | undefined;
  let claimed = false;
  for (const option of optionsOf(schema)) {
    if (option.kind !== 'map' || !isRecord(value)) {
      const result = match(option, value, depth, exact);
      if (!(result instanceof Mismatch)) return result;
      if (result.path.length) nearest ??= result;
      continue;
    }
    const tag = tagOf(option);
    if (tag && !optionsOf(tag[1]).some((word) => word.kind === 'literal' && word.value === value[tag[0]])) {
      otherTags.push(tag);
      continue;
    }
    // A value that named its type does not get to pass as a looser option further down.
    if (claimed && !tag) continue;
    const result = matchMap(option, value, depth, exact);
    if (!(result instanceof Mismatch)) return result;
    claimed ||= tag !== null;
    if (tag || Object.keys(option.required ?? {}).some((key) => key in value)) nearest ??= result;
  }
  if (nearest) return nearest;
  if (!isRecord(value)) return expected(schema, value);
  const [key] = otherTags[0] ?? [];
  if (key)
    return expected({ kind: 'choice', options: otherTags.map(([, type]) => type) }, value[key]).at(key);
  const keys = optionsOf(schema).flatMap((option) =>
    option.kind === 'map' ? Object.keys(option.required ?? {}) : [],
  );
  if (!keys.length) return expected(schema, value);
  return new Mismatch(() => `expected one of the fields ${[...new Set(keys)].join(', ')}`);
}

function match(reference: Schema, value: unknown, depth: number, exact: boolean): unknown {
  if (depth > MAX_NESTING) {
    throw new BidiError('invalid argument', `A value is nested more than ${MAX_NESTING} levels deep`);
  }
  const schema = resolve(reference);
  switch (schema.kind) {
    case 'any':
      return value === undefined ? expected(schema, value) : value;
    case 'text':
      return typeof value === 'string' ? value : expected(schema, value);
    case 'bool':
      return typeof value === 'boolean' ? value : expected(schema, value);
    case 'literal':
      return value === schema.value ? value : expected(schema, value);
    case 'number':
      return typeof value === 'number' && inRange(schema, value) ? value : expected(schema, value);
    case 'list':
      if (!Array.isArray(value) || (schema.nonEmpty && !value.length)) return expected(schema, value);
      return matchItems(value, () => schema.item, depth, exact);
    case 'tuple':
      if (!Array.isArray(value) || value.length !== schema.items.length) return expected(schema, value);
      return matchItems(value, (index) => schema.items[index] as Schema, depth, exact);
    case 'map':
      return isRecord(value) ? matchMap(schema, value, depth, exact) : expected(schema, value);
    case 'choice':
      return matchChoice(schema, value, depth, exact);
  }
}

/**
 * Returns a copy of `value` without the fields that `schema` does not know, or throws `invalid argument`.
 * `name` starts the path in the message. With `exact`, a field that is neither the schema's nor prefixed is refused.
 */
export function validate<T>(schema: Schema, value: unknown, name: string, { exact = false } = {}): T {
  const result = match(schema, value, 0, exact);
  if (!(result instanceof Mismatch)) return result as T;
  const path = result.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  throw new BidiError('invalid argument', `${name}${path}: ${result.explain()}`);
}
