import { expect, test } from 'vitest';
import { expectError, useBrowser } from './harness/index.ts';

const t = useBrowser();
const LOAD = 'browsingContext.load';
const subscribe = async (params, options) =>
  (await t.send('session.subscribe', params, options)).subscription;
const unsubscribe = (params) => t.send('session.unsubscribe', params);

/** Loads a page in each context, and gives the contexts whose load events came. */
async function loadsSeen(...contexts) {
  t.events.length = 0;
  for (const context of contexts) await t.navigate(t.server.page(), context);
  return t.events.filter(({ method }) => method === LOAD).map(({ params }) => params.context);
}

test("a subscription to a frame covers the frame's tab and no other", async () => {
  const other = await t.newTab();
  await t.open('<iframe></iframe>');
  await subscribe({ events: [LOAD], contexts: await t.frames() });
  expect(await loadsSeen(t.context, other)).toEqual([t.context]);
});

test('a subscription to a user context covers tabs that are opened later', async () => {
  await subscribe({ events: [LOAD], userContexts: ['default'] });
  const later = await t.newTab();
  expect(await loadsSeen(later)).toEqual([later]);
});

test('overlapping subscriptions give an event once, until the last of them is ended', async () => {
  const ids = [
    await subscribe({ events: ['browsingContext'] }),
    await subscribe({ events: [LOAD], contexts: [t.context] }),
  ];
  for (const id of ids) {
    expect(await loadsSeen(t.context)).toEqual([t.context]);
    await unsubscribe({ subscriptions: [id] });
  }
  expect(await loadsSeen(t.context)).toEqual([]);
  await expectError(unsubscribe({ subscriptions: ids }), 'invalid argument', new RegExp(ids[0]));
});

test('one event can be taken out of a module by name, but not out of a subscription to a context', async () => {
  await subscribe({ events: ['browsingContext'] });
  await unsubscribe({ events: [LOAD] });
  expect(await loadsSeen(t.context)).toEqual([]);
  expect(t.events.map(({ method }) => method)).toContain('browsingContext.domContentLoaded');
  await subscribe({ events: [LOAD], contexts: [t.context] });
  await expectError(unsubscribe({ events: [LOAD] }), 'invalid argument', /global/);
});

test('a refused unsubscribe ends nothing', async () => {
  const id = await subscribe({ events: [LOAD] });
  await expectError(unsubscribe({ subscriptions: [id, 'nope'] }), 'invalid argument');
  await expectError(unsubscribe({ events: [LOAD, 'log'] }), 'invalid argument');
  expect(await loadsSeen(t.context)).toEqual([t.context]);
});

test('existing contexts are replayed only to a subscription that adds them', async () => {
  const events = ['browsingContext.contextCreated'];
  await subscribe({ events, contexts: [t.context] });
  await subscribe({ events });
  expect(t.events.filter(({ params }) => params.context === t.context)).toHaveLength(1);
  expect(t.events).toHaveLength(2);
});

test("one session's subscriptions are not another's", async () => {
  const other = await t.connect();
  const id = await subscribe({ events: [LOAD] });
  await expectError(other.send('session.unsubscribe', { subscriptions: [id] }), 'invalid argument');
  expect(await loadsSeen(t.context)).toEqual([t.context]);
  await other.send('session.status');
  expect(other.events).toEqual([]);
});

test.each([
  [{ events: [] }, 'invalid argument'],
  [{ events: ['nope'] }, 'invalid argument'],
  [{ events: ['log.nope'] }, 'invalid argument'],
  [{ events: [LOAD], contexts: ['nope'] }, 'no such frame'],
  [{ events: [LOAD], userContexts: ['nope'] }, 'no such user context'],
  [{ events: [LOAD], contexts: ['a'], userContexts: ['default'] }, 'invalid argument'],
])('subscribing with %j is refused as %s', (params, code) => expectError(subscribe(params), code));

test('a session attaches only to the tabs that it needs, and leaves none attached', async () => {
  const url = await t.open();
  expect(await t.chrome.attachedTabs()).toEqual([url]);
  await subscribe({ events: ['log'] });
  expect((await t.chrome.attachedTabs()).sort()).toEqual(['about:blank', url]);
  await t.send('session.end');
  expect(await t.chrome.attachedTabs()).toEqual([]);
});
