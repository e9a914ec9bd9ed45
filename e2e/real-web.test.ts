/** What real sites do, in the user's own Chrome without the link. */

import puppeteer from 'puppeteer-core';
import { describe, expect, test } from 'vitest';
import { remote } from 'webdriverio';
import { useLinkedBrowser } from './extras/helpers.ts';
import { expectError, until, useBrowser } from './harness/index.ts';
import { PDF } from './harness/messy.ts';
import { startUntrustedServer } from './harness/tls.ts';

const t = useBrowser();
const traverse = (delta) => t.send('browsingContext.traverseHistory', { context: t.context, delta });

/** A tab that the user opens, by its context id. */
async function usersTab(url) {
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url });
  return targetId;
}

describe('a prerendered page', () => {
  async function prerender() {
    const [ready, shown, cue] = [t.server.held(), t.server.held(), t.server.held()];
    const next =
      t.server.page(`<iframe srcdoc=x></iframe><script>early = document.prerendering; fetch('${ready.url}');
      document.addEventListener('prerenderingchange', () => fetch('${shown.url}'))</script>`);
    const context = await usersTab(
      t.server.page(`<script type=speculationrules>{"prerender": [{"urls": ["${next}"]}]}</script>
        <script>fetch('${cue.url}').then(() => (location = '${next}'))</script>`),
    );
    await ready.reached;
    return { context, next, show: () => Promise.all([cue.release(), shown.reached]) };
  }

  async function expectWorking(context, next) {
    expect(await t.evaluate('[location.href, early]', context)).toEqual([next, true]);
    expect(await t.remote('window', context)).toMatchObject({ value: { context } });
    expect(await t.frames(context)).toHaveLength(1);
    const url = t.server.page();
    expect((await t.navigate(url, context)).url).toBe(url);
    expect(await t.evaluate('location.href', context)).toBe(url);
  }

  test('that was swapped in before the tab was attached works', async () => {
    const { context, next, show } = await prerender();
    await show();
    await expectWorking(context, next);
  });

  test('that is swapped in under a session loads, and works', async () => {
    const { context, next, show } = await prerender();
    await t.evaluate('1', context);
    await t.waitForEvents([{ event: 'browsingContext.load', where: ({ url }) => url === next }], show, {
      contexts: [context],
    });
    await expectWorking(context, next);
  });
});

test('a certificate warning fails its navigation, is let go of, and can be left', async () => {
  const untrusted = await startUntrustedServer();
  try {
    // With this every request is paused, which would hang in a tab that takes no commands.
    await t.send('session.subscribe', { events: ['network'] });
    await expectError(t.navigate(untrusted.url), 'unknown error', /ERR_CERT_/);
    await until(async () => !(await t.chrome.attachedTabs()).includes(untrusted.url));
    await expectError(t.evaluate('1'), 'unsupported operation', /certificate warning/);
    expect((await t.chromeTab(t.context)).url).toBe(untrusted.url);
    const url = await t.open();
    expect(await t.evaluate('location.href')).toBe(url);
    await expectError(t.navigate(untrusted.url), 'unknown error', /ERR_CERT_/);
    expect((await t.navigate(url)).url).toBe(url);
  } finally {
    await untrusted.stop();
  }
});

const sessionRules = () => t.chrome.inWorker(() => chrome.declarativeNetRequest.getSessionRules());

test("servers see a navigation as the user's own, and the page's as the page's", async () => {
  const site = (url) => t.server.requestsFor(url).map(({ headers }) => headers['sec-fetch-site']);
  const [image, link] = [t.server.page(), t.server.page('', { host: '127.0.0.1' })];
  const end = t.server.page(`<img src="${image}">`);
  const start = t.server.route((_, response) => response.writeHead(302, { location: end }).end());
  await t.navigate(start);
  await t.waitForEvents([{ event: 'browsingContext.load' }], () => t.evaluate(`void (location = '${link}')`));
  const insecure = await t.open('', { host: 'a.test' });
  expect([start, end, image, link, insecure].map(site)).toEqual([
    ['none'],
    ['none'],
    ['same-origin'],
    ['cross-site'],
    [undefined],
  ]);
  expect(t.server.requestsFor(end)[0].headers['sec-fetch-user']).toBe('?1');
});

test("they see a later session's reload as the user's own too", async () => {
  const url = await t.open();
  await t.send('session.end');
  await until(async () => !(await sessionRules()).length);
  await (await t.connect()).send('browsingContext.reload', { context: t.context, wait: 'complete' });
  expect(t.server.requestsFor(url).map(({ headers }) => headers['sec-fetch-site'])).toEqual(['none', 'none']);
});

test("the user's tab keeps its back-forward cache while a client goes on navigating", async () => {
  const travel = async () => {
    for (const url of [t.server.page(''), 'about:blank', t.server.page(''), 'data:text/html,x'])
      await t.navigate(url);
  };
  await travel();

  const second = t.server.page('<title>second</title>', { host: 'b.test' });
  const first = t.server.page(
    `<script>onpageshow = ({ persisted }) => {
      if (sessionStorage.seen) return (document.title = 'restored: ' + persisted);
      sessionStorage.seen = true;
      setTimeout(() => (location = '${second}'));
    }</script>`,
    { host: 'a.test' },
  );
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url: first });
  const title = async () => (await t.chrome.cdp('Target.getTargetInfo', { targetId })).targetInfo.title;
  await until(async () => (await title()) === 'second');
  await travel();
  await t.chrome.inTarget(targetId, () => void setTimeout(() => history.back()));
  await until(async () => (await title()).startsWith('restored'));
  expect(await title()).toBe('restored: true');
});

test('the rules for data: URLs do not pile up, and serve many tabs at once', async () => {
  const tabs = [t.context, await t.newTab(), await t.newTab()];
  for (const round of ['a', 'b', 'c']) {
    await Promise.all(tabs.map((tab, index) => t.navigate(`data:text/html,${round}${index % 2}`, tab)));
    const texts = await Promise.all(tabs.map((tab) => t.evaluate('document.body.textContent', tab)));
    expect(texts).toEqual([`${round}0`, `${round}1`, `${round}0`]);
  }
  expect((await sessionRules()).length).toBeLessThanOrEqual(2);
});

test.each(['tab', 'frame'])('about:blank in a %s inherits nothing of the last page', async (what) => {
  const strict = t.server.page('', { headers: { 'content-security-policy': "script-src 'none'" } });
  await (what === 'tab' ? t.navigate(strict) : t.open(`<iframe src="${strict}"></iframe>`));
  const context = what === 'tab' ? t.context : (await t.frames())[0];
  await t.send('script.addPreloadScript', { functionDeclaration: '() => console.log(location.href)' });
  const events = await t.record(['log', 'network'], () => t.navigate('about:blank', context));
  expect(events.map(({ params }) => params.text)).toEqual(['about:blank']);
  await t.evaluate(
    `(document.open(), document.write('<script>ran = true</script>'), document.close())`,
    context,
  );
  expect(await t.evaluate('[window.ran, origin, document.baseURI, document.referrer]', context)).toEqual([
    true,
    'null',
    'about:blank',
    '',
  ]);
});

test('the page that about:blank is reached by never shows', async () => {
  for (let round = 0; round < 5; round++) {
    await t.open();
    const events = await t.record('browsingContext', () => t.navigate('about:blank'), {
      contexts: [t.context],
    });
    expect(new Set(events.map(({ params }) => params.url).slice(1))).toEqual(new Set(['about:blank']));
  }
});

test('a data: URL takes its place in the history, in the same tab', async () => {
  const url = await t.open();
  const { id } = await t.chromeTab(t.context);
  const data = 'data:text/html,x';
  const events = await t.record('network', () => t.navigate(data));
  expect(events.map(({ method, params }) => [method, params.request.url, params.redirectCount])).toEqual(
    ['beforeRequestSent', 'responseStarted', 'responseCompleted'].map((name) => [`network.${name}`, data, 0]),
  );
  await t.navigate(data);
  await traverse(-1);
  expect(await t.evaluate('location.href')).toBe(url);
  await traverse(1);
  expect(await t.evaluate('document.body.textContent')).toBe('x');
  expect((await t.chromeTab(t.context)).id).toBe(id);
});

test.each([
  ['a 204', { status: 204 }],
  ['a download', { type: 'application/octet-stream' }],
])("a page whose own navigation ends in %s lets Puppeteer's goto return", async (_, response) => {
  await t.chrome.cdp('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: t.chrome.profile });
  const url = t.server.page(`<script>location = '${t.server.page('', response)}'</script>`);
  const browser = await puppeteer.connect({ browserWSEndpoint: t.relay.url, protocol: 'webDriverBiDi' });
  try {
    const page = await browser.newPage();
    await page.goto(url, { timeout: 15_000 });
    expect(await page.evaluate(() => location.href)).toBe(url);
  } finally {
    await browser.disconnect();
  }
});

test("a PDF has none of its viewer's frames, in a tab or in a frame", async () => {
  const pdf = t.server.page(PDF, { type: 'application/pdf' });
  const viewers = async (count) =>
    (await t.chrome.cdp('Target.getTargets')).targetInfos.filter(({ url }) => url.endsWith('/index.html'))
      .length >= count;
  const created = await t.record('browsingContext.contextCreated', async () => {
    await t.navigate(pdf);
    await until(() => viewers(1));
  });
  expect(created.filter(({ params }) => params.parent)).toEqual([]);
  expect(await t.frames()).toEqual([]);
  const other = await usersTab(t.server.page(`<iframe src="${pdf}"></iframe>`));
  await until(() => viewers(2));
  const [frame] = await t.frames(other);
  expect(await t.frames(frame)).toEqual([]);
});

test('WebdriverIO leaves open a dialog in a tab that it never touched, and can still answer it', async () => {
  const { hostname, port, pathname } = new URL(t.relay.httpUrl);
  const capabilities = { browserName: 'chrome' };
  const wdio = await remote({
    hostname,
    port: Number(port),
    path: pathname,
    capabilities,
    logLevel: 'silent',
  });
  try {
    const [cue, outcome] = [t.server.held(), t.server.held()];
    const context = await usersTab(
      t.server.page(`<script>fetch('${cue.url}').then(() => fetch('${outcome.url}?' + confirm()))</script>`),
    );
    await cue.reached;
    await until(async () =>
      (await wdio.browsingContextGetTree({})).contexts.some((info) => info.context === context),
    );
    await t.waitForEvents([{ event: 'browsingContext.userPromptOpened' }], cue.release);
    // Had it heard of the dialog, its dismissal would have gone out before the second of these.
    for (const _ of [1, 2]) await wdio.browsingContextGetTree({ maxDepth: 0 });
    await wdio.browsingContextHandleUserPrompt({ context, accept: true });
    expect((await outcome.reached).url).toMatch(/\?true$/);
  } finally {
    await wdio.deleteSession();
  }
});

describe('with the link, which nothing has needed yet', () => {
  const t = useLinkedBrowser();

  test('a challenge to the first request of a popup is intercepted', async () => {
    const url = t.server.route(({ headers }, response) =>
      headers.authorization
        ? response.end('in')
        : response.writeHead(401, { 'www-authenticate': 'Basic realm=x' }).end(),
    );
    await t.send('network.addIntercept', { phases: ['authRequired'] });
    await t.send('session.subscribe', { events: ['network.authRequired'] });
    await t.open(`<a id=link href="${url}" target=_blank></a>`);
    const [[{ request, context, isBlocked }]] = await t.waitForEvents(
      [{ event: 'network.authRequired' }],
      () => t.evaluate('link.click()', t.context, { userActivation: true }),
    );
    expect([isBlocked, context === t.context]).toEqual([true, false]);
    const credentials = { type: 'password', username: 'a', password: 'b' };
    await t.waitForEvents([{ event: 'browsingContext.load', where: (load) => load.url === url }], () =>
      t.send('network.continueWithAuth', {
        request: request.request,
        action: 'provideCredentials',
        credentials,
      }),
    );
    expect(await t.evaluate('document.body.textContent', context)).toBe('in');
  });
});
