/** A first script for each client. The tests run them as they stand. */
export interface Snippet {
  client: string;
  /** Its npm package. */
  needs: string;
  code: string;
}

const ADDRESSES = "import { addresses } from 'tabwire';";

export const SNIPPETS: Snippet[] = [
  {
    client: 'Puppeteer',
    needs: 'puppeteer-core',
    code: `import puppeteer from 'puppeteer-core';
${ADDRESSES}

const browser = await puppeteer.connect({
  browserWSEndpoint: (await addresses()).bidi,
  protocol: 'webDriverBiDi',
  defaultViewport: null,
});
const page = await browser.newPage();
await page.goto('https://example.com/');
console.log(await page.title());
await browser.disconnect();`,
  },
  {
    client: 'Playwright',
    needs: 'playwright-core',
    code: `import { chromium } from 'playwright-core';
${ADDRESSES}

const browser = await chromium.connectOverCDP((await addresses()).cdp);
const page = await browser.contexts()[0].newPage();
await page.goto('https://example.com/');
console.log(await page.title());
await browser.close();`,
  },
  {
    client: 'Selenium',
    needs: 'selenium-webdriver',
    code: `import { Builder } from 'selenium-webdriver';
${ADDRESSES}

const { http } = await addresses();
const driver = await new Builder().usingServer(http).forBrowser('chrome').build();
await driver.get('https://example.com/');
console.log(await driver.getTitle());
await driver.quit();`,
  },
  {
    client: 'WebdriverIO',
    needs: 'webdriverio',
    code: `import { remote } from 'webdriverio';
${ADDRESSES}

const { hostname, port, pathname } = new URL((await addresses()).http);
const browser = await remote({
  hostname,
  port: Number(port),
  path: pathname,
  capabilities: { browserName: 'chrome' },
  logLevel: 'warn',
});
await browser.url('https://example.com/');
console.log(await browser.getTitle());
await browser.deleteSession();`,
  },
];
