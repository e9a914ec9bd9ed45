import { expect, test } from 'vitest';
import { checkSparesProfile } from './clearing.ts';

test.each([
  ['Storage.clearCookies', {}],
  ['Network.clearBrowserCookies', { origin: 'https://a.test' }],
  ...['*', '', 'a.test', 'data:,', undefined, 5].map((origin) => ['Storage.clearDataForOrigin', { origin }]),
])('%s with %j is refused, and the flag is named', (method, params) => {
  expect(() => checkSparesProfile({ method, params })).toThrow(/--allow-clearing-profile/);
});

test.each([
  ['Storage.clearDataForOrigin', { origin: 'https://a.test' }],
  ['Network.deleteCookies', { name: 'a', domain: 'a.test' }],
  ['Network.clearBrowserCache', {}],
])('%s with %j passes', (method, params) => {
  expect(() => checkSparesProfile({ method, params })).not.toThrow();
});
