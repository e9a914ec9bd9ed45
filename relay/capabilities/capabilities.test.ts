import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validate } from '../../shared/protocol/validate.ts';
import { readCapabilities, toPromptHandler } from './capabilities.ts';
import { matchedCapabilities, mismatch, versionFits } from './matching.ts';
import { proxySwitches } from './proxy.ts';

const SEED = { seed: 1, numRuns: 500 };
const BROWSER = {
  browserName: 'chrome',
  browserVersion: '150.0.1.2',
  platformName: 'linux',
  userAgent: 'UA',
  profile: 'p',
};

const behavior = fc.constantFrom('accept', 'dismiss and notify', 'ignore');
const VALID = {
  acceptInsecureCerts: fc.boolean(),
  browserName: fc.constantFrom('chrome', 'Chromium', 'firefox'),
  browserVersion: fc.constantFrom('150', '>=149.3', '<150'),
  platformName: fc.constantFrom('linux', 'LINUX', 'mac'),
  pageLoadStrategy: fc.constantFrom('none', 'eager'),
  timeouts: fc.record({ script: fc.option(fc.nat()), implicit: fc.nat() }, { requiredKeys: [] }),
  unhandledPromptBehavior: fc.oneof(behavior, fc.record({ alert: behavior, file: behavior })),
  'vendor:own': fc.string(),
};
const valid = fc.record(VALID, { requiredKeys: [] });

test('two valid sets merge, unless both name a capability', () => {
  const property = fc.property(
    valid,
    fc.array(valid, { minLength: 1, maxLength: 2 }),
    (alwaysMatch, firstMatch) => {
      const read = () => readCapabilities({ alwaysMatch, firstMatch });
      if (firstMatch.flatMap(Object.keys).some((name) => name in alwaysMatch))
        expect(read).toThrow(/also in alwaysMatch/);
      else expect(read()).toEqual(firstMatch.map((each) => ({ ...alwaysMatch, ...each })));
    },
  );
  fc.assert(property, SEED);
});

test('a set matches exactly when its name, version and platform do, and then has what it asked for', () => {
  const property = fc.property(valid, (requested) => {
    const { browserName, browserVersion, platformName, timeouts = {}, ...rest } = requested;
    const fits =
      browserName !== 'firefox' && browserVersion !== '<150' && (platformName ?? 'linux') === 'linux';
    expect(mismatch(requested, BROWSER) === undefined).toBe(fits);
    expect(matchedCapabilities(requested, BROWSER, false)).toMatchObject({
      ...rest,
      timeouts,
      browserName: 'chrome',
    });
    validate('session.UserPromptHandler', toPromptHandler(requested.unhandledPromptBehavior), 'handler');
  });
  fc.assert(property, SEED);
});

test('any JSON is either read or an invalid argument', () => {
  const name = fc.constantFrom(
    ...Object.keys(VALID),
    'proxy',
    'goog:chromeOptions',
    'tabwire:options',
    '__proto__',
    'toString',
  );
  const set = fc.oneof(
    fc.dictionary(name, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 2 }),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const property = fc.property(
    fc.record({ alwaysMatch: set, firstMatch: fc.array(set, { maxLength: 2 }) }, { requiredKeys: [] }),
    (request) => {
      let choices = [];
      try {
        choices = readCapabilities(request);
      } catch (error) {
        expect(error.code).toBe('invalid argument');
      }
      for (const choice of choices)
        expect(matchedCapabilities(choice, BROWSER, true).browserName).toBe('chrome');
    },
  );
  fc.assert(property, SEED);
});

test('versions compare by number, in as many parts as were asked for', () => {
  const parts = (length) => fc.array(fc.constantFrom(0, 2, 9, 10), { minLength: length, maxLength: 4 });
  const rank = (numbers) => numbers.reduce((sum, part) => sum * 100 + part, 0);
  const property = fc.property(parts(1), parts(4), (wanted, actual) => {
    const [a, w] = [rank(actual.slice(0, wanted.length)), rank(wanted)];
    const answers = ['', '<', '<=', '>', '>='].map((operator) =>
      versionFits(operator + wanted.join('.'), actual.join('.')),
    );
    expect(answers).toEqual([a === w, a < w, a <= w, a > w, a >= w]);
  });
  fc.assert(property, SEED);
});

test.each([
  { unknown: 1 },
  { acceptInsecureCerts: 'yes' },
  { timeouts: { script: -1 } },
  { unhandledPromptBehavior: { popup: 'accept' } },
  { proxy: { proxyType: 'manual', socksProxy: 'host:1' } },
  { proxy: { proxyType: 'manual', httpProxy: 'http://host' } },
  { 'goog:chromeOptions': { args: '--flag' } },
  { 'ms:edgeOptions': { args: '--flag' } },
  { 'ms:edgeOptions': { binary: 1 } },
])('%j is an invalid argument', (alwaysMatch) => {
  expect(() => readCapabilities({ alwaysMatch })).toThrow(
    expect.objectContaining({ code: 'invalid argument' }),
  );
});

test('null stands for a capability that is not given', () => {
  expect(
    readCapabilities({ alwaysMatch: { browserName: null }, firstMatch: [{ browserName: 'chrome' }] }),
  ).toEqual([{ browserName: 'chrome' }]);
});

test('one word for all prompts leaves out file dialogs, and accepts beforeunload', () => {
  expect(toPromptHandler('dismiss and notify')).toEqual({
    alert: 'dismiss',
    confirm: 'dismiss',
    prompt: 'dismiss',
    beforeUnload: 'accept',
  });
});

test("a manual proxy becomes Chrome's switches", () => {
  const proxy = {
    proxyType: 'manual',
    sslProxy: '[::1]:2',
    socksProxy: 's:3',
    socksVersion: 5,
    noProxy: ['a', 'b'],
  };
  expect(proxySwitches(readCapabilities({ alwaysMatch: { proxy } })[0].proxy)).toEqual([
    '--proxy-server=https=[::1]:2;socks=socks5://s:3',
    '--proxy-bypass-list=a;b',
  ]);
});
