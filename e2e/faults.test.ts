import { beforeEach, expect, test } from 'vitest';
import { startChrome } from './harness/chrome.ts';
import { until, useBrowser } from './harness/index.ts';
import { startRelay } from './harness/relay.ts';

const t = useBrowser();

/** What the page has told the server: the keys that went up, and how its paused request ended. */
let reports;
let pending;
let url;

/** Leaves the session with Shift held, a request paused and two commands pending. */
beforeEach(async () => {
  reports = [];
  const report = t.server.route((request, response) =>
    response.end(void reports.push(request.url.split('?')[1])),
  );
  const paused = t.server.page('data');
  url = await t.open(`<script>onkeyup = ({ key }) => fetch('${report}?' + key)</script>`);
  await t.send('network.addIntercept', {
    phases: ['beforeRequestSent'],
    urlPatterns: [{ type: 'string', pattern: paused }],
  });
  const keys = (actions) =>
    t.send('input.performActions', { context: t.context, actions: [{ type: 'key', id: 'keys', actions }] });
  await keys([{ type: 'keyDown', value: '\uE008' }]);
  await t.waitForEvents([{ event: 'network.beforeRequestSent', where: ({ isBlocked }) => isBlocked }], () => {
    const request = `fetch('${paused}').finally(() => fetch('${report}?unpaused'))`;
    pending = Promise.allSettled([
      t.evaluate(`(${request}, new Promise(() => {}))`),
      keys([{ type: 'pause', duration: 600_000 }]),
    ]);
  });
});

async function expectPendingToFail(message) {
  const failure = { status: 'rejected', reason: { message: expect.stringMatching(message) } };
  expect(await pending).toMatchObject([failure, failure]);
}

async function expectNextSessionToWork(context = t.context) {
  const next = await t.connect();
  await next.navigate(
    t.server.page('<input autofocus><script>onkeydown = (event) => (shift = event.shiftKey)</script>'),
    context,
  );
  const actions = [
    { type: 'keyDown', value: 'a' },
    { type: 'keyUp', value: 'a' },
  ];
  await next.send('input.performActions', { context, actions: [{ type: 'key', id: 'keys', actions }] });
  expect(await next.evaluate('shift', context)).toBe(false);
}

async function expectTabReleased() {
  await until(() => reports.includes('unpaused') && reports.includes('Shift'));
  await until(async () => (await t.chrome.attachedTabs()).length === 0);
}

test('when the client goes, its tab is released', async () => {
  await t.client.close();
  await expectTabReleased();
  await expectNextSessionToWork();
});

test('when the relay is killed, the tab is released and a new relay is found', async () => {
  const old = t.relay;
  old.child.kill('SIGKILL');
  await expectPendingToFail(/closed/);
  await expectTabReleased();
  const fresh = await startRelay({ home: old.home, port: old.port });
  t.relay = { ...fresh, stop: () => fresh.stop().then(() => old.stop()) };
  await expectNextSessionToWork();
});

test('when the service worker is killed, it comes back by itself and releases the tab', {
  timeout: 90_000,
}, async () => {
  await t.chrome.cdp('Target.closeTarget', { targetId: (await t.chrome.findWorker()).targetId });
  await expectPendingToFail(/extension/);
  // A new session waits for the worker, which Chrome may wake only with its next alarm.
  await t.connect();
  await expectTabReleased();
  await expectNextSessionToWork();
});

test('when a renderer crashes, its commands fail, the session lives and a reload mends the tab', async () => {
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', { targetId: t.context, flatten: true });
  t.chrome.cdp('Page.crash', {}, sessionId).catch(() => {});
  await expectPendingToFail(/crashed/);
  await t.chrome.cdp('Target.detachFromTarget', { sessionId });
  await expect(t.evaluate('1')).rejects.toThrow(/crashed. Reload/);
  expect((await t.send('browsingContext.reload', { context: t.context, wait: 'complete' })).url).toBe(url);
  expect(await t.evaluate('1')).toBe(1);
  await t.send('session.end');
  expect(await t.chrome.attachedTabs()).toEqual([]);
  await expectNextSessionToWork();
});

test('when Chrome is killed, the commands fail and the next Chrome is served', async () => {
  await t.chrome.stop('SIGKILL');
  await expectPendingToFail(/extension|Chrome/);
  t.chrome = await startChrome({ home: t.relay.home });
  const next = await t.connect();
  await expectNextSessionToWork(await next.newTab());
});
