import assert from 'node:assert/strict';
import type { Trial } from './measure.ts';
import type { Tab } from './sides.ts';

/** Commands that go ever further along the path of a `script.evaluate`, to show where its time goes. */
export function layerTrials({ client, context, evaluate }: Tab): [string, Trial][] {
  const layer = <T>(run: () => Promise<T>, holds: (result: T) => boolean): Trial => ({
    run,
    check: (result: T) => assert(holds(result)),
  });
  const raw = { session: context, method: 'Runtime.evaluate', params: { expression: '6 * 7' } };
  return [
    [
      'To the relay (`session.status`)',
      layer(
        () => client.send('session.status', {}),
        ({ ready }) => ready,
      ),
    ],
    [
      'To the service worker (`goog:cdp.getSession`)',
      layer(
        () => client.send('goog:cdp.getSession', { context }),
        ({ session }) => session === context,
      ),
    ],
    [
      'To the page (a bare `Runtime.evaluate`)',
      layer(
        () => client.send('goog:cdp.sendCommand', raw),
        ({ result }) => JSON.stringify(result).includes('42'),
      ),
    ],
    [
      '`script.evaluate`',
      layer(
        () => evaluate('6 * 7'),
        ({ value }) => value === 42,
      ),
    ],
  ];
}
