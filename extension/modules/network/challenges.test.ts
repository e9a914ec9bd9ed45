import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseChallenges } from './challenges.ts';

test('challenges are told from their parameters, whatever a realm holds', () => {
  const challenge = fc.record({ scheme: fc.constantFrom('Basic', 'Digest', 'X-1'), realm: fc.string() });
  const forms = [(realm) => `realm=${realm}`, (realm) => `qop="a, b", REALM = ${realm}, x=y`];
  fc.assert(
    fc.property(fc.array(challenge), fc.constantFrom(...forms), (challenges, form) => {
      const header = challenges.map(
        ({ scheme, realm }) => `${scheme} ${form(`"${realm.replace(/["\\]/g, '\\$&')}"`)}`,
      );
      expect(parseChallenges(header.join(', '))).toEqual(challenges);
    }),
    { seed: 4 },
  );
});

test('a challenge may have a token, a bare realm or nothing', () => {
  expect(parseChallenges('Negotiate YWJj==, NTLM,Basic realm=home')).toEqual([
    { scheme: 'Negotiate', realm: '' },
    { scheme: 'NTLM', realm: '' },
    { scheme: 'Basic', realm: 'home' },
  ]);
});
