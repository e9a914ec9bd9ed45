/** What the user pays in a tab that no client touches. No debugger drives that tab: its page navigates and times itself. */
import assert from 'node:assert/strict';
import { deferred } from '../../shared/async.ts';
import type { Cleanup } from './cleanup.ts';
import { type Trial, trial } from './measure.ts';
import { FETCHED, heavyHtml, RESOURCES } from './pages.ts';
import { connectPuppeteer } from './puppeteer.ts';
import { type Server, startPlainChrome, startTabwire, type Tabwire } from './sides.ts';
import type { Suite } from './suite.ts';

type Browser = Pick<Tabwire, 'chrome'> & Partial<Tabwire>;

interface Report {
  ms: number;
  fetched: number;
  /** Lets the page load itself again. */
  next(): void;
}

export async function loadTrial({ chrome }: Browser, server: Server, cleanup: Cleanup): Promise<Trial> {
  let coming = deferred<Report>();
  const reports = server.route(({ body }: { body: Buffer }, response: { end(): void }) =>
    coming.resolve({ ...JSON.parse(String(body)), next: () => response.end() }),
  );
  const url = server.page(`${heavyHtml(server)}<script>onload = async () => {
    await fetch('${reports}', { method: 'POST', body: JSON.stringify({ ms: performance.now(), fetched: ${FETCHED} }) });
    location.replace('?' + Math.random());
  }</script>`);
  const { targetId } = await chrome.cdp('Target.createTarget', { url });
  cleanup.add(() => chrome.cdp('Target.closeTarget', { targetId }));
  return trial({
    async run() {
      const { next } = await coming.promise;
      coming = deferred();
      next();
      return coming.promise;
    },
    ms: ({ ms }) => ms,
    check: ({ fetched }) => assert.equal(fetched, RESOURCES),
  });
}

const COMMON = { target: 1.15, repetitions: 25 };

export const bystander: Suite<Browser> = {
  title: `Loading ${RESOURCES} resources in a tab that no client touches`,
  peer: 'Chrome without it',
  start: async (side, cleanup, headed) =>
    side === 'peer' ? { chrome: await startPlainChrome(cleanup, headed) } : startTabwire(cleanup, [], headed),
  rows: {
    'bystander:alone': { ...COMMON, label: 'With no session', prepare: loadTrial },
    'bystander:puppeteer': {
      ...COMMON,
      label: 'With an idle Puppeteer connected',
      async prepare(browser, server, cleanup) {
        if (browser.relay) await connectPuppeteer(cleanup, browser.relay.url);
        return loadTrial(browser, server, cleanup);
      },
    },
  },
};
