import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BidiError } from '../../../shared/errors.ts';
import { matchesUrl, parseUrlPattern, partsOf, toGlob } from './url-pattern.ts';

const options = { seed: 4, numRuns: 300 };
const PARTS = ['protocol', 'hostname', 'port', 'pathname', 'search'];
const escaped = (text) => text.replace(/[()*{}\\]/g, '\\$&');
const matches = (pattern, url) => matchesUrl(parseUrlPattern(pattern), partsOf(url));
const urls = fc
  .webUrl({
    withQueryParameters: true,
    withFragments: true,
    authoritySettings: { withPort: true, withIPv4: true, withIPv6: true, withUserInfo: true },
  })
  .filter((url) => URL.canParse(url))
  .map((url) => new URL(url));

function patternOf(url, parts) {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  const all = {
    protocol: url.protocol.slice(0, -1),
    hostname: url.hostname,
    port,
    pathname: url.pathname,
    search: url.search,
  };
  // Without a protocol, a port is read as one of http.
  const chosen = parts.includes('port') ? [...parts, 'protocol'] : parts;
  return { type: 'pattern', ...Object.fromEntries(chosen.map((part) => [part, escaped(all[part])])) };
}

/** As Chrome matches: `*` and `?` are wildcards, and a backslash escapes. */
function globMatches(glob, url) {
  const literal = (character) => character.replace(/\W/, '\\$&');
  const source = glob.replace(/\\(.)|./g, (found, quoted) =>
    quoted ? literal(quoted) : ({ '*': '.*', '?': '.?' }[found] ?? literal(found)),
  );
  return new RegExp(`^${source}$`).test(url);
}

test("a pattern made of a URL's parts matches it, and so does its glob", () => {
  fc.assert(
    fc.property(urls, fc.subarray(PARTS), (url, parts) => {
      for (const pattern of [patternOf(url, parts), { type: 'string', pattern: escaped(url.href) }]) {
        expect(matches(pattern, url.href)).toBe(true);
        expect(globMatches(toGlob(parseUrlPattern(pattern)), url.href)).toBe(true);
      }
    }),
    options,
  );
});

test('a URL that differs in a given part does not match', () => {
  fc.assert(
    fc.property(
      urls,
      urls,
      fc.constantFrom('protocol', 'hostname', 'pathname', 'search'),
      (url, other, part) => {
        expect(matches(patternOf(url, [part]), other.href)).toBe(url[part] === other[part]);
      },
    ),
    options,
  );
});

test('any text is a pattern or an invalid argument', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab1:/?#[]\\*(.%@ é'), maxLength: 6 });
  const parts = fc.record(Object.fromEntries(PARTS.map((part) => [part, text])), { requiredKeys: [] });
  fc.assert(
    fc.property(parts, (given) => {
      let parsed;
      try {
        parsed = parseUrlPattern({ type: 'pattern', ...given });
      } catch (error) {
        expect(error).toBeInstanceOf(BidiError);
        return;
      }
      for (const part of PARTS) if (!(part in given)) expect(parsed[part]).toBeUndefined();
    }),
    options,
  );
});

test.each([
  { protocol: '' },
  { protocol: 'http:' },
  { hostname: 'a:1' },
  { hostname: '[::1]:1' },
  { hostname: 'a/b' },
  { protocol: 'file', hostname: 'a' },
  { port: '-1' },
  { port: '65536' },
  { pathname: 'a?b' },
  { pathname: '*' },
  { search: 'a#b' },
])('%j is refused', (parts) => {
  expect(() => parseUrlPattern({ type: 'pattern', ...parts })).toThrow(BidiError);
});

test('a glob leaves out the URLs of other hosts and paths', () => {
  const glob = toGlob(parseUrlPattern({ type: 'pattern', hostname: 'a.test', pathname: '/api' }));
  expect(
    ['http://a.test/api?1', 'http://b.test/api', 'http://a.test/img'].map((url) => globMatches(glob, url)),
  ).toEqual([true, false, false]);
  expect(toGlob({})).toBe('*');
});
