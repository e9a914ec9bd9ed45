import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toCdpPageRanges } from './page-ranges.ts';

const options = { seed: 3, numRuns: 500 };
const PAGES = Array.from({ length: 12 }, (_, index) => index + 1);
const page = fc.nat(15);
const space = fc.constantFrom('', ' ', '\t');
const bound = fc.option(page, { nil: undefined });

/** A range as a client writes it, with its bounds. */
const range = fc.oneof(
  page.map((n) => ({ written: n, lower: n, upper: n })),
  fc.tuple(page, space).map(([n, gap]) => ({ written: `${gap}0${n}${gap}`, lower: n, upper: n })),
  fc.tuple(bound, bound, space).map(([from, to, gap]) => ({
    written: `${from ?? ''}${gap}-${gap}${to ?? ''}`,
    lower: from ?? 1,
    upper: to ?? Infinity,
  })),
);

test('ranges select the pages between their bounds, and are refused if reversed or all before page 1', () => {
  fc.assert(
    fc.property(fc.array(range, { minLength: 1, maxLength: 4 }), (ranges) => {
      const convert = () => toCdpPageRanges(ranges.map(({ written }) => written));
      if (ranges.some(({ lower, upper }) => lower > upper) || ranges.every(({ upper }) => upper === 0)) {
        expect(convert).toThrow(expect.objectContaining({ code: 'invalid argument' }));
        return;
      }
      const spans = convert()
        .split(',')
        .map((span) => span.split('-').map(Number));
      expect(PAGES.filter((n) => spans.some(([lower, upper]) => lower <= n && n <= upper))).toEqual(
        PAGES.filter((n) => ranges.some(({ lower, upper }) => lower <= n && n <= upper)),
      );
    }),
    options,
  );
});

test('any text is refused, or becomes one span that Chrome parses', () => {
  const text = fc.string({
    unit: fc.constantFrom('0', '7', '99999999999', '-', ' ', ',', '.', 'e', '+', '٣'),
  });
  fc.assert(
    fc.property(text, (written) => {
      let result;
      try {
        result = toCdpPageRanges([written]);
      } catch (error) {
        expect(error.code).toBe('invalid argument');
        return;
      }
      expect(written).toMatch(/^ *\d* *-? *\d* *$/);
      expect(result).toMatch(/^[1-9]\d{0,9}-[1-9]\d{0,9}$/);
    }),
    options,
  );
});

test('no ranges mean every page', () => {
  expect(toCdpPageRanges([])).toBe('');
});
