import { expect, test } from 'vitest';
import { runRandomSessions } from './run.ts';

test.each([
  ['without the link', false],
  ['with the link', true],
])('random sessions %s leave Chrome alive, answered and as it was', { timeout: 180_000 }, async (_, link) => {
  expect(await runRandomSessions({ link, seed: 1, runs: 5, shrink: false })).toBeGreaterThan(20);
});
