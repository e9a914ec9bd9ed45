import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { PNG } from 'pngjs';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startChrome } from './harness/chrome.ts';
import { removeFolder, temporaryFolder, until } from './harness/processes.ts';
import { startRelay } from './harness/relay.ts';
import { startServer } from './harness/server.ts';

const profile = temporaryFolder('lasting');
let server;
let relay;
let chrome;
let inbox;
/** The user's page says, again and again, whether a debugger that has shrunk its viewport is still there. */
let width;

beforeAll(async () => {
  server = await startServer();
  relay = await startRelay();
  const signIn = server.page('', {
    headers: { 'set-cookie': 'user=ada; Max-Age=3600; HttpOnly; SameSite=Strict' },
  });
  const signedIn = server.held();
  const first = server.page(`<iframe src="${signIn}" onload="fetch('${signedIn.url}')"></iframe>`);
  const earlier = await startChrome({ home: relay.home, profile, urls: [first] });
  await signedIn.reached;
  // A proper quit writes the cookie to the profile.
  await Promise.all([
    earlier.cdp('Browser.close').catch(() => {}),
    until(() => earlier.child.exitCode !== null),
  ]);
  await earlier.stop();

  const beat = server.route((request, response) => {
    width = Number(request.url.split('?')[1]);
    response.end();
  });
  const heartbeat = `<script>setInterval(() => fetch('${beat}?' + innerWidth), 250)</script>`;
  server.route(
    ({ headers }, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html>${heartbeat}
        <body style="background: rgb(0, 128, 0)"><h1>${headers.cookie}</h1><input>
        <button onclick="console.log('sent', document.querySelector('input').value)">Send</button>`),
    { path: '/account' },
  );
  inbox = server.page(`<title>Inbox</title>${heartbeat}`);
  chrome = await startChrome({ home: relay.home, profile, urls: [inbox], backDoor: false });
  await until(() => width);
});

afterAll(async () => {
  await Promise.all([chrome?.stop(), relay?.stop(), server?.stop()]);
  removeFolder(profile);
});

const connect = () =>
  puppeteer.connect({ browserWSEndpoint: relay.url, protocol: 'webDriverBiDi', defaultViewport: null });

test("Puppeteer drives the user's signed-in Chrome, which has no debugging port, and leaves it as it was", async () => {
  const naturalWidth = width;
  const browser = await connect();
  const pages = await browser.pages();
  expect(pages.map((page) => page.url())).toEqual([inbox]);
  const [page] = pages;
  expect(await page.title()).toBe('Inbox');

  expect((await page.goto(server.url('/account'))).status()).toBe(200);
  expect(await page.$eval('h1', (heading) => heading.textContent)).toBe('user=ada');
  const logged = new Promise((resolve) => page.once('console', resolve));
  await page.type('input', 'Hello, Zoë!');
  await page.click('button');
  expect((await logged).text()).toBe('sent Hello, Zoë!');

  await page.setViewport({ width: 321, height: 240 });
  const picture = PNG.sync.read(Buffer.from(await page.screenshot()));
  expect([picture.width, picture.height, ...picture.data.subarray(0, 3)]).toEqual([321, 240, 0, 128, 0]);
  await until(() => width === 321);

  const tab = await browser.newPage();
  await tab.goto(server.page('<title>One</title>'));
  await tab.goto(server.page('<title>Two</title>'));
  await tab.goBack();
  expect(await tab.title()).toBe('One');
  expect(await browser.pages()).toHaveLength(2);
  await tab.close();
  expect(await browser.pages()).toHaveLength(1);

  await browser.disconnect();
  await until(() => width === naturalWidth);
  expect(chrome.child.exitCode).toBe(null);
});

test('disconnect() and close() leave Chrome open with no debugger attached', async () => {
  await chrome.stop();
  // To see attachments the test needs a port of its own.
  chrome = await startChrome({ home: relay.home, profile, urls: [inbox] });
  for (const leave of ['disconnect', 'close']) {
    const browser = await connect();
    await until(async () => (await chrome.attachedTabs()).includes(inbox));
    await browser[leave]();
    await until(async () => (await chrome.attachedTabs()).length === 0);
  }
});

test("the README's example runs as it stands", async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'));
  expect(example).toBe(readFileSync('examples/puppeteer.mjs', 'utf8'));
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/puppeteer.mjs', relay.url]);
  expect(stdout).toContain(inbox);
  expect(stdout).toContain('Hello from Tabwire');
});
