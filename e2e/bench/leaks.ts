import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { type BrowserContext, chromium } from 'playwright-core';
import { sleep } from '../../shared/async.ts';
import { until } from '../harness/processes.ts';
import { Cleanup } from './cleanup.ts';
import { figure, MB, scaled, times } from './measure.ts';
import { type Finding, startProbed } from './memory.ts';
import {
  cdpUrlOf,
  openSession,
  openTab,
  resultOf,
  type Server,
  startTabwire,
  type Tabwire,
} from './sides.ts';

const SESSIONS = 500;
const WARM_UP_SESSIONS = 50;
const NAVIGATIONS_EACH = 4;
const COMMANDS_EACH = 200;
const SESSIONS_PER_CDP_CLIENT = 5;
const MOST_HEAP_GROWTH = 0.1;
const MOST_IDLE_BYTES = 80 * MB;

/** A session that takes on each kind of state and gives none back. Every other one leaves without a word. */
function busySession(tabwire: Tabwire, url: string, index: number): Promise<void> {
  return Cleanup.around(async (cleanup) => {
    const { client } = await openSession(cleanup, tabwire);
    const context = (await client.send('browsingContext.getTree', {})).contexts[0]?.context;
    assert(context, 'The browser has no tab');
    await client.send('session.subscribe', { events: ['browsingContext', 'log', 'network', 'script'] });
    await client.send('script.addPreloadScript', { functionDeclaration: '() => console.log("preloaded")' });
    await client.send('network.addIntercept', {
      phases: ['beforeRequestSent'],
      urlPatterns: [{ type: 'pattern', pathname: '/never' }],
    });
    for (let visit = 0; visit < NAVIGATIONS_EACH; visit++) {
      await client.send('browsingContext.navigate', {
        context,
        url: `${url}?${index}-${visit}`,
        wait: 'complete',
      });
      const commands = times(COMMANDS_EACH / NAVIGATIONS_EACH, (i) =>
        client.send('script.evaluate', {
          expression: i % 2 ? `({ i: ${i} })` : 'document.body',
          target: { context },
          awaitPromise: false,
          resultOwnership: i % 5 ? 'none' : 'root',
        }),
      );
      (await Promise.all(commands)).forEach(resultOf);
    }
    if (index % 2) await client.send('session.end', {});
  });
}

/** Playwright on the CDP endpoint, with a page, a route, a binding and handles. It closes only the page. */
async function busyCdpClient(tabwire: Tabwire, url: string): Promise<void> {
  const browser = await chromium.connectOverCDP(cdpUrlOf(tabwire));
  try {
    const page = await (browser.contexts()[0] as BrowserContext).newPage();
    await page.route('**/never', (route) => route.abort());
    await page.exposeFunction('twice', (n: number) => 2 * n);
    await page.goto(url);
    await Promise.all(times(10, () => page.evaluateHandle('document.body')));
    assert.equal(await page.evaluate('twice(21)'), 42);
    await page.close();
  } finally {
    await browser.close();
  }
}

export async function leaks(cleanup: Cleanup, server: Server, scale: number): Promise<Finding[]> {
  const tabwire = await startProbed(cleanup);
  const url = server.page('<title>Page</title><p>Text');
  let index = 0;
  const after = async (sessions: number): Promise<{ relay: number; worker: number; attached: number }> => {
    for (const last = index + sessions; index < last; index++) {
      await busySession(tabwire, url, index);
      if (index % SESSIONS_PER_CDP_CLIENT === 0) await busyCdpClient(tabwire, url);
    }
    // What is still attached when the wait ends is the finding.
    await until(async () => !(await tabwire.chrome.attachedTabs()).length).catch((error) =>
      console.error(error.message),
    );
    return {
      attached: (await tabwire.chrome.attachedTabs()).length,
      relay: (await tabwire.relayMemory(true)).heapUsed,
      worker: await tabwire.workerHeap(true),
    };
  };
  const sessions = scaled(SESSIONS, scale);
  const warm = await after(scaled(WARM_UP_SESSIONS, scale));
  const worn = await after(sessions);
  const load = `${figure(sessions)} sessions, ${figure(sessions * NAVIGATIONS_EACH)} navigations, ${figure(sessions * COMMANDS_EACH)} commands, ${figure(Math.ceil(sessions / SESSIONS_PER_CDP_CLIENT))} Playwright clients`;
  const heaps = (['relay', 'worker'] as const).map((part) => {
    const rise = worn[part] / warm[part] - 1;
    return {
      check: `The ${part}'s heap after ${load}`,
      measured: `${figure(warm[part] / MB)} to ${figure(worn[part] / MB)} MB (${(rise * 100).toFixed(1)}%)`,
      limit: `${MOST_HEAP_GROWTH * 100}%`,
      met: rise <= MOST_HEAP_GROWTH,
    };
  });
  return [
    ...heaps,
    { check: 'Attachments left', measured: `${worn.attached}`, limit: '0', met: !worn.attached },
  ];
}

export async function idle(cleanup: Cleanup, server: Server, scale: number): Promise<Finding[]> {
  const tabwire = await startTabwire(cleanup);
  await Cleanup.around(async (cleanup) =>
    openTab(cleanup, (await openSession(cleanup, tabwire)).client, server),
  );
  const seconds = scaled(10, scale);
  await sleep(seconds * 1000);
  const bytes = Number(execFileSync('ps', ['-o', 'rss=', '-p', `${tabwire.relay.child.pid}`])) * 1024;
  return [
    {
      check: `The relay's resident memory, ${seconds} s after a session`,
      measured: `${figure(bytes / MB)} MB`,
      limit: `${MOST_IDLE_BYTES / MB} MB`,
      met: bytes < MOST_IDLE_BYTES,
    },
  ];
}
