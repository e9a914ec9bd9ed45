/** Mutated commands to the CDP endpoint, in a real Chrome: it has no schemas, so only there is each one checked. */
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { edit, mutate } from '../extras/fuzz-mutations.ts';
import { useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { connectCdp } from './support.ts';

const t = useBrowser({ session: false });
const folder = temporaryFolder('downloads');
afterAll(() => removeFolder(folder));

/** Those that the endpoint reads itself. Opening and closing tabs would take too long, so those are aimed at nothing. */
function commandsFor({ targetId, sessionId }, windowId, requestId) {
  const filter = [{ type: 'page', exclude: true }, {}];
  const headers = [{ name: 'a', value: 'b' }];
  const cookie = {
    name: 'a',
    value: 'b',
    url: 'http://a.test/',
    sameSite: 'Lax',
    expires: 1,
    partitionKey: { topLevelSite: 'http://a.test' },
  };
  const toBrowser = {
    'Target.getTargets': { filter },
    'Target.getTargetInfo': { targetId },
    'Target.setDiscoverTargets': { discover: true, filter },
    'Target.setAutoAttach': { autoAttach: true, waitForDebuggerOnStart: false, flatten: true, filter },
    'Target.attachToTarget': { targetId, flatten: true },
    'Target.detachFromTarget': { sessionId: 'none' },
    'Target.createTarget': { url: 'no URL', browserContextId: 'none', background: true },
    'Target.closeTarget': { targetId: 'none' },
    'Target.createBrowserContext': { proxyServer: 'socks5://a.test:1', proxyBypassList: 'a,b' },
    'Target.disposeBrowserContext': { browserContextId: 'none' },
    'Browser.getWindowBounds': { windowId },
    'Browser.setWindowBounds': { windowId, bounds: { windowState: 'normal' } },
    'Browser.setDownloadBehavior': { behavior: 'allow', downloadPath: folder, eventsEnabled: true },
    'Browser.cancelDownload': { guid: 'none' },
    'Browser.grantPermissions': { permissions: ['geolocation'], origin: 'http://a.test' },
    'Browser.setPermission': { permission: { name: 'camera' }, setting: 'denied' },
    'Browser.resetPermissions': {},
    'Storage.setCookies': { cookies: [cookie] },
  };
  const toPage = {
    'Runtime.evaluate': { expression: '1', returnByValue: true },
    'Runtime.addBinding': { name: 'a' },
    'Page.addScriptToEvaluateOnNewDocument': { source: '' },
    'Page.removeScriptToEvaluateOnNewDocument': { identifier: '1' },
    'Page.navigate': { url: 'about:blank', frameId: 'none' },
    'Network.enable': { maxTotalBufferSize: 1000 },
    'Emulation.setEmulatedMedia': { media: 'print', features: headers },
    'Input.dispatchMouseEvent': { type: 'mouseMoved', x: 1, y: 1, buttons: 0 },
    'Fetch.enable': { patterns: [{ urlPattern: '*a', requestStage: 'Response' }], handleAuthRequests: true },
    'Fetch.continueRequest': { requestId, headers: [{ name: 'no name', value: '' }], postData: 'YQ==' },
    'Fetch.fulfillRequest': { requestId, responseCode: 0, responseHeaders: headers, body: 'YQ==' },
    'Fetch.continueWithAuth': { requestId, authChallengeResponse: { response: 'CancelAuth' } },
  };
  return [
    ...Object.entries(toBrowser).map(([method, params]) => ({ method, params })),
    ...Object.entries(toPage).map(([method, params]) => ({ method, params, sessionId })),
  ];
}

test('a mutated CDP command gets one well-formed answer, and the connection lives', async () => {
  const client = await connectCdp(t);
  const page = await client.open(t.server.page());
  await page.send('Fetch.enable');
  await page.evaluate('void fetch("/held")');
  const { requestId } = await page.event('Fetch.requestPaused');
  const commands = commandsFor(page, (await page.send('Browser.getWindowForTarget')).windowId, requestId);
  const cut = fc.oneof({ weight: 15, arbitrary: fc.constant(null) }, fc.nat());
  const input = fc.tuple(fc.constantFrom(...commands), fc.array(edit, { minLength: 1, maxLength: 2 }), cut);
  const codes = new Set();
  for (const sample of fc.sample(input, { seed: 16, numRuns: 1500 })) {
    const text = mutate(...sample);
    client.socket.send(text);
    const { result, error } = await client.next(({ method }) => !method);
    expect(result ?? error, text).toEqual(
      result ? expect.any(Object) : { code: expect.any(Number), message: expect.stringMatching(/./) },
    );
    codes.add(error?.code);
  }
  expect(codes).toEqual(new Set([undefined, -32000, -32001, -32600, -32601, -32602, -32700]));
  expect(await page.evaluate('1 + 1')).toBe(2);
});
