import { expect, test } from 'vitest';
import { LogBuffer, MAX_CHARACTERS } from './buffer.ts';

test('large entries push the oldest out, long before the count is reached', () => {
  const buffer = new LogBuffer();
  for (const letter of 'abcd') buffer.add({ text: letter.repeat(MAX_CHARACTERS / 3) });
  expect(buffer.entries.map(({ text }) => text[0])).toEqual(['c', 'd']);
});
