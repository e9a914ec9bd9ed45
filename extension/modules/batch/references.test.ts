import fc from 'fast-check';
import { expect, test } from 'vitest';
import { follow, parsePointer } from './pointer.ts';
import { replaceReferences, resolveReference } from './references.ts';

const check = (...args) => fc.assert(fc.property(...args), { seed: 8, numRuns: 300 });
const write = (path) =>
  path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
const resolve = (params, results) =>
  replaceReferences(params, (reference) => resolveReference(reference, new Map(Object.entries(results))));

const key = fc.oneof(
  fc.constantFrom('', '~', '/', '~1', '*', '0', 'length', '__proto__'),
  fc.string({ maxLength: 3 }),
);
const leaf = fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), fc.string());
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    leaf,
    fc.array(tie('json'), { maxLength: 4 }),
    fc.array(fc.tuple(key, tie('json')), { maxLength: 4 }).map(Object.fromEntries),
  ),
}));

function* places(value, path = []) {
  yield [path, value];
  if (typeof value !== 'object' || !value) return;
  for (const [name, item] of Object.entries(value)) yield* places(item, [...path, name]);
}

test('a pointer parses back into the keys that it was written from', () => {
  check(fc.array(key), (path) => void expect(parsePointer(write(path))).toEqual(path));
});

test('every part of a result can be referred to, at any depth of the parameters', () => {
  check(json, key, (result, name) => {
    for (const [path, part] of places(result)) {
      const [{ field }] = resolve([{ field: { $ref: write([name, ...path]) } }], { [name]: result });
      expect(field).toBe(part);
    }
  });
});

test('a pointer finds nothing but what is in the JSON', () => {
  const segment = fc
    .oneof(key, fc.constantFrom('constructor', 'toString', '-1', '00', '1.0', '-'))
    .filter((text) => text !== '*');
  check(json, fc.array(segment, { maxLength: 3 }), (result, path) => {
    const exists = [...places(result)].some(([other]) => write(other) === write(path));
    expect(follow(result, path) !== undefined).toBe(exists);
  });
});

test('a star gives what each index would, in order, without what is missing or null', () => {
  check(fc.array(json), fc.array(key, { maxLength: 2 }), (items, rest) => {
    fc.pre(!rest.includes('*'));
    const each = items.map((_, index) => follow(items, [String(index), ...rest]));
    expect(follow(items, ['*', ...rest])).toEqual(each.filter((item) => item !== undefined && item !== null));
  });
});

test('several stars give one flat list', () => {
  check(fc.array(fc.option(fc.array(fc.integer()))), (lists) => {
    const result = lists.map((nodes) => ({ nodes }));
    expect(follow(result, ['*', 'nodes', '*'])).toEqual(lists.flatMap((nodes) => nodes ?? []));
  });
});

test('parameters without references come out as they went in', () => {
  check(json, (params) => void expect(JSON.stringify(resolve(params, {}))).toBe(JSON.stringify(params)));
});

test('a result that looks like a reference stays data', () => {
  const result = { fromPage: { $ref: '/secret' } };
  expect(resolve({ value: { $ref: '/a/fromPage' } }, { a: result, secret: 1 })).toEqual({
    value: result.fromPage,
  });
});

test.each([
  { $ref: 1 },
  { $ref: '' },
  { $ref: 'a' },
  { $ref: '/a/~2' },
  { $ref: '/a', more: 1 },
  { $ref: '/a/b' },
])('%j is an invalid argument', (params) => {
  expect(() => resolve(params, { a: {} })).toThrow(expect.objectContaining({ code: 'invalid argument' }));
});
