import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matcherFor, readCookie, serializeCookie, siteOf } from './cookies.ts';

const RUNS = { seed: 1, numRuns: 300 };
const word = fc.constantFrom('a', 'b', 'é');
const cookies = fc
  .record({
    name: word,
    value: word.map((value) => ({ type: 'string', value })),
    domain: fc.constantFrom('a.test', '.a.test', 'www.a.test'),
    path: fc.constantFrom('/', '/x'),
    httpOnly: fc.boolean(),
    secure: fc.boolean(),
    sameSite: fc.constantFrom('strict', 'lax', 'default'),
    expiry: fc.constantFrom(undefined, 100, 200),
  })
  .map((spec) => readCookie(spec, undefined));

test("a filter made of one cookie's fields matches exactly the cookies that share them", () => {
  fc.assert(
    fc.property(cookies, cookies, fc.infiniteStream(fc.boolean()), (one, other, picks) => {
      const fields = Object.entries(serializeCookie(one)).filter(() => picks.next().value);
      const matches = matcherFor(Object.fromEntries(fields));
      const theirs = serializeCookie(other);
      expect(matches(one)).toBe(true);
      expect(matches(other)).toBe(
        fields.every(([name, value]) => JSON.stringify(theirs[name]) === JSON.stringify(value)),
      );
    }),
    RUNS,
  );
});

test('any text as a domain is refused, or is the whole host of the cookie', () => {
  const parts = fc.constantFrom('a', 'test', 'B', '.', '/', '@', ':', '80', '#', '?', '\\', ' ');
  fc.assert(
    fc.property(fc.string({ unit: parts, maxLength: 6 }), (text) => {
      const domain = `a${text}.test`;
      let cookie;
      try {
        cookie = readCookie({ name: 'a', value: { type: 'string', value: '' }, domain }, undefined);
      } catch (error) {
        expect(error.code).toBe('unable to set cookie');
        return;
      }
      expect(cookie.domain).toBe(domain.toLowerCase());
    }),
    RUNS,
  );
});

test.each([
  ['https://www.example.co.uk:8443', 'https://example.co.uk'],
  ['https://one.github.io', 'https://one.github.io'],
  ['http://localhost:3000', 'http://localhost'],
  ['http://[::1]:3000', 'http://[::1]'],
])('the cookies of %s are partitioned under %s', (origin, site) => {
  expect(siteOf(origin)).toBe(site);
});
