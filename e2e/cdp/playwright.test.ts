/** Playwright, unmodified, in the user's own Chrome without the link. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, expect, test } from 'vitest';
import { until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { connectPlaywright, usersTab } from './support.ts';

const folder = temporaryFolder('playwright');
afterAll(() => removeFolder(folder));
// Chrome saves downloads in the home folder.
const t = useBrowser({ session: false, chrome: { env: { HOME: folder } } });

async function open(html = '', options = {}) {
  const { context, browser } = await connectPlaywright(t);
  const page = await context.newPage();
  await page.goto(t.server.page(html, options));
  return { browser, context, page };
}

test('connects by the http: address, and sees none of the tabs that the user has open', async () => {
  await usersTab(t);
  const browser = await chromium.connectOverCDP(t.relay.httpUrl);
  expect(browser.contexts()[0].pages()).toEqual([]);
  expect(browser.version()).toMatch(/^\d+\.\d+\.\d+\.\d+$/);
  await expect(browser.newContext()).rejects.toThrow(/needs the browser link/);
  await browser.close();
});

test('works locators, cross-site frames, workers and popups, with its scripts first in each frame', async () => {
  const script = t.server.page('self.answer = 42', { type: 'text/javascript' });
  const frame = t.server.page('<button onclick="textContent = window.early">Inner</button>', {
    host: 'b.test',
  });
  const { page, context } = await open();
  await context.addInitScript('window.early = "early"');
  await page.exposeFunction('double', (n) => 2 * n);
  const worker = page.waitForEvent('worker');
  await page.goto(
    t.server.page(`<a href="${t.server.page('<title>Popup</title>')}" target=_blank>Open</a>
      <iframe src="${frame}"></iframe><script>new Worker("${script}")</script>`),
  );
  const button = page.frameLocator('iframe').getByRole('button');
  await button.click();
  expect(await button.textContent()).toBe('early');
  expect(await (await worker).evaluate('answer')).toBe(42);
  expect(await page.frames()[1].evaluate('double(4)')).toBe(8);

  const [popup] = await Promise.all([page.waitForEvent('popup'), page.getByText('Open').click()]);
  await popup.waitForLoadState();
  expect([await popup.title(), await popup.opener()]).toEqual(['Popup', page]);
  await Promise.all([popup.waitForEvent('close'), popup.close()]);
  const [blank] = await Promise.all([page.waitForEvent('popup'), page.evaluate('void open()')]);
  expect(await blank.evaluate('opener.early')).toBe('early');
});

test('routes requests: fulfils, changes and aborts, and reads bodies', async () => {
  const real = t.server.page('real', { type: 'text/plain' });
  const { page } = await open();
  await page.evaluate('document.cookie = "kept=1"');
  await page.route('**/made-up', (route) =>
    route.fulfill({ status: 201, json: { from: route.request().postData() } }),
  );
  await page.route('**/gone', (route) => route.abort('namenotresolved'));
  await page.route(real, (route) => route.continue({ headers: { 'x-added': 'yes' } }));
  const long = 'x'.repeat(100_000);
  expect(
    await page.evaluate((body) => fetch('/made-up', { method: 'POST', body }).then((r) => r.json()), long),
  ).toEqual({ from: long });
  const [failed] = await Promise.all([
    page.waitForEvent('requestfailed'),
    page.evaluate('fetch("/gone").catch(() => {})'),
  ]);
  expect(failed.failure().errorText).toBe('net::ERR_NAME_NOT_RESOLVED');
  expect(await (await page.goto(real)).text()).toBe('real');
  expect(t.server.requestsFor(real)[0].headers).toMatchObject({ 'x-added': 'yes', cookie: 'kept=1' });
});

test('downloads, uploads, answers dialogs, and reads the objects of console messages', async () => {
  const file = t.server.page('content', {
    type: 'text/plain',
    headers: { 'content-disposition': 'attachment; filename=a.txt' },
  });
  const { page } = await open(`<a href="${file}">Here</a> <a href="${file}" target=_blank>New tab</a>`);
  for (const name of ['Here', 'New tab']) {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText(name).dispatchEvent('click'),
    ]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
      'a.txt',
      'content',
    ]);
  }

  writeFileSync(join(folder, 'up.txt'), 'uploaded');
  await page.goto('about:blank');
  await page.setContent('<input type=file>');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.click('input')]);
  await chooser.setFiles(join(folder, 'up.txt'));
  expect(await page.evaluate('document.querySelector("input").files[0].text()')).toBe('uploaded');

  page.once('dialog', (dialog) => dialog.accept(`${dialog.message()}!`));
  expect(await page.evaluate('prompt("Who")')).toBe('Who!');
  const [message] = await Promise.all([
    page.waitForEvent('console'),
    page.evaluate('console.log({ deep: [1] })'),
  ]);
  expect(await message.args()[0].jsonValue()).toEqual({ deep: [1] });
});

test('takes screenshots, PDFs and traces of a tab in the background', async () => {
  const { page, context, browser } = await open(
    '<body style="background: rgb(0, 128, 0)"><button>Go</button>',
  );
  await usersTab(t);
  await page.setViewportSize({ width: 300, height: 200 });
  await context.tracing.start({ screenshots: true, snapshots: true });
  await browser.startTracing(page);
  await page.click('button');
  const { width, height, data } = PNG.sync.read(await page.screenshot());
  expect([width, height, ...data.subarray(-4)]).toEqual([300, 200, 0, 128, 0, 255]);
  expect(String(await page.pdf())).toMatch(/^%PDF/);
  expect(JSON.parse(String(await browser.stopTracing())).traceEvents.length).toBeGreaterThan(0);
  await context.tracing.stop({ path: join(folder, 'trace.zip') });
  expect(statSync(join(folder, 'trace.zip')).size).toBeGreaterThan(1000);
});

test('keeps its page through data: URLs and the back-forward cache', async () => {
  const { page } = await open('<h1>First</h1>');
  await page.addInitScript('window.early = true');
  await page.goto(t.server.page('<h1>Second</h1>'));
  await page.goBack();
  expect(await page.textContent('h1')).toBe('First');

  await page.goto('data:text/html,<h1>Data</h1><iframe srcdoc="<p>Inner"></iframe>');
  expect([await page.textContent('h1'), await page.evaluate('early')]).toEqual(['Data', true]);
  expect(await page.frameLocator('iframe').locator('p').textContent()).toBe('Inner');
});

test("sets cookies and permissions, but does not clear the user's cookies", async () => {
  const { page, context } = await open();
  await context.addCookies([{ name: 'a', value: '1', url: page.url(), sameSite: 'Strict' }]);
  expect(await page.evaluate('document.cookie')).toContain('a=1');
  await expect(context.clearCookies()).rejects.toThrow(/--allow-clearing-profile/);
  expect(await context.cookies(page.url())).toContainEqual(
    expect.objectContaining({ name: 'a', sameSite: 'Strict', expires: -1 }),
  );

  const state = () => navigator.permissions.query({ name: 'geolocation' }).then(({ state }) => state);
  const mine = await usersTab(t);
  await t.chrome.inTarget(
    mine.targetId,
    (url) => void setTimeout(() => location.assign(url)),
    t.server.page('<title>Secure</title>', { host: '127.0.0.1' }),
  );
  await t.chrome.findTarget(({ title }) => title === 'Secure');
  await context.grantPermissions(['geolocation']);
  expect([await page.evaluate(state), await mine.run(state)]).toEqual(['granted', 'prompt']);
  await context.clearPermissions();
  await until(async () => (await page.evaluate(state)) === 'prompt');
});

test('in the whole scope, leaves the looks and dialogs of a tab alone until it uses it', async () => {
  const mine = await usersTab(t, '<button onclick="textContent = confirm()">Ask</button>');
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', {
    targetId: mine.targetId,
    flatten: true,
  });
  const asUser = (method, params = {}) => t.chrome.cdp(method, params, sessionId);
  await asUser('Page.enable');
  const { context } = await connectPlaywright(t, '/all');
  await until(() => context.pages().some((page) => page.url() === mine.url));
  const page = context.pages().find((each) => each.url() === mine.url);
  const dialogs = [];
  page.on('dialog', (dialog) => dialogs.push(dialog.type()) && dialog.dismiss());
  await page.emulateMedia({ colorScheme: 'dark' });
  const isDark = () => matchMedia('(prefers-color-scheme: dark)').matches;
  expect([await page.title(), await page.evaluate(isDark)]).toEqual(['Mine', false]);

  const answer = asUser('Runtime.evaluate', { expression: 'confirm()' });
  await until(() => asUser('Page.handleJavaScriptDialog', { accept: true }).catch(() => false));
  expect([(await answer).result.value, await page.title(), dialogs]).toEqual([true, 'Mine', []]);

  // In the background, where it gets no animation frames.
  await usersTab(t);
  await page.click('button');
  expect([await page.textContent('button'), await page.evaluate(isDark), dialogs]).toEqual([
    'false',
    true,
    ['confirm'],
  ]);
});

test('in the whole scope, connects beside stuck, sleeping and blocked tabs, and wakes none', async () => {
  const stuck = await usersTab(t);
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', {
    targetId: stuck.targetId,
    flatten: true,
  });
  await t.chrome.cdp('Page.enable', {}, sessionId);
  const closed = t.chrome.cdp('Runtime.evaluate', { expression: 'alert()' }, sessionId);
  const url = t.server.page('<title>Asleep</title>', { host: 'asleep.test' });
  await t.chrome.cdp('Target.createTarget', { url, background: true });
  await t.chrome.cdp('Target.createTarget', { url: 'chrome://version', background: true });
  await t.chrome.findTarget(({ title }) => title === 'Asleep');
  await t.chrome.inWorker(
    async () => void (await chrome.tabs.discard((await chrome.tabs.query({ title: 'Asleep' }))[0].id)),
  );

  const { context } = await connectPlaywright(t, '/all');
  expect(
    context
      .pages()
      .map((page) => page.url())
      .filter((each) => each !== 'about:blank'),
  ).toEqual([]);
  const late = context.waitForEvent('page', (page) => page.url() === stuck.url);
  await t.chrome.cdp('Page.handleJavaScriptDialog', { accept: true }, sessionId);
  await closed;
  expect(await (await late).title()).toBe('Mine');
  expect(t.server.requestsFor(url)).toHaveLength(1);
});
