import fc from 'fast-check';
import { expect, test } from 'vitest';
import { restoreBytes } from './bodies.ts';
import { deserializeBytes, serializeBytes } from './bytes.ts';

const toBytes = (data) => Buffer.from(data).toString('latin1');

test('any bytes survive serialization, and UTF-8 is given as text', () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.string({ unit: 'binary' }), (array, text) => {
      expect(deserializeBytes(serializeBytes(toBytes(array)))).toBe(toBytes(array));
      expect(serializeBytes(toBytes(text))).toEqual({ type: 'string', value: text });
    }),
    { seed: 4 },
  );
});

test('a body that the renderer has decoded gets its bytes back', () => {
  expect(restoreBytes('é', 2, 'utf-8')).toBe('\xc3\xa9');
  expect(restoreBytes('é', 5, '')).toBe('\xef\xbb\xbf\xc3\xa9');
  expect(restoreBytes('Ã©', 2, '')).toBe('\xc3\xa9');
  expect(restoreBytes('aЖ', 2, 'windows-1251')).toBe('a\xc6');
});
