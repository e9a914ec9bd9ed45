/** A navigation that an extension starts counts as that of a page of the extension, unless Tabwire sees to it. */

import { describe, expect, test } from 'vitest';
import { rawCdp } from '../extras/helpers.ts';
import { startChrome } from '../harness/chrome.ts';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { openPanel } from '../harness/panel.ts';
import { startRelay } from '../harness/relay.ts';

const t = useBrowser();
const viaCdp = async (url, context = t.context) => (await rawCdp(t, context))('Page.navigate', { url });

describe.each([
  ['browsingContext.navigate', (url, context) => t.navigate(url, context)],
  ['raw CDP', viaCdp],
])('by %s', (_, go) => {
  test.each([
    ['a new tab', async () => t.context, 'about:blank'],
    [
      'about:blank after a page',
      () =>
        t
          .open()
          .then(() => t.navigate('about:blank'))
          .then(() => t.context),
      'about:blank',
    ],
    [
      'an empty frame',
      () => t.open('<iframe></iframe>').then(async () => (await t.frames())[0]),
      'about:blank',
    ],
    ['a data: URL', () => t.navigate('data:text/html,x').then(() => t.context), 'data:text/html,x'],
  ])('a fragment of %s is a fragment navigation', async (what, setUp, url) => {
    const context = await setUp();
    // Raw CDP needs to be told of a frame that has no target of its own.
    const navigate =
      go === viaCdp && /frame/.test(what)
        ? async (to) => (await rawCdp(t))('Page.navigate', { url: to, frameId: context })
        : (to) => go(to, context);
    const origin = await t.evaluate('((window.same = true), origin)', context);
    await t.waitForEvents(
      [{ event: 'browsingContext.fragmentNavigated', where: (event) => event.url === `${url}#x` }],
      () => navigate(`${url}#x`),
    );
    expect(await t.evaluate('[location.href, origin, window.same]', context)).toEqual([
      `${url}#x`,
      origin,
      true,
    ]);
    expect(origin).not.toMatch(/^chrome-extension/);
  });
});

test("no document gets Tabwire's origin or process", async () => {
  const { targetId } = await openPanel(t.chrome);
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
  const own = (await t.chrome.cdp('Runtime.getIsolateId', {}, sessionId)).id;
  async function expectForeign(context) {
    expect(await t.evaluate('origin', context)).not.toMatch(/^chrome-extension/);
    expect((await (await rawCdp(t, context))('Runtime.getIsolateId')).id).not.toBe(own);
  }
  await expectForeign(t.context);
  await t.send('browsingContext.reload', { context: t.context, wait: 'complete' });
  await expectForeign(t.context);
  for (const url of ['about:blank#x', 'about:blank?x', 'data:text/html,x']) {
    await t.open('<iframe src=/frame></iframe>');
    for (const context of [(await t.frames())[0], t.context]) {
      await t.navigate(url, context);
      await expectForeign(context);
    }
    await t.send('browsingContext.reload', { context: t.context, wait: 'complete' });
    await expectForeign(t.context);
  }
});

test('a srcdoc frame with a fragment is refused, and a page that makes one is let go of unharmed', async () => {
  const url = await t.open('<iframe srcdoc=x></iframe><script>kept = true</script>');
  const [frame] = await t.frames();
  await expectError(t.navigate('about:srcdoc#x', frame), 'unsupported operation', /srcdoc/);
  await t.evaluate('void setTimeout(() => (location.hash = "x"))', frame);
  await until(() => t.evaluate('0').catch(({ code }) => code === 'unsupported operation'));
  expect(await t.chrome.attachedTabs()).not.toContain(url);
  expect(await t.chrome.inTarget(t.context, () => [location.href, window.kept])).toEqual([url, true]);
  expect((await t.navigate(url)).url).toBe(url);
});

test('the pages that Chrome starts with are loaded, once', async () => {
  const relay = await startRelay();
  const url = t.server.page('<title>Loaded</title>');
  const chrome = await startChrome({ home: relay.home, urls: [url] });
  try {
    await chrome.findTarget(({ title }) => title === 'Loaded');
    await chrome.inWorker(() => globalThis.chrome.tabs.query({}));
    expect(t.server.requestsFor(url)).toHaveLength(1);
  } finally {
    await Promise.all([chrome.stop(), relay.stop()]);
  }
});
