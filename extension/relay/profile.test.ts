import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tidyName } from './profile.ts';

test('a name is one short visible line', () => {
  expect(tidyName(' Work\n\u001b\u202e  2 ')).toBe('Work 2');
  expect([...tidyName('🙂'.repeat(100))]).toHaveLength(64);
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(tidyName(tidyName(text))).toBe(tidyName(text));
      expect(tidyName(text)).not.toMatch(/\p{Cc}|^ | $/u);
    }),
    { seed: 17 },
  );
});
