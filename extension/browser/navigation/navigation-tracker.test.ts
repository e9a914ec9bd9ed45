import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NavigationTracker } from './navigation-tracker.ts';

/** What Chrome may report next. `back` picks a recent loader, so late and repeated reports occur. */
const report = fc.record({
  what: fc.constantFrom(
    'start',
    'restart',
    'commit',
    'errorPage',
    'domContentLoaded',
    'load',
    'stop',
    'download',
    'fragment',
  ),
  back: fc.constantFrom(0, 0, 0, 1),
});

function play(reports) {
  const stages = new Map();
  const begun = [];
  const tracker = new NavigationTracker('about:blank', true, ({ stage, navigation }) => {
    if (stage !== 'fragment') stages.set(navigation, [...(stages.get(navigation) ?? []), stage]);
  });
  tracker.watch((navigation) => begun.push(navigation));
  const sent = new Set();
  let loaders = 0;
  for (const { what, back } of reports) {
    if (what === 'start') loaders++;
    const loader = `L${what === 'start' || what === 'restart' ? loaders : loaders - back}`;
    const url = `http://a.test/${loader}`;
    const committed = sent.has(`commit${loader}`);
    if (what === 'start' || (what === 'restart' && tracker.pending)) tracker.started(loader, url);
    else if (what === 'stop' && tracker.pending) tracker.stopped(tracker.pending);
    else if (what === 'download') tracker.downloaded();
    else if (what === 'fragment') tracker.withinDocument(`${tracker.url}#x`, 'fragment');
    else if ((what === 'commit' || what === 'errorPage') && !committed) {
      sent.add(`commit${loader}`);
      tracker.committed(loader, url, what === 'commit' ? 'new' : 'error');
    } else if (
      committed &&
      !sent.has(what + loader) &&
      (what === 'domContentLoaded' || (what === 'load' && sent.has(`domContentLoaded${loader}`)))
    ) {
      sent.add(what + loader);
      tracker.reached(loader, what);
    }
  }
  tracker.interrupt('closed');
  return { stages, begun };
}

const property = (check) =>
  fc.assert(fc.asyncProperty(fc.array(report, { maxLength: 25, size: 'max' }), check), {
    seed: 7,
    numRuns: 500,
  });

test('every navigation reports its stages in order, and nothing after its end', () =>
  property(async (reports) => {
    for (const list of play(reports).stages.values()) {
      expect(list.join(' ')).toMatch(
        /^started( failed| committed( domContentLoaded load|( domContentLoaded)? (aborted|failed)))?$/,
      );
    }
  }));

test('every wait is settled once the frame has gone, and rejected exactly if the navigation failed', () =>
  property(async (reports) => {
    const { stages, begun } = play(reports);
    for (const navigation of begun) {
      const waiting = new Promise((resolve) => setImmediate(resolve, 'waiting'));
      const outcome = await Promise.race([
        navigation.reached('load').then(
          () => 'done',
          () => 'failed',
        ),
        waiting,
      ]);
      expect(outcome).toBe(stages.get(navigation).includes('failed') ? 'failed' : 'done');
    }
  }));
