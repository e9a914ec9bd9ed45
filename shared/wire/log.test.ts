import fc from 'fast-check';
import { expect, test } from 'vitest';
import { redact } from './log.ts';

test.each([
  ['Attached, at https://user:pass@example.com:8/a?b#c', 'Attached, at https://example.com:8'],
  ['Cannot access "secret text" here', 'Cannot access "…" here'],
  ['Failed at file:///home/me/x', 'Failed at file:'],
  ['Failed at data:text/html,my secret', 'Failed at data:'],
  ["ENOENT: open '/home/me/my file'", "ENOENT: open '(path)"],
  ['First line\nsecond', 'First line'],
  ['Refused the CDP command Page.crash', 'Refused the CDP command Page.crash'],
])('%j is logged as %j', (text, logged) => expect(redact(text)).toBe(logged));

test('nothing of a URL beyond its origin is kept', () => {
  const starts = fc.constantFrom(
    'https://example.com/',
    'http://a.test:1?',
    'file:///',
    'data:,',
    'blob:https://a.test/',
  );
  fc.assert(
    fc.property(
      fc.string(),
      starts,
      fc.string(),
      fc.string(),
      (before, start, path, after) => !redact(`${before} ${start}${path}PRIVATE${after}`).includes('PRIVATE'),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
