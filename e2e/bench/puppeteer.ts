import assert from 'node:assert/strict';
import { type Browser, connect, type Page } from 'puppeteer-core';
import type { Cleanup } from './cleanup.ts';
import { times, trial } from './measure.ts';
import { CELLS, FETCHED, FIELDS, FORM_TITLE, formPage, heavyPage, RESOURCES, tablePage } from './pages.ts';
import { startDriver, startTabwire } from './sides.ts';
import type { Suite } from './suite.ts';

export async function connectPuppeteer(cleanup: Cleanup, url: string, alwaysMatch = {}): Promise<Browser> {
  const browser = await connect({
    browserWSEndpoint: url,
    protocol: 'webDriverBiDi',
    defaultViewport: null,
    capabilities: { alwaysMatch },
  });
  cleanup.add(() => browser.disconnect());
  return browser;
}

async function openPage(browser: Browser, cleanup: Cleanup, url: string): Promise<Page> {
  const page = await browser.newPage();
  cleanup.add(() => page.close());
  await page.goto(url);
  return page;
}

export const puppeteer: Suite<Browser> = {
  title: 'Puppeteer, over BiDi',
  peer: 'ChromeDriver',
  async start(side, cleanup, headed) {
    if (side === 'tabwire')
      return connectPuppeteer(cleanup, (await startTabwire(cleanup, [], headed)).relay.url);
    const { url, capabilities } = await startDriver(cleanup, headed);
    return connectPuppeteer(cleanup, `${url.replace(/^http/, 'ws')}/session`, capabilities);
  },
  rows: {
    'puppeteer:load': {
      label: `Load a page of ${RESOURCES} uncached resources`,
      target: 0.8,
      repetitions: 15,
      async prepare(browser, server, cleanup) {
        const next = heavyPage(server);
        const page = await openPage(browser, cleanup, server.page(''));
        return trial({
          run: () => page.goto(next()),
          async check(response) {
            assert.deepEqual([response?.status(), await page.evaluate(FETCHED)], [200, RESOURCES]);
          },
        });
      },
    },

    'puppeteer:form': {
      label: 'Fill three fields by locator and click',
      target: 0.7,
      repetitions: 15,
      async prepare(browser, server, cleanup) {
        const page = await openPage(browser, cleanup, formPage(server));
        return trial({
          // A locator types nothing into a field that has its text already.
          before: () => page.reload(),
          async run() {
            for (const [id, text] of Object.entries(FIELDS)) await page.locator(`#${id}`).fill(text);
            await page.locator('button').click();
          },
          check: async () => assert.equal(await page.title(), FORM_TITLE),
        });
      },
    },

    'puppeteer:handles': {
      label: 'Read and dispose 50 handles',
      target: 0.7,
      repetitions: 15,
      async prepare(browser, server, cleanup) {
        const page = await openPage(browser, cleanup, tablePage(server));
        return trial({
          async run() {
            const texts: unknown[] = [];
            for (const cell of await page.$$('td')) {
              texts.push(await cell.evaluate((element) => element.textContent));
              await cell.dispose();
            }
            return texts;
          },
          check: (texts) => assert.deepEqual(texts, CELLS),
        });
      },
    },

    'puppeteer:instances': {
      label: 'Return 2,000 instances of a class',
      target: 0.7,
      repetitions: 15,
      async prepare(browser, server, cleanup) {
        const item =
          'class Item { constructor(id) { this.id = id; this.name = "n" + id; this.at = { x: id } } }';
        const page = await openPage(browser, cleanup, server.page(`<script>${item}</script>`));
        const expected = times(2000, (id) => ({ id, name: `n${id}`, at: { x: id } }));
        return trial({
          run: () => page.evaluate('Array.from({ length: 2000 }, (_, id) => new Item(id))'),
          check: (items) => assert.deepEqual(items, expected),
        });
      },
    },

    'puppeteer:page': {
      label: 'Open, load and close a page',
      target: 1,
      repetitions: 15,
      async prepare(browser, server) {
        const url = server.page('<title>Small</title><p>A small page');
        return trial({
          async run() {
            const page = await browser.newPage();
            const response = await page.goto(url);
            await page.close();
            return [response?.status(), page.isClosed()];
          },
          check: (outcome) => assert.deepEqual(outcome, [200, true]),
        });
      },
    },
  },
};
