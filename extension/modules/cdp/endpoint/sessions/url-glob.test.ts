import fc from 'fast-check';
import { expect, test } from 'vitest';
import { globMatcher } from './url-glob.ts';

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });

test('a pattern matches what the regular expression of the same meaning does', () => {
  const outcomes = new Set();
  const meanings = { '*': '.*', '?': '.?', '\\*': '\\*', a: 'a', b: 'b' };
  const parts = fc.array(fc.constantFrom(...Object.keys(meanings)), { maxLength: 6 });
  fc.assert(
    fc.property(parts, text('a', 'b', '*'), (pattern, url) => {
      const expected = new RegExp(`^${pattern.map((part) => meanings[part]).join('')}$`).test(url);
      outcomes.add(expected);
      expect(globMatcher(pattern.join(''))(url)).toBe(expected);
    }),
    { seed: 16, numRuns: 3000 },
  );
  expect(outcomes.size).toBe(2);
});

test('a pattern of many stars comes to an end', () => {
  expect(globMatcher(`${'*a'.repeat(50)}b`)('a'.repeat(500))).toBe(false);
});
