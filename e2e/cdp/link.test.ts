/** What the CDP endpoint adds where the relay has the browser link. */
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useLinkedBrowser } from '../extras/helpers.ts';
import { until } from '../harness/index.ts';
import { startRelay } from '../harness/relay.ts';
import { connectCdp, connectPlaywright } from './support.ts';

describe("in the user's Chrome", () => {
  const t = useLinkedBrowser();

  test('Playwright gets contexts of its own, with held popups, downloads and coverage, which go with it', async () => {
    const { browser } = await connectPlaywright(t);
    const context = await browser.newContext({
      viewport: { width: 500, height: 400 },
      permissions: ['geolocation'],
      ignoreHTTPSErrors: true,
    });
    await context.addInitScript('window.early = "early"');
    await context.route('**/popup', (route) =>
      route.fulfill({ contentType: 'text/html', body: '<script>document.title = early</script>' }),
    );
    const page = await context.newPage();
    await page.coverage.startJSCoverage();
    const file = t.server.page('content', { type: 'application/octet-stream' });
    const url = t.server.page(`<a href="${file}">Get</a><script>document.cookie = "inside=1"</script>`);
    await page.goto(url);
    expect((await page.coverage.stopJSCoverage()).map((script) => script.url)).toEqual([url]);
    expect(
      await page.evaluate(
        'navigator.permissions.query({ name: "geolocation" }).then(({ state }) => [state, innerWidth])',
      ),
    ).toEqual(['granted', 500]);
    const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate('void open("/popup")')]);
    await popup.waitForLoadState();
    expect(await popup.title()).toBe('early');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('a')]);
    expect(readFileSync(await download.path(), 'utf8')).toBe('content');

    expect([(await context.cookies()).length, await browser.contexts()[0].cookies()]).toEqual([1, []]);
    await context.clearCookies();
    expect(await context.cookies()).toEqual([]);
    await browser.close();
    await until(async () => (await t.chrome.cdp('Target.getBrowserContexts')).browserContextIds.length === 0);
  });

  test("a trace has the browser's events too", async () => {
    const { browser, context } = await connectPlaywright(t);
    const page = await context.newPage();
    await browser.startTracing(page);
    await page.goto(t.server.page());
    const { traceEvents } = JSON.parse(String(await browser.stopTracing()));
    expect(traceEvents.map(({ name }) => name)).toContain('TracingStartedInBrowser');
  });

  test('the link takes commands for the browser, but none that names a target', async () => {
    const client = await connectCdp(t);
    expect((await client.send('SystemInfo.getProcessInfo')).processInfo.length).toBeGreaterThan(1);
    const { targetId } = await t.chrome.findWorker();
    await expect(client.send('Target.attachToTarget', { targetId, flatten: true })).rejects.toThrow(
      /No target/,
    );
    await expect(client.send('Browser.crash')).rejects.toThrow(/user's own Chrome/);
    await expect(client.send('Storage.clearCookies')).rejects.toThrow(/--allow-clearing-profile/);
    expect(await client.pages()).toEqual([]);
  });
});

test('under --launch a client gets a Chrome of its own, whose cookies it may clear', async () => {
  const relay = await startRelay({ args: ['--launch', '--headless'] });
  onTestFinished(() => relay.stop());
  const { browser, context } = await connectPlaywright({ relay });
  const [page] = context.pages();
  await page.goto('data:text/html,<title>Launched</title>');
  expect(await page.title()).toBe('Launched');
  await context.addCookies([{ name: 'a', value: '1', url: 'http://localhost/' }]);
  await context.clearCookies();
  expect(await context.cookies()).toEqual([]);
  await browser.close();
  await until(
    async () =>
      (await (await fetch(`${relay.httpUrl}/status`)).json()).value['tabwire:relay'].browsers.length === 0,
  );
});
