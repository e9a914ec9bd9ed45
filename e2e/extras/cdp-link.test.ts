import { expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { rawCdp } from './helpers.ts';

const t = useBrowser({ launch: true });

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
