import { expect, test } from 'vitest';
import { belongsTo } from './cookie-matching.ts';

test.each([
  ['http://a.test/', 'a.test', '/', false, true],
  ['http://www.a.test/', 'a.test', '/', false, false],
  ['http://www.a.test/', '.a.test', '/', false, true],
  ['http://extra.test/', '.a.test', '/', false, false],
  ['http://127.0.0.1/', '.0.0.1', '/', false, false],
  ['http://a.test/docs/x', 'a.test', '/docs', false, true],
  ['http://a.test/docsx', 'a.test', '/docs', false, false],
  ['http://a.test/', 'a.test', '/', true, false],
  ['https://a.test/', 'a.test', '/', true, true],
  ['http://localhost/', 'localhost', '/', true, true],
])('%s has a cookie of %s and %s (secure: %s): %s', (url, domain, path, secure, expected) => {
  expect(belongsTo(new URL(url), { domain, path, secure })).toBe(expected);
});
