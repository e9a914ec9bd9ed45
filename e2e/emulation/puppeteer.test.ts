import puppeteer from 'puppeteer-core';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { useBrowser } from '../harness/index.ts';
import { permission } from './pages.ts';

const t = useBrowser({ session: false });
let browser;
let page;

beforeEach(async () => {
  browser = await puppeteer.connect({ browserWSEndpoint: t.relay.url, protocol: 'webDriverBiDi' });
  page = await browser.newPage();
});
afterEach(() => browser.disconnect());

test('Puppeteer sets, reads and deletes cookies', async () => {
  const url = t.server.page('', { headers: { 'set-cookie': 'server=1' } });
  const context = browser.defaultBrowserContext();
  await context.setCookie({ name: 'context', value: '2', domain: 'localhost', httpOnly: true });
  await page.goto(url);
  expect(t.server.requestsFor(url)[0].headers.cookie).toBe('context=2');
  await page.setCookie(
    { name: 'page', value: '3' },
    { name: 'chips', value: '4', secure: true, partitionKey: new URL(url).origin },
  );
  expect(await page.evaluate('document.cookie')).toBe('server=1; page=3; chips=4');

  await page.deleteCookie({ name: 'page' });
  const saved = await context.cookies();
  expect(saved.map(({ name }) => name).sort()).toEqual(['chips', 'context', 'server']);
  await context.deleteCookie(...saved);
  expect(await context.cookies()).toEqual([]);
  await context.setCookie(...saved);
  expect(await context.cookies()).toEqual(expect.arrayContaining(saved));
});

test('Puppeteer emulates a device, a time zone and the lack of scripts', async () => {
  await page.emulate({
    userAgent: 'Phone/1',
    viewport: { width: 390, height: 700, deviceScaleFactor: 3, hasTouch: true },
  });
  await page.emulateTimezone('America/Lima');
  const url = t.server.page('<script>ran = true</script>');
  await page.goto(url);
  expect(t.server.requestsFor(url)[0].headers['user-agent']).toBe('Phone/1');
  expect(
    await page.evaluate(`[innerWidth, devicePixelRatio, navigator.maxTouchPoints, screen.orientation.type,
      new Date().getTimezoneOffset(), ran]`),
  ).toEqual([390, 3, 1, 'portrait-primary', 300, true]);
  await page.setJavaScriptEnabled(false);
  await page.reload();
  expect(await page.evaluate("'ran' in window")).toBe(false);
});

test('Puppeteer grants a permission and sets a position', async () => {
  const url = t.server.page();
  const context = browser.defaultBrowserContext();
  await page.goto(url);
  await context.overridePermissions(url, ['geolocation']);
  await page.setGeolocation({ latitude: 10, longitude: 20 });
  expect(
    await page.evaluate(
      () =>
        new Promise((resolve) =>
          navigator.geolocation.getCurrentPosition(({ coords }) => resolve(coords.longitude)),
        ),
    ),
  ).toBe(20);
  expect(await page.evaluate(permission('camera'))).toBe('denied');
  await context.clearPermissionOverrides();
  expect(await page.evaluate(permission('geolocation'))).toBe('prompt');
});
