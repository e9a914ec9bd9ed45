import assert from 'node:assert/strict';
import { PDFDocument } from 'pdf-lib';
import puppeteer from 'puppeteer-core';
import { until } from '../harness/processes.ts';
import type { Cleanup } from './cleanup.ts';
import { scaled, type Trial, times } from './measure.ts';
import type { Server, Tabwire } from './sides.ts';

/** 100 tabs, with the one that Chrome starts with. */
const MIX = { discarded: 60, frozen: 10, plain: 20, internal: 3, pdf: 3, alert: 2, spinning: 1 };

export interface MessyProfile {
  tabs: number;
  sleeping: number;
  /** How many of the sleeping tabs have run or loaded since they fell asleep. */
  woken(): Promise<number>;
}

/** Runs in `chrome://discards`, whose Freeze button is the one way to freeze a tab as Chrome itself does. */
const FREEZE = `async (urls) => {
  const provider = (await import('chrome://discards/discards.js')).getOrCreateDetailsProvider();
  const { infos } = await provider.getTabDiscardsInfo();
  for (const { id, tabUrl } of infos) if (urls.includes(tabUrl)) provider.freezeById(id);
}`;

export async function makeMessy(
  { chrome: browser }: Tabwire,
  server: Server,
  scale: number,
): Promise<MessyProfile> {
  const allTabs = (): Promise<chrome.tabs.Tab[]> => browser.inWorker(() => chrome.tabs.query({}));
  const everyTab = (urls: string[], holds: (tab: chrome.tabs.Tab) => unknown): Promise<unknown> =>
    until(
      async () =>
        (await allTabs()).filter((tab) => urls.includes(tab.url ?? '') && holds(tab)).length >= urls.length,
      60_000,
    );
  const open = async (urls: string[]): Promise<number[]> => {
    const tabs: chrome.tabs.Tab[] = await browser.inWorker(
      (urls: string[]) => Promise.all(urls.map((url) => chrome.tabs.create({ url, active: false }))),
      urls,
    );
    await everyTab(urls, ({ status }) => status === 'complete');
    return tabs.map(({ id }) => id as number);
  };
  // A site for each kind keeps the blocked tabs out of the others' processes.
  const pages = (kind: keyof typeof MIX, body: string | Buffer, options = {}): string[] =>
    times(scaled(MIX[kind], scale), () => server.page(body, { host: `${kind}.test`, ...options }));

  const discarded = pages('discarded', '<title>Discarded</title>', {
    headers: { 'cache-control': 'no-store' },
  });
  for (let i = 0; i < discarded.length; i += 10) {
    const ids = await open(discarded.slice(i, i + 10));
    await browser.inWorker((ids: number[]) => Promise.all(ids.map((id) => chrome.tabs.discard(id))), ids);
  }
  await everyTab(discarded, (tab) => tab.discarded);

  const frozen = pages('frozen', '<script>document.onresume = () => fetch(location + "?resumed")</script>');
  await open(frozen);
  await open(['chrome://discards/']);
  const discards = await browser.findTarget(({ url }: { url: string }) => url === 'chrome://discards/');
  await browser.inTarget(discards.targetId, FREEZE, frozen);
  await everyTab(frozen, (tab) => tab.frozen);
  await browser.cdp('Target.closeTarget', { targetId: discards.targetId });

  const pdf = await PDFDocument.create();
  pdf.addPage().drawText('A document');
  await open(pages('plain', '<title>Plain</title>'));
  await open(times(scaled(MIX.internal, scale), (i) => `chrome://version/?${i}`));
  await open(pages('pdf', Buffer.from(await pdf.save()), { type: 'application/pdf' }));

  // Only a window's front tab can show an alert. The request says that the page has come as far as its block.
  const blocked = (code: string): string =>
    `<script>onload = () => setTimeout(() => { navigator.sendBeacon(location); ${code} })</script>`;
  for (const url of [...pages('alert', blocked('alert(1)')), ...pages('spinning', blocked('for (;;);'))]) {
    await browser.inWorker((url: string) => chrome.windows.create({ url }), url);
    await until(() => server.requestsFor(url).length > 1);
  }

  const sleeping = [...discarded, ...frozen];
  return {
    tabs: (await allTabs()).length,
    sleeping: sleeping.length,
    async woken() {
      const asleep = (await allTabs()).filter((tab) => tab.discarded || tab.frozen).map(({ url }) => url);
      return sleeping.filter((url) => !asleep.includes(url) || server.requestsFor(url).length > 1).length;
    },
  };
}

export function puppeteerTrial(cleanup: Cleanup, { relay }: Tabwire, server: Server): Trial {
  const url = server.page('<title>Working</title>');
  let leave = async (): Promise<void> => {};
  cleanup.add(() => leave());
  return {
    async run() {
      const browser = await puppeteer.connect({ browserWSEndpoint: relay.url, protocol: 'webDriverBiDi' });
      leave = () => browser.disconnect();
      const page = await browser.newPage();
      await page.goto(url);
      return { page, title: await page.title() };
    },
    async check({ page, title }: { page: { close(): Promise<void> }; title: string }) {
      assert.equal(title, 'Working');
      await page.close();
      await leave();
      return title;
    },
  };
}
