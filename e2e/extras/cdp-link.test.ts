import { expect, test } from 'vitest';
import { expectError, until } from '../harness/index.ts';
import { rawCdp, useLinkedBrowser } from './helpers.ts';
import { inPopup } from './popup-driver.ts';

const t = useLinkedBrowser();

test("with the link, raw CDP reaches the browser through sessions that are the client's own", async () => {
  const cdp = await rawCdp(t);
  const toBrowser = (method, params) => cdp(method, params, null);
  expect((await toBrowser('Browser.getVersion')).product).toMatch(/Chrome/);
  expect((await cdp('Browser.getWindowForTarget')).windowId).toBeGreaterThan(0);

  const created = await t.record('goog:cdp.Target.targetCreated', () =>
    toBrowser('Target.setDiscoverTargets', { discover: true }),
  );
  expect(created.map(({ params }) => params.params.targetInfo.targetId)).toContain(t.context);

  // Tabwire's own auto-attach is what holds a popup until its preload scripts are set.
  await toBrowser('Target.setAutoAttach', {
    autoAttach: false,
    waitForDebuggerOnStart: false,
    flatten: true,
  });
  await t.send('script.addPreloadScript', { functionDeclaration: '() => { window.early = true }' });
  const popup = t.server.page('<script>opener.saw = window.early</script>');
  await t.open();
  await t.evaluate(`void open(${JSON.stringify(popup)})`);
  await until(() => t.evaluate('window.saw'));

  const { sessionId } = await cdp('Target.attachToTarget', { targetId: t.context, flatten: true });
  await cdp('Fetch.enable', { patterns: [{ urlPattern: '*/made-up' }] }, sessionId);
  let text;
  const [[paused]] = await t.waitForEvents([{ event: 'goog:cdp.Fetch.requestPaused' }], () => {
    text = t.evaluate('fetch("/made-up").then((response) => response.text())');
  });
  expect(paused.session).toBe(sessionId);
  const { requestId } = paused.params;
  await cdp('Fetch.fulfillRequest', { requestId, responseCode: 200, body: btoa('mine') }, sessionId);
  expect(await text).toBe('mine');

  await cdp('Target.detachFromTarget', { sessionId });
  await expectError(cdp('Fetch.disable', {}, sessionId), 'invalid argument');
  expect(await t.evaluate('fetch("/made-up").then(({ status }) => status)')).toBe(404);
});

test("Fetch on a context's session works beside an intercept, and ends with its session", async () => {
  await t.open();
  await t.send('network.addIntercept', {
    phases: ['beforeRequestSent'],
    urlPatterns: [{ type: 'pattern', pathname: '/other' }],
  });
  const other = await t.connect();
  const cdp = await rawCdp(other, t.context);
  await cdp('Fetch.enable', { patterns: [{ urlPattern: '*/held' }] });
  let status;
  await other.waitForEvents(
    [{ event: 'goog:cdp.Fetch.requestPaused', where: ({ session }) => session === cdp.session }],
    () => {
      status = t.evaluate('fetch("/held").then(({ status }) => status)');
    },
  );
  await other.send('session.end');
  expect(await status).toBe(404);
});

test('a restricted scope takes the link away from raw CDP, also in a tab that the link carries', async () => {
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url: t.server.page('private') });
  const { userContext } = await t.send('browser.createUserContext');
  const cdp = await rawCdp(t, await t.newTab({ userContext }));
  const { sessionId } = await cdp('Target.attachToTarget', { targetId, flatten: true }, null);
  await cdp('Runtime.evaluate', { expression: '1' }, sessionId);

  await t.send('browsingContext.activate', { context: t.context });
  await inPopup(t.chrome, 'Only shared tabs');
  await until(async () => !(await t.chrome.cdp('Target.getTargetInfo', { targetId })).targetInfo.attached);
  await expectError(cdp('Runtime.evaluate', { expression: '1' }, sessionId), 'invalid argument');
  expect((await cdp('Runtime.evaluate', { expression: '1' })).result.value).toBe(1);
  await expectError(cdp('Target.attachToTarget', { targetId }), 'unknown error', /No target/);
  await expectError(cdp('Target.getTargets', {}, null), 'unsupported operation', /not shared/);
  for (const method of [
    'Target.getTargets',
    'Target.attachToBrowserTarget',
    'Browser.getVersion',
    'Fetch.enable',
  ]) {
    await expectError(cdp(method), 'unsupported operation', /not shared/);
  }
});
