import assert from 'node:assert/strict';
import { sleep } from '../../shared/async.ts';
import { Cleanup } from './cleanup.ts';
import { compare } from './compare.ts';
import { figure, MB, runTrial, scaled, type Trial, times } from './measure.ts';
import { type Finding, type Probed, startProbed } from './memory.ts';
import { openSession, openTab, type Server, type Tab } from './sides.ts';
import { WORKLOADS } from './workloads.ts';

/** Ten times the size may cost this many times as much. Quadratic growth would cost a hundred. */
const MOST_GROWTH = 15;
/** Below this, a reading says more about the collector than about the work. */
const MEMORY_NOISE = 2 * MB;

interface Load {
  usual: number;
  prepare(tab: Tab, count: number, tabwire: Probed): Promise<Trial>;
}

const LOADS: Record<string, Load> = {
  objects: { usual: 2000, prepare: (tab, count) => WORKLOADS.objects.prepare(tab, count / 2000) },
  nodes: { usual: 2000, prepare: (tab, count) => WORKLOADS.locate.prepare(tab, count / 2000) },
  events: { usual: 1000, prepare: (tab, count) => WORKLOADS.console.prepare(tab, count / 1000) },
  tabs: {
    usual: 10,
    prepare: async ({ client, server }, count) => ({
      run: () =>
        Cleanup.around(async (cleanup) => {
          const tabs: Tab[] = [];
          while (tabs.length < count) tabs.push(await openTab(cleanup, client, server));
          return Promise.all(tabs.map(async (tab, i) => (await tab.evaluate(`${i}`)).value));
        }),
      check: (values) =>
        assert.deepEqual(
          values,
          times(count, (i) => i),
        ),
    }),
  },
  clients: {
    usual: 2,
    prepare: async ({ context }, count, tabwire) => ({
      run: () =>
        Cleanup.around((cleanup) =>
          Promise.all(
            times(count, async () => {
              const { client } = await openSession(cleanup, tabwire);
              let successes = 0;
              for (let i = 0; i < 100; i++) {
                const params = { expression: `${i}`, target: { context }, awaitPromise: false };
                if ((await client.send('script.evaluate', params)).type === 'success') successes++;
              }
              await client.send('session.end', {});
              return successes;
            }),
          ),
        ),
      check: (successes) =>
        assert.deepEqual(
          successes,
          times(count, () => 100),
        ),
    }),
  },
};

export const GROWTH_KINDS = Object.keys(LOADS);

/** The most that the relay and the worker together hold during a trial, above what they held before. */
async function peakMemory(tabwire: Probed, trial: Trial): Promise<number> {
  const read = async (collect: boolean): Promise<number> => {
    const { heapUsed, external } = await tabwire.relayMemory(collect);
    return heapUsed + external + (await tabwire.workerHeap(collect));
  };
  const before = await read(true);
  let peak = before;
  const running = runTrial(trial).then(() => false);
  for (let more = true; more; ) {
    more = await Promise.race([running, sleep(25).then(() => true)]);
    peak = Math.max(peak, await read(false));
  }
  return peak - before;
}

export async function growth(
  kind: string,
  cleanup: Cleanup,
  server: Server,
  scale: number,
): Promise<Finding[]> {
  const { usual, prepare } = LOADS[kind] as Load;
  const tabwire = await startProbed(cleanup);
  const { client } = await openSession(cleanup, tabwire);
  const measure = (count: number): Promise<{ count: string; ms: number; bytes: number }> =>
    Cleanup.around(async (cleanup) => {
      const trial = await prepare(await openTab(cleanup, client, server), count, tabwire);
      const [ms = 0] = await compare([trial], scaled(3, scale), Math.max(60, 300 * scale));
      return { count: figure(count), ms, bytes: await peakMemory(tabwire, trial) };
    });
  const small = await measure(scaled(usual, scale));
  const large = await measure(scaled(usual, scale) * 10);
  const finding = (what: string, from: number, to: number, unit: string, floor = 0): Finding => {
    const factor = to / from;
    const linear = factor <= MOST_GROWTH;
    return {
      check: `${what}, from ${small.count} to ${large.count} ${kind}`,
      measured: `${figure(from)} to ${figure(to)} ${unit} (×${factor.toFixed(1)})`,
      limit: `×${MOST_GROWTH}`,
      met: !linear && to <= floor * MOST_GROWTH && from < floor ? undefined : linear,
    };
  };
  return [
    finding('Time', small.ms, large.ms, 'ms'),
    finding('Peak heaps', small.bytes / MB, large.bytes / MB, 'MB', MEMORY_NOISE / MB),
  ];
}
