import { deferred } from '../../shared/async.ts';
import type { Cleanup } from './cleanup.ts';
import { bounded } from './measure.ts';
import { startTabwire, type Tabwire } from './sides.ts';

/** One line of the soak run's table. `met` is missing where the run was too small to tell. */
export interface Finding {
  check: string;
  measured: string;
  limit: string;
  met?: boolean;
}

export interface Probed extends Tabwire {
  relayMemory(collect?: boolean): Promise<NodeJS.MemoryUsage & { peakRss: number }>;
  /** In bytes. */
  workerHeap(collect?: boolean): Promise<number>;
}

/** Tabwire, with ways to read its memory. */
export async function startProbed(cleanup: Cleanup, nodeArgs: string[] = []): Promise<Probed> {
  const probe = new URL('probe.mjs', import.meta.url).href;
  const tabwire = await startTabwire(cleanup, ['--expose-gc', '--import', probe, ...nodeArgs]);
  const { relay, chrome } = tabwire;
  // Staying attached keeps the worker from stopping when idle, and a new heap from hiding a leak.
  const { targetId } = await chrome.findWorker();
  const { sessionId } = await chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
  return {
    ...tabwire,
    async relayMemory(collect = false) {
      if (!relay.child.kill(collect ? 'SIGUSR2' : 'SIGWINCH')) {
        throw new Error(`The relay has died:\n${relay.stderr().slice(-1500)}`);
      }
      const reading = deferred<string>();
      const listener = (data: Buffer): void => {
        const json = /^memory (.+)$/m.exec(String(data))?.[1];
        if (json) reading.resolve(json);
      };
      relay.child.stderr.on('data', listener);
      try {
        return JSON.parse(await bounded(60, reading.promise));
      } finally {
        relay.child.stderr.off('data', listener);
      }
    },
    async workerHeap(collect = false) {
      if (collect) await chrome.cdp('HeapProfiler.collectGarbage', {}, sessionId);
      return (await chrome.cdp('Runtime.getHeapUsage', {}, sessionId)).usedSize;
    },
  };
}
