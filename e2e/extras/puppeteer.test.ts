import puppeteer from 'puppeteer-core';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { enableCdp } from '../../shared/client/puppeteer.ts';
import { useBrowser } from '../harness/index.ts';

const t = useBrowser();
let browser;
let page;

/** The page was open before Puppeteer connected, as the user's tabs are. */
beforeEach(async () => {
  const url = await t.open(
    '<style>h1 { color: red } h2 { color: blue } /*# sourceURL=a.css */</style><h1>A</h1>',
  );
  browser = await puppeteer.connect({
    browserWSEndpoint: t.relay.url,
    protocol: 'webDriverBiDi',
    defaultViewport: null,
  });
  page = (await browser.pages()).find((each) => each.url() === url);
});
afterEach(() => browser.disconnect());

test('a tab that was open before gets CDP sessions, with their events', async () => {
  await expect(page.createCDPSession()).rejects.toThrow();
  await enableCdp(browser);
  await enableCdp(browser);
  const cdp = await page.createCDPSession();
  await cdp.send('Runtime.enable');
  const logged = new Promise((resolve) => cdp.on('Runtime.consoleAPICalled', resolve));
  await cdp.send('Runtime.evaluate', { expression: 'console.log(document.body.textContent)' });
  expect((await logged).args[0].value).toBe('A');
  await cdp.detach();
  await expect(cdp.send('Runtime.enable')).rejects.toThrow(/closed/);
});

test('CSS coverage and media emulation need no link, and JavaScript coverage says that it does', async () => {
  await enableCdp(browser);
  await page.coverage.startCSSCoverage();
  expect(await page.coverage.stopCSSCoverage()).toMatchObject([
    { url: 'a.css', ranges: [{ start: 0, end: 17 }] },
  ]);
  await page.emulateMediaType('print');
  expect(await t.evaluate('matchMedia("print").matches')).toBe(true);
  await expect(page.coverage.startJSCoverage()).rejects.toThrow(/needs the browser link/);
});

test('what is not a BiDi browser of Puppeteer is refused', async () => {
  await expect(enableCdp(page)).rejects.toThrow(/puppeteer.connect/);
});
