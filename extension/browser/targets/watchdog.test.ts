import { expect, test } from 'vitest';
import { deferred, sleep } from '../../../shared/async.ts';
import { Watchdog } from './watchdog.ts';

const { signal } = new AbortController();

/** A page that has always just answered, and answers its probes when told to. */
function page() {
  const probes = [];
  const roundTrip = () => {
    probes.push(deferred());
    return probes.at(-1).promise;
  };
  const target = { started: Promise.resolve(), cdp: { silence: 0, roundTrip } };
  const top = { navigations: { pending: undefined }, target };
  const watchdog = new Watchdog({ top, prompt: undefined });
  return {
    answer: () => {
      for (const probe of probes.splice(0)) probe.resolve();
      return sleep(0);
    },
    run: (script) => watchdog.untilStarted(target, top, () => script),
    check: () => {
      const outcome = { passed: false };
      watchdog.check(target, top, signal).then(() => (outcome.passed = true));
      return sleep(0).then(() => outcome);
    },
  };
}

test('a command goes straight to a page that has just ended a script', async () => {
  const { answer, run, check } = page();
  await Promise.all([run(Promise.resolve()), answer()]);
  expect(await check()).toEqual({ passed: true });
});

test.each([true, false])(
  'a command is kept back behind a running script, however lately the page answered (before the command: %s)',
  async (early) => {
    const { answer, run, check } = page();
    run(deferred().promise);
    if (early) await answer();
    const outcome = await check();
    expect(outcome).toEqual({ passed: false });
    await answer();
    expect(outcome).toEqual({ passed: true });
  },
);
