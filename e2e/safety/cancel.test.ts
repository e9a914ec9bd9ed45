/** After Pause, End, Unshare or a client's going, nothing more is done to a tab but undoing. */
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { until, useBrowser } from '../harness/index.ts';
import { openPanel } from '../harness/panel.ts';

const t = useBrowser({ session: false });
let panel;
beforeEach(async () => {
  panel = await openPanel(t.chrome);
});
afterEach(() => panel.resume().then(() => panel.setScope('all')));

const STOPS = {
  Pause: () => panel.pause(),
  End: () => until(() => panel.press('End')),
  Unshare: () => panel.setScope('shared'),
  'the client going': (session) => session.client.close(),
};

/** The context of a tab that the user has open. */
async function usersTab(session, url, discarded = false) {
  await t.chrome.inWorker((address) => chrome.tabs.create({ url: address, active: false }), url);
  const loaded = (address) => chrome.tabs.query({ url: address, status: 'complete' });
  const { id } = await until(async () => (await t.chrome.inWorker(loaded, url))[0]);
  if (discarded) await t.chrome.inWorker((tabId) => chrome.tabs.discard(tabId), id);
  const listed = async () => (await session.send('browsingContext.getTree', { maxDepth: 0 })).contexts;
  return (await until(async () => (await listed()).find((info) => info.url === url))).context;
}

describe.each(Object.entries(STOPS))('after %s', (name, stop) => {
  test('a navigation that was waking a discarded tab leaves its page alone', async () => {
    const slow = t.server.held();
    let loads = 0;
    const url = t.server.route((_, response) =>
      response
        .writeHead(200, { 'content-type': 'text/html', 'cache-control': 'no-store' })
        .end(loads++ ? `<img src="${slow.url}">` : ''),
    );
    const session = await t.connect();
    const context = await usersTab(session, url, true);
    const elsewhere = t.server.page();
    const navigation = session.navigate(elsewhere, context).catch((error) => error);
    await slow.reached;
    await stop(session);
    expect(await navigation).toBeInstanceOf(Error);
    slow.release();
    await until(
      async () =>
        (await t.chrome.inWorker((address) => chrome.tabs.query({ url: address, status: 'complete' }), url))
          .length,
    );
    // A new session's round trips come after anything that the old command would have done.
    await panel.resume().then(() => panel.setScope('all'));
    const next = await t.connect();
    const { context: again } = (await next.send('browsingContext.getTree')).contexts.find(
      (info) => info.url === url,
    );
    expect(await next.evaluate('[location.href, history.length]', again)).toEqual([url, 1]);
    expect(t.server.requestsFor(elsewhere)).toEqual([]);
  });

  // These two end one session, and another keeps the tab attached.
  test.runIf(name === 'End' || name === 'the client going')(
    'commands that were waiting for a busy page never run',
    async () => {
      const session = await t.connect();
      const other = await t.connect();
      const gate = t.server.held();
      const url = t.server.page('<script>onkeydown = () => (touched = true)</script>');
      const context = await usersTab(session, url);
      await session.evaluate('1', context);
      const busy = other.evaluate(
        `(() => { const request = new XMLHttpRequest(); request.open('GET', '${gate.url}', false); request.send() })()`,
        context,
      );
      await gate.reached;
      await t.chromeTab(context);
      const actions = [{ type: 'key', id: 'keys', actions: [{ type: 'keyDown', value: 'a' }] }];
      const waiting = Promise.allSettled([
        session.evaluate('(touched = true)', context),
        session.send('input.performActions', { context, actions }),
        session.send('browsingContext.reload', { context }),
        session.navigate(t.server.page(), context),
      ]);
      await session.send('browsingContext.getTree', { maxDepth: 0 });
      await stop(session);
      expect((await waiting).map(({ status }) => status)).toEqual(Array(4).fill('rejected'));
      await until(
        async () =>
          (await (await fetch(`${t.relay.httpUrl}/status`)).json()).value['tabwire:relay'].sessions === 1,
      );
      gate.release();
      await busy;
      await other.evaluate('1', context);
      expect(await other.evaluate('[location.href, window.touched ?? false]', context)).toEqual([url, false]);
      expect(t.server.requestsFor(url)).toHaveLength(1);
    },
  );
});

test('a client that leaves while session.new is pending leaves no session behind', async () => {
  // A session waits for the tabs that Chrome has reported, and this one's admission is held up.
  await t.chrome.inWorker(async () => {
    const { getTargets } = chrome.debugger;
    const gate = new Promise((resolve) => (globalThis.openGate = resolve));
    chrome.debugger.getTargets = () => gate.then(() => (chrome.debugger.getTargets = getTargets)());
    await chrome.tabs.create({ url: 'about:blank' });
  });
  const sessions = async () =>
    (await (await fetch(`${t.relay.httpUrl}/status`)).json()).value['tabwire:relay'].sessions;
  await until(async () => (await sessions()) === 0);
  const client = await connect({ url: t.relay.url, capabilities: null });
  client
    .send('session.new', { capabilities: { alwaysMatch: { 'tabwire:options': { clientName: 'Gone' } } } })
    .catch(() => {});
  await until(sessions);
  await client.close();
  await until(async () => (await sessions()) === 0);
  await t.chrome.inWorker(() => globalThis.openGate());
  await t.connect({ 'tabwire:options': { clientName: 'Here' } });
  const shown = await until(async () =>
    /.*Here.*/s.exec(await t.chrome.inTarget(panel.targetId, () => document.body.textContent)),
  );
  expect(shown[0]).not.toContain('Gone');
});
