import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeSurrogates } from '../../page/script/surrogates.ts';
import { decodeSurrogates, escapeSurrogates } from './surrogates.ts';

const textOf = (...units) => fc.array(fc.constantFrom(...units)).map((parts) => parts.join(''));
const HALVES = ['\ud800', '\udbff', '\udc00', '\udfff'];

test('encoded text is well formed, and decodes to the original', () => {
  fc.assert(
    fc.property(textOf(...HALVES, '\ufffd', ...'LTR,\n'), (text) => {
      const encoded = encodeSurrogates(text);
      expect(encoded.isWellFormed()).toBe(true);
      expect(encoded).not.toContain('\ufffd,');
      expect(decodeSurrogates(encoded)).toBe(text);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a string literal means the same with its lone surrogates escaped', () => {
  const read = (source) => new Function(`return ${source}`)();
  fc.assert(
    fc.property(textOf(...HALVES, '\\', 'n'), (text) => {
      const escaped = escapeSurrogates(`"${text} "`);
      expect(escaped.isWellFormed()).toBe(true);
      expect(read(escaped)).toBe(read(`"${text} "`));
    }),
    { seed: 1, numRuns: 500 },
  );
});
