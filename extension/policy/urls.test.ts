import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classify } from './urls.ts';

const ID = 'abcdefghijklmnopabcdefghijklmnop';
const kindOf = (url) => classify(url, ID).kind;

test.each([
  [`https://example.com/?chrome-extension://${ID}`, 'web'],
  ['about:blank#x', 'web'],
  ['blob:null/0a-1b', 'web'],
  ['view-source:https://example.com/', 'web'],
  ['view-source:file:///etc/hosts', 'file'],
  ['javascript:1', 'script'],
  ['mailto:a@example.com', 'external'],
  [`chrome-extension://${'p'.repeat(32)}/`, 'extension'],
  ['chrome://crashes', 'browser'],
  ['chrome://crash', 'browser'],
  ['about:version', 'browser'],
  ['chrome://crash/browser', 'fatal'],
  ['edge://restart', 'fatal'],
  ['about:inducebrowsercrashforrealz', 'fatal'],
  ['chrome://%71uit', 'unknown'],
  ['view-source:/etc/hosts', 'unknown'],
  ['view-source:javascript:1', 'unknown'],
  ['filesystem:file:///temporary/x', 'unknown'],
  ['devtools://devtools/', 'unknown'],
  ['no URL', 'unknown'],
])('%s is of the kind %s', (url, kind) => expect(kindOf(url)).toBe(kind));

test('no wrapping or letter case makes a page of Tabwire or a file pass for anything that is let through', () => {
  const wrappers = fc.array(fc.constantFrom('view-source:', 'blob:', 'filesystem:', 'view-source: ', '\t'), {
    maxLength: 3,
  });
  const urls = fc
    .tuple(wrappers, fc.constantFrom(`chrome-extension://${ID}/pairing.json`, 'file:///home/secrets.json'))
    .chain(([outer, inner]) => fc.mixedCase(fc.constant(outer.join('') + inner)));
  fc.assert(
    fc.property(urls, (url) => ['own', 'file', 'unknown'].includes(kindOf(url))),
    { seed: 1, numRuns: 1000 },
  );
});
