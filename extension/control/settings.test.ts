import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CLOSED, parseSettings } from './settings.ts';

const settings = fc.record({
  paused: fc.boolean(),
  scope: fc.constantFrom('all', 'shared'),
  keepFramesOut: fc.boolean(),
});
const check = (...args) => fc.assert(fc.property(...args), { seed: 6 });

test('a new profile is open to all tabs', () => {
  expect(parseSettings(undefined)).toEqual({
    settings: { paused: false, scope: 'all', keepFramesOut: false },
  });
});

test('what was stored is read back', () => {
  check(settings, (own) => void expect(parseSettings({ version: 1, ...own })).toEqual({ settings: own }));
});

test('damage to the record or to any field closes Tabwire', () => {
  const junk = fc.jsonValue().filter((value) => ![1, true, false, 'all', 'shared'].includes(value));
  check(
    settings,
    fc.constantFrom('version', 'paused', 'scope', 'keepFramesOut'),
    junk,
    (own, field, value) => {
      for (const stored of [value, { version: 1, ...own, [field]: value }]) {
        expect(parseSettings(stored)).toEqual({ settings: CLOSED, problem: expect.any(String) });
      }
    },
  );
});
