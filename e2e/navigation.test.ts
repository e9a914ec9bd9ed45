import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from './harness/index.ts';

const t = useBrowser();
const EVENTS = [
  'navigationStarted',
  'navigationCommitted',
  'domContentLoaded',
  'load',
  'fragmentNavigated',
  'historyUpdated',
  'navigationAborted',
  'navigationFailed',
].map((name) => `browsingContext.${name}`);
const LOADS = ['navigationStarted', 'navigationCommitted', 'domContentLoaded', 'load'];

/** The navigation events of one context during `during`, as `{name, ...params}`. */
async function events(during, context = t.context) {
  const seen = await t.record(EVENTS, during, { contexts: [t.context] });
  return seen
    .filter(({ params }) => params.context === context)
    .map(({ method, params }) => ({ name: method.split('.')[1], ...params }));
}
const names = (list) => list.map(({ name }) => name);
const go = (url, wait, context = t.context) => t.send('browsingContext.navigate', { context, url, wait });
const traverse = (delta, context = t.context) =>
  t.send('browsingContext.traverseHistory', { context, delta });
const reload = (params = {}) =>
  t.send('browsingContext.reload', { context: t.context, wait: 'complete', ...params });

async function expectLoad(url, context = t.context) {
  let result;
  const seen = await events(async () => (result = await go(url, 'complete', context)), context);
  expect(result.url).toBe(url);
  expect(seen).toMatchObject(LOADS.map((name) => ({ name, navigation: result.navigation, url })));
  expect(await t.evaluate('location.href', context)).toBe(url);
}

describe('navigate', () => {
  test('reports each stage under one id before it answers, across process swaps', async () => {
    for (const host of ['a.test', 'b.test']) await expectLoad(t.server.page('', { host }));
    await expectLoad('about:blank');
  });

  test('does the same for a frame that leaves its process and comes back', async () => {
    await t.open('<iframe></iframe>', { host: 'a.test' });
    const [frame] = await t.frames();
    for (const host of ['a.test', 'b.test', 'c.test', 'a.test'])
      await expectLoad(t.server.page('', { host }), frame);
    await expectLoad('data:text/html,frame', frame);
  });

  test('follows a redirect under the same id', async () => {
    const end = t.server.page('', { host: 'b.test' });
    const start = t.server.route((_, response) => response.writeHead(302, { location: end }).end());
    const seen = await events(async () => expect((await go(start, 'complete')).url).toBe(end));
    expect(seen.map(({ url }) => url)).toEqual([start, end, end, end]);
    expect(new Set(seen.map(({ navigation }) => navigation)).size).toBe(1);
  });

  test('answers at the stage that was asked for', async () => {
    const [script, image] = [t.server.held(), t.server.held()];
    await go(t.server.page(`<script src="${script.url}"></script>`), 'none');
    expect(await t.evaluate('document.readyState')).toBe('loading');
    await go(t.server.page(`<img src="${image.url}">`), 'interactive');
    expect(await t.evaluate('document.readyState')).toBe('interactive');
  });

  test("resolves a relative URL against the document's base, and refuses what is no URL", async () => {
    const url = t.server.page('', { path: '/deep/page' });
    await t.open('<base href="/deep/">');
    expect((await go('page', 'complete')).url).toBe(url);
    await expectError(go('http://:bad'), 'invalid argument', /not a URL/);
    await expectError(go(url, 'none', 'nope'), 'no such frame');
  });

  test('to a data: URL keeps the context id and the number of tabs', async () => {
    const count = () => t.chrome.inWorker(async () => (await chrome.tabs.query({})).length);
    await t.open('<iframe></iframe>');
    const before = await count();
    await expectLoad('data:text/html,<p>one</p>');
    await expectLoad('data:text/html,<p>two</p><iframe></iframe>');
    expect(await t.frames()).toHaveLength(1);
    expect(await t.remote('window')).toMatchObject({ value: { context: t.context } });
    await expectLoad(t.server.page());
    expect(await count()).toBe(before);
  });

  test("to a data: URL runs the session's preload scripts before the page's own", async () => {
    await t.send('script.addPreloadScript', { functionDeclaration: '() => { window.early = 1; }' });
    await expectLoad('data:text/html,<script>seen=window.early</script>');
    expect(await t.evaluate('seen')).toBe(1);
  });

  test("to about:blank never gives a page the extension's origin, and keeps the history", async () => {
    const url = await t.open('<iframe src=/frame></iframe>');
    const [frame] = await t.frames();
    for (const context of [frame, t.context, t.context]) {
      await t.navigate('about:blank', context);
      expect(await t.evaluate('origin', context)).not.toMatch(/^chrome-extension/);
    }
    const { session } = await t.send('goog:cdp.getSession', { context: t.context });
    await traverse(-1);
    expect(await t.evaluate('location.href')).toBe(url);
    await t.waitForEvents(
      [{ event: 'browsingContext.load', where: ({ context }) => context === t.context }],
      () =>
        t.send('goog:cdp.sendCommand', { session, method: 'Page.navigate', params: { url: 'about:blank' } }),
    );
    expect(await t.evaluate('[location.href, origin]')).toEqual(['about:blank', 'null']);
  });

  test('to a chrome:// page names the link as the mend', () =>
    expectError(go('chrome://version/'), 'unsupported operation', /--link/));
});

describe('within a document', () => {
  test('a fragment gives fragmentNavigated alone, with the id that the command returns', async () => {
    const url = await t.open();
    for (const fragment of ['#a', '#a', '#b']) {
      let result;
      const seen = await events(async () => (result = await go(fragment, 'complete')));
      expect(seen).toMatchObject([
        { name: 'fragmentNavigated', url: url + fragment, navigation: result.navigation },
      ]);
    }
  });

  test("the page's own changes give fragmentNavigated and historyUpdated", async () => {
    const url = await t.open();
    const seen = await events(() => t.evaluate(`(location.hash = 'x', history.pushState({}, '', '?y'))`));
    expect(seen).toMatchObject([
      { name: 'fragmentNavigated', url: `${url}#x` },
      { name: 'historyUpdated', url: `${url}?y` },
    ]);
    expect((await t.send('browsingContext.getTree', { root: t.context })).contexts[0].url).toBe(`${url}?y`);
  });
});

test('document.open() updates the history, and its document loads again', async () => {
  await t.open('<iframe></iframe>');
  await t.waitForEvents(
    [{ event: 'browsingContext.historyUpdated' }, { event: 'browsingContext.load' }],
    () => t.evaluate('(frames[0].document.open(), frames[0].document.close())'),
    { ordered: true },
  );
});

describe('a navigation that does not load', () => {
  test('fails with the network error, and the next one works', async () => {
    const url = t.server.route((_, response) => response.destroy());
    const seen = await events(() =>
      expectError(go(url, 'complete'), 'unknown error', /net::ERR_EMPTY_RESPONSE/),
    );
    expect(names(seen)).toEqual(['navigationStarted', 'navigationFailed']);
    await expectLoad(t.server.page());
  });

  test('fails when the server has no content, whoever started it', async () => {
    const url = await t.open();
    const empty = t.server.page('', { status: 204 });
    await expectError(go(empty, 'complete'), 'unknown error', /ERR_ABORTED/);
    await t.waitForEvents([{ event: 'browsingContext.navigationFailed' }], () =>
      t.evaluate(`void location.assign('${empty}')`),
    );
    expect(await t.evaluate('location.href')).toBe(url);
  });

  test('fails when a newer one starts before it is committed', async () => {
    const slow = t.server.held();
    const seen = await events(async () => {
      const first = expectError(go(slow.url, 'complete'), 'unknown error', /navigation canceled/);
      await slow.reached;
      await Promise.all([go(t.server.page(), 'complete'), first]);
    });
    expect(names(seen)).toEqual(['navigationStarted', 'navigationFailed', ...LOADS]);
    expect(seen[1].navigation).toBe(seen[0].navigation);
  });

  test('gives way to a newer one to the same URL', async () => {
    const slow = t.server.held();
    const first = expectError(go(slow.url, 'complete'), 'unknown error');
    await slow.reached;
    const second = go(slow.url, 'complete');
    await first;
    slow.release();
    expect((await second).url).toBe(slow.url);
  });

  test('is aborted when a newer one replaces its document before it has loaded', async () => {
    const first = await go(t.server.page(`<img src="${t.server.held().url}">`), 'interactive');
    const seen = await events(() => go(t.server.page(), 'complete'));
    expect(seen.filter(({ navigation }) => navigation === first.navigation)).toMatchObject([
      { name: 'navigationAborted' },
    ]);
  });

  test('fails for a scheme that Chrome does not know, and the tab stays usable', async () => {
    const url = await t.open();
    await expectError(go('no-such-scheme://x', 'complete'), 'unknown error', /ERR_ABORTED/);
    expect(await t.evaluate('location.href')).toBe(url);
  });

  test('fails for a cross-site frame that refuses to be framed', async () => {
    const url = t.server.page('', { host: 'b.test', headers: { 'x-frame-options': 'DENY' } });
    await t.waitForEvents(
      [{ event: 'browsingContext.navigationFailed', where: (params) => params.url === url }],
      () => t.open(`<iframe src="${url}"></iframe>`),
    );
  });

  test('fails when its tab closes', async () => {
    const slow = t.server.held();
    const failure = expectError(go(slow.url, 'complete'), 'unknown error', /closed/);
    await slow.reached;
    await Promise.all([t.send('browsingContext.close', { context: t.context }), failure]);
  });
});

describe('reload', () => {
  test('loads a tab or a frame again under a new id', async () => {
    const inner = t.server.page('', { host: 'b.test' });
    const url = await t.open(`<iframe src="${inner}"></iframe>`);
    let result;
    const seen = await events(async () => (result = await reload()));
    expect(seen).toMatchObject(LOADS.map((name) => ({ name, navigation: result.navigation, url })));
    expect((await reload({ context: (await t.frames())[0] })).url).toBe(inner);
    expect([url, inner].map((address) => t.server.requestsFor(address).length)).toEqual([2, 3]);
    await expectError(reload({ context: 'nope' }), 'no such frame');
  });

  test.each(['tab', 'frame'])('of a %s uses the cache unless told to ignore it', async (what) => {
    const script = t.server.page('', {
      type: 'text/javascript',
      headers: { 'cache-control': 'max-age=600' },
    });
    await t.open(`<iframe src="${t.server.page(`<script src="${script}"></script>`)}"></iframe>`);
    const context = what === 'tab' ? t.context : (await t.frames())[0];
    await reload({ context });
    expect(t.server.requestsFor(script)).toHaveLength(1);
    await reload({ context, ignoreCache: true });
    expect(t.server.requestsFor(script)).toHaveLength(2);
  });
});

describe('traverseHistory', () => {
  test('restores a page from the back-forward cache, with its state and its frames', async () => {
    const inner = t.server.page('', { host: 'c.test' });
    const url = await t.open(`<iframe src="${inner}"></iframe><iframe srcdoc=x></iframe>`, {
      host: 'a.test',
    });
    await t.evaluate('window.kept = 7');
    const second = await t.open('', { host: 'b.test' });
    const seen = await events(() => traverse(-1));
    expect(seen).toMatchObject(LOADS.map((name) => ({ name, url, navigation: seen[0].navigation })));
    expect(await t.evaluate('window.kept')).toBe(7);
    const hrefs = await Promise.all((await t.frames()).map((frame) => t.evaluate('location.href', frame)));
    expect(hrefs.sort()).toEqual(['about:srcdoc', inner]);
    await traverse(1);
    expect(await t.evaluate('location.href')).toBe(second);
    expect(await t.frames()).toEqual([]);
  });

  test('moves between entries of one document', async () => {
    await t.open();
    await go('#a', 'complete');
    await go('#b', 'complete');
    await traverse(-1);
    expect(await t.evaluate('location.hash')).toBe('#a');
  });

  test('refuses a missing entry, and a frame', async () => {
    await t.open('<iframe></iframe>');
    await expectError(traverse(1), 'no such history entry');
    await expectError(traverse(-1, (await t.frames())[0]), 'invalid argument');
  });
});
