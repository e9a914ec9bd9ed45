import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from './harness/index.ts';

const t = useBrowser();
const CREATED = 'browsingContext.contextCreated';
const DESTROYED = 'browsingContext.contextDestroyed';
const tree = async (params = {}, session = t) =>
  (await session.send('browsingContext.getTree', params)).contexts;
const urls = ({ url, children }) => (children.length ? { url, children: children.map(urls) } : url);

function nestedPage() {
  const inner = t.server.page('inner', { host: 'c.test' });
  const middle = t.server.page(`<iframe src="${inner}"></iframe>`, { host: 'b.test' });
  const sameSite = t.server.page(`<iframe src="${middle}"></iframe>`, { host: 'a.test' });
  const top = t.server.page(`<iframe src="${sameSite}"></iframe>`, { host: 'a.test' });
  return {
    top,
    shape: { url: top, children: [{ url: sameSite, children: [{ url: middle, children: [inner] }] }] },
  };
}

describe('getTree', () => {
  test('gives same-site and cross-site frames to the depth asked for', async () => {
    const { top, shape } = nestedPage();
    await t.navigate(top);
    const [root] = await tree({ root: t.context });
    expect(urls(root)).toEqual(shape);
    expect(root).toMatchObject({ parent: null, userContext: 'default', originalOpener: null });
    expect(root.children[0]).not.toHaveProperty('parent');
    const [child] = await tree({ root: root.children[0].context, maxDepth: 1 });
    expect(child).toMatchObject({ parent: t.context, children: [{ children: null }] });
  });

  test('finds the frames of a page that was loaded before the session, under the same ids', async () => {
    const { top } = nestedPage();
    await t.navigate(top);
    const before = await tree({ root: t.context });
    await t.send('session.end');
    expect(await t.chrome.attachedTabs()).toEqual([]);
    expect(await tree({ root: t.context }, await t.connect())).toEqual(before);
  });

  test('refuses an unknown root', () => expectError(tree({ root: 'nope' }), 'no such frame', /nope/));
});

describe('create', () => {
  test('announces a blank tab before it answers, and reports no navigation', async () => {
    await t.send('session.subscribe', { events: ['browsingContext'] });
    t.events.length = 0;
    const context = await t.newTab();
    expect(await t.evaluate('location.href', context)).toBe('about:blank');
    expect(t.events).toMatchObject([
      { method: CREATED, params: { context, url: 'about:blank', children: null } },
    ]);
  });

  test('opens a window of its own, or a tab right after the reference', async () => {
    const inWindow = await t.newTab({ type: 'window' });
    await t.newTab({ referenceContext: t.context });
    const beside = await t.newTab({ referenceContext: t.context });
    const windowOf = async (root) => (await tree({ root }))[0].clientWindow;
    expect(await windowOf(inWindow)).not.toBe(await windowOf(t.context));
    const [first, second] = await Promise.all([t.context, beside].map((id) => t.chromeTab(id)));
    expect([second.windowId, second.index]).toEqual([first.windowId, first.index + 1]);
  });

  test('puts its tabs in one labelled group, and a background tab takes no focus', async () => {
    const tab = await t.chromeTab(await t.newTab({ background: true }));
    expect(tab.active).toBe(false);
    expect(await t.chromeTab(t.context)).toMatchObject({ active: true, groupId: tab.groupId });
    expect(await t.chrome.inWorker((id) => chrome.tabGroups.get(id), tab.groupId)).toMatchObject({
      title: 'Tabwire',
    });
  });

  test('takes its tabs out of the group when the session ends', async () => {
    await t.send('session.end');
    expect((await t.chromeTab(t.context)).groupId).toBe(-1);
  });

  test('opens a tab in the window that was used last, though none has the focus', async () => {
    const windowId = await t.chrome.inWorker(async () => {
      const { id } = await chrome.windows.create({ url: 'about:blank' });
      const { getAll } = chrome.windows;
      // As when a terminal is in front, which headless Chrome knows nothing of.
      chrome.windows.getAll = async (query) => {
        chrome.windows.getAll = getAll;
        return (await getAll(query)).map((window) => ({ ...window, focused: false }));
      };
      return id;
    });
    expect((await t.chromeTab(await t.newTab())).windowId).toBe(windowId);
  });

  test('refuses a bad reference or user context', async () => {
    await t.open('<iframe></iframe>');
    await expectError(t.newTab({ referenceContext: (await t.frames())[0] }), 'invalid argument', /top-level/);
    await expectError(t.newTab({ referenceContext: 'nope' }), 'no such frame');
    await expectError(t.newTab({ userContext: 'nope' }), 'no such user context');
  });
});

describe('close', () => {
  test('destroys a tab with one event that holds its frames', async () => {
    const { top, shape } = nestedPage();
    await t.navigate(top);
    const events = await t.record(DESTROYED, () => t.send('browsingContext.close', { context: t.context }));
    expect(events.map(({ params }) => urls(params))).toEqual([shape]);
    await expectError(tree({ root: t.context }), 'no such frame');
  });

  test('refuses a frame', async () => {
    await t.open('<iframe></iframe>');
    await expectError(
      t.send('browsingContext.close', { context: (await t.frames())[0] }),
      'invalid argument',
    );
  });

  test('of every tab at once does not quit Chrome', async () => {
    const before = (await tree()).map(({ context }) => context);
    await Promise.all(before.map((context) => t.send('browsingContext.close', { context })));
    const left = await until(async () => (await tree())[0]);
    expect(before).not.toContain(left.context);
    expect(await t.evaluate('1 + 1', await t.newTab())).toBe(2);
  });
});

test('activate brings a tab to the front, and refuses a frame', async () => {
  await t.open('<iframe></iframe>');
  await t.newTab();
  await t.send('browsingContext.activate', { context: t.context });
  expect((await t.chromeTab(t.context)).active).toBe(true);
  await expectError(
    t.send('browsingContext.activate', { context: (await t.frames())[0] }),
    'invalid argument',
  );
});

describe('events', () => {
  test('subscribing replays the existing contexts, parents first', async () => {
    await t.navigate(nestedPage().top);
    const events = await t.record(CREATED, () => {}, { contexts: [t.context] });
    const ids = events.map(({ params }) => params.context);
    expect(ids).toHaveLength(4);
    expect(events.map(({ params }) => params.parent)).toEqual([null, ...ids.slice(0, -1)]);
  });

  test('a removed frame and a navigated-away one are destroyed, but one that changes process is not', async () => {
    await t.open('<iframe id=a></iframe><iframe></iframe>', { host: 'a.test' });
    const [first, second] = await t.frames();
    const events = await t.record(DESTROYED, async () => {
      await t.navigate(t.server.page('', { host: 'b.test' }), second);
      await t.navigate(t.server.page('', { host: 'a.test' }), second);
      await t.evaluate('a.remove()');
      await t.open();
    });
    expect(events.map(({ params }) => params.context)).toEqual([first, second]);
  });

  test.each(['', 'noopener'])('a popup opened with "%s" names its opener and loads', async (features) => {
    await t.open();
    const url = t.server.page('popup');
    const [[created], [load]] = await t.waitForEvents(
      [
        { event: CREATED, where: ({ originalOpener }) => originalOpener === t.context },
        { event: 'browsingContext.load', where: (params) => params.url === url },
      ],
      () => t.evaluate(`void open('${url}', '', '${features}')`),
      { ordered: true },
    );
    expect(load.context).toBe(created.context);
  });
});
