import assert from 'node:assert/strict';
import { type BrowserContext, chromium, type Page } from 'playwright-core';
import type { Cleanup } from './cleanup.ts';
import { times, trial } from './measure.ts';
import { ARTICLE, FETCHED, FIELDS, FORM_TITLE, formPage, heavyPage, RESOURCES } from './pages.ts';
import { cdpUrlOf, ownSocketOf, startPlainChrome, startTabwire } from './sides.ts';
import type { Suite } from './suite.ts';
import { screenshotTrial } from './workloads.ts';

/** Chromium's own socket is the floor. */
const TARGET = 1.5;

async function openPage(context: BrowserContext, cleanup: Cleanup, url: string): Promise<Page> {
  const page = await context.newPage();
  cleanup.add(() => page.close());
  await page.goto(url);
  return page;
}

export const playwright: Suite<BrowserContext> = {
  title: 'Playwright, over CDP',
  peer: "Chromium's own socket",
  async start(side, cleanup, headed) {
    const browser = await chromium.connectOverCDP(
      side === 'peer'
        ? ownSocketOf(await startPlainChrome(cleanup, headed))
        : cdpUrlOf(await startTabwire(cleanup, [], headed)),
    );
    cleanup.add(() => browser.close());
    return browser.contexts()[0] as BrowserContext;
  },
  rows: {
    'playwright:load': {
      label: `Load a page of ${RESOURCES} uncached resources`,
      target: TARGET,
      repetitions: 15,
      async prepare(context, server, cleanup) {
        const next = heavyPage(server);
        const page = await openPage(context, cleanup, server.page(''));
        return trial({
          run: () => page.goto(next()),
          async check(response) {
            assert.deepEqual([response?.status(), await page.evaluate(FETCHED)], [200, RESOURCES]);
          },
        });
      },
    },

    'playwright:form': {
      label: 'Fill three fields by locator and click',
      target: TARGET,
      repetitions: 20,
      async prepare(context, server, cleanup) {
        const page = await openPage(context, cleanup, formPage(server));
        return trial({
          before: () => page.reload(),
          async run() {
            for (const [id, text] of Object.entries(FIELDS)) await page.locator(`#${id}`).fill(text);
            await page.locator('button').click();
          },
          check: async () => assert.equal(await page.title(), FORM_TITLE),
        });
      },
    },

    'playwright:evaluate': {
      label: '50 evaluates',
      target: TARGET,
      repetitions: 20,
      async prepare(context, server, cleanup) {
        const page = await openPage(context, cleanup, server.page(''));
        return trial({
          async run() {
            const results: number[] = [];
            for (let i = 0; i < 50; i++) results.push(await page.evaluate((n) => n + 1, i));
            return results;
          },
          check: (results) =>
            assert.deepEqual(
              results,
              times(50, (i) => i + 1),
            ),
        });
      },
    },

    'playwright:screenshot': {
      label: 'Screenshot, 800×600',
      target: TARGET,
      repetitions: 20,
      async prepare(context, server, cleanup) {
        const page = await openPage(context, cleanup, server.page(ARTICLE));
        await page.setViewportSize({ width: 800, height: 600 });
        return screenshotTrial(() => page.screenshot());
      },
    },
  },
};
