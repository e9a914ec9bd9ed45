import { expect, test } from 'vitest';
import { addressesLike } from './addresses.ts';

test.each([
  'ws://h:1/T/session',
  'ws://h:1/T/session/',
  'http://h:1/T',
  'ws://h:1/T/cdp',
  'ws://h:1/T/cdp/all',
])('%s gives all three addresses', (text) => {
  expect(addressesLike(text)).toEqual({
    bidi: 'ws://h:1/T/session',
    http: 'http://h:1/T',
    cdp: 'ws://h:1/T/cdp',
  });
});

test('a secure address stays so, and a wrong one is not quoted', () => {
  expect(addressesLike('https://h/').bidi).toBe('wss://h/session');
  for (const text of ['h:1/SECRET', 'SECRET'])
    expect(() => addressesLike(text)).toThrow(/^TABWIRE_URL must(?!.*SECRET)/);
});
