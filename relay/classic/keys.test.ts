import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keyActions } from './keys.ts';

const SHIFT = '\ue008';
const spell = (text) =>
  keyActions(text)
    .map(({ type, value }) => (type === 'keyDown' ? '+' : '-') + value)
    .join(' ');
const options = { seed: 1, numRuns: 300 };

test('Shift is down for a run of shifted characters', () => {
  expect(spell('A!b')).toBe(`+${SHIFT} +A -A +! -! -${SHIFT} +b -b`);
});

test('a modifier is held until the null key', () => {
  expect(spell(`${SHIFT}aB\ue000c`)).toBe(`+${SHIFT} +a -a +B -B -${SHIFT} +c -c`);
});

test('a Windows line end is one Enter', () => {
  expect(spell('\r\n')).toBe('+\ue006 -\ue006');
});

test('every key that goes down comes up, and none goes down twice', () => {
  const unit = fc.constantFrom('a', 'A', '\n', '\ue000', SHIFT, '\ue009', '\ue050');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const down = new Set();
      for (const { type, value } of keyActions(text)) {
        expect(down.delete(value)).toBe(type === 'keyUp');
        if (type === 'keyDown') down.add(value);
      }
      expect([...down]).toEqual([]);
    }),
    options,
  );
});

test('text is typed as its grapheme clusters', () => {
  const unit = fc.constantFrom('e', '1', ' ', '\u0301', '\u200d', '👩', '💻', '🇩', '🇪', 'ᄀ', 'ᅡ');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const typed = keyActions(text)
        .filter(({ type }) => type === 'keyDown')
        .map(({ value }) => value);
      expect(typed).toEqual([...new Intl.Segmenter().segment(text)].map(({ segment }) => segment));
    }),
    options,
  );
});
