/** The CDP endpoint as a bare client sees it, in the user's own Chrome without the link. */
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { inPopup } from '../extras/popup-driver.ts';
import { until, useBrowser } from '../harness/index.ts';
import { CdpClient } from './client.ts';
import { cdpUrl, connectCdp, usersTab } from './support.ts';

const t = useBrowser({ session: false });
const WAIT = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true };

const refused = (command, code, message) =>
  expect(command).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
const read = async (path) => (await fetch(`${t.relay.httpUrl}${path}`)).json();

describe('the addresses', () => {
  test('are told by /json/version and /json/list, and a page has a socket of its own', async () => {
    const mine = await usersTab(t);
    const { targetId } = await (await connectCdp(t)).open(t.server.page('<title>Theirs</title>'));
    expect(await read('/json/version/')).toMatchObject({
      Browser: expect.stringMatching(/^Chrome\/\d/),
      webSocketDebuggerUrl: cdpUrl(t),
    });
    expect((await read('/cdp/all/json/version')).webSocketDebuggerUrl).toBe(cdpUrl(t, '/all'));
    expect((await read('/cdp/all/json/list')).map(({ id }) => id)).toContain(mine.targetId);
    const list = await read('/json/list');
    expect(list).toMatchObject([{ id: targetId, type: 'page', title: 'Theirs' }]);
    const page = await CdpClient.connect(list[0].webSocketDebuggerUrl);
    expect(await page.session(undefined).evaluate('document.title')).toBe('Theirs');
    await page.close();
  });

  test('need the token, and refuse a web Origin, a foreign Host, an unknown tab and an unknown profile', async () => {
    const statusOf = async (url, headers = {}) =>
      (await once(new WebSocket(url, { headers }), 'unexpected-response'))[1].resume().statusCode;
    expect(await statusOf(`ws://127.0.0.1:${t.relay.port}/cdp`)).toBe(401);
    expect((await fetch(`http://127.0.0.1:${t.relay.port}/json/version`)).status).toBe(401);
    expect(await statusOf(cdpUrl(t), { origin: 'http://a.test' })).toBe(403);
    expect(await statusOf(cdpUrl(t), { host: 'a.test' })).toBe(403);
    expect(await statusOf(cdpUrl(t, '/page/none'))).toBe(500);
    expect(await statusOf(cdpUrl(t, '?profile=none'))).toBe(500);
    await until(async () => (await read('/status')).value['tabwire:relay'].sessions === 0);
  });
});

test("bad messages get CDP's errors, and the connection lives", async () => {
  const client = await connectCdp(t);
  const page = await client.open();
  const deep = `{"id":7,"method":"A.b","params":{"a":${'['.repeat(5000)}${']'.repeat(5000)}}}`;
  for (const [text, code] of [
    ['{', -32700],
    ['[]', -32600],
    ['{"id":1.5,"method":"A.b"}', -32600],
    ['{"id":0,"method":3}', -32600],
    [deep, -32602],
    [Buffer.from('{}'), -32602],
  ]) {
    client.socket.send(text);
    expect((await client.next(({ error }) => error)).error.code).toBe(code);
  }
  await refused(client.send('No.such'), -32601, /wasn't found/);
  await refused(page.send('No.such'), -32601, /wasn't found/);
  await refused(page.send('Runtime.evaluate'), -32602, /Invalid parameters/);
  await refused(client.send('Target.closeTarget', { targetId: 5 }), -32602, /targetId: expected a string/);
  await refused(client.send('Page.enable', {}, 'none'), -32001, /Session with given id not found/);
  await refused(page.send('Fetch.continueRequest', { requestId: 'none' }), -32000, /Invalid InterceptionId/);
  await refused(page.send('Profiler.enable'), -32601, /needs the browser link/);
  expect(await page.send('Animation.enable')).toEqual({});
  await refused(page.send('Animation.getPlaybackRate'), -32601, /needs the browser link/);
  await refused(client.send('SystemInfo.getInfo'), -32601, /needs the browser link/);
  expect(await page.evaluate('1 + 1')).toBe(2);
});

test("a client reaches neither a tab that it is not shown, nor Tabwire's pages and files", async () => {
  const mine = await usersTab(t);
  const worker = await t.chrome.findWorker();
  const [client, other] = [await connectCdp(t), await connectCdp(t)];
  const [page, others] = [await client.open(t.server.page('<input type=file>')), await other.open()];
  expect((await client.pages()).map(({ targetId }) => targetId)).toEqual([page.targetId]);
  for (const targetId of [mine.targetId, others.targetId, worker.targetId]) {
    for (const method of ['attachToTarget', 'closeTarget', 'activateTarget', 'getTargetInfo'])
      await refused(
        client.send(`Target.${method}`, { targetId, flatten: true }),
        -32602,
        /No target with given id/,
      );
  }
  await refused(client.send('Runtime.enable', {}, others.sessionId), -32001, /not found/);
  await refused(
    page.send('Target.exposeDevToolsProtocol', { targetId: page.targetId }),
    -32601,
    /not served/,
  );

  const secrets = join(t.relay.home, 'secrets.json');
  for (const url of [worker.url, pathToFileURL(secrets).href]) {
    await refused(page.send('Page.navigate', { url }), -32601, /Tabwire/);
    await refused(client.send('Target.createTarget', { url }), -32601, /Tabwire/);
  }
  const { result } = await page.send('Runtime.evaluate', { expression: 'document.querySelector("input")' });
  await refused(
    page.send('DOM.setFileInputFiles', { objectId: result.objectId, files: [secrets] }),
    -32601,
    /Tabwire/,
  );
  await refused(
    client.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: t.relay.home }),
    -32601,
    /Tabwire/,
  );
  for (const method of ['Storage.clearCookies', 'Network.clearBrowserCookies'])
    await refused(page.send(method), -32601, /--allow-clearing-profile/);
  await page.send('Page.navigate', { url: 'about:blank' });
  expect(await page.evaluate('origin')).not.toMatch(/extension/);
});

test('each session hears the domains that it has enabled, from their start, and only its own bindings', async () => {
  const client = await connectCdp(t);
  const first = await client.open(
    t.server.page('<style>p {}</style><script>console.log("early") //# sourceURL=early.js\n</script>'),
  );
  const enableAll = (session) =>
    Promise.all(['Runtime', 'Debugger', 'DOM', 'CSS'].map((domain) => session.send(`${domain}.enable`)));
  await enableAll(first);
  await first.send('Runtime.addBinding', { name: 'mine' });
  const [second, silent] = [await client.attach(first.targetId), await client.attach(first.targetId)];
  await enableAll(second);
  expect(
    second.seen('Runtime.executionContextCreated').filter(({ context }) => context.auxData.isDefault),
  ).toHaveLength(1);
  expect(second.seen('Runtime.consoleAPICalled').map(({ args }) => args[0].value)).toEqual(['early']);
  expect(second.seen('Debugger.scriptParsed').map(({ url }) => url)).toContain('early.js');
  expect(second.seen('CSS.styleSheetAdded')).toHaveLength(1);

  await second.send('Runtime.disable');
  await silent.evaluate('mine("called"), console.log("late")');
  await first.event('Runtime.consoleAPICalled', ({ args }) => args[0].value === 'late');
  expect([first, second].map((session) => session.seen('Runtime.bindingCalled').length)).toEqual([1, 0]);
  expect(second.seen('Runtime.consoleAPICalled')).toHaveLength(1);
  expect(client.messages.filter(({ method, sessionId }) => method && sessionId === silent.sessionId)).toEqual(
    [],
  );
});

test('a new frame waits until every session that asked for that has resumed it, or gone', async () => {
  const client = await connectCdp(t);
  const first = await client.open(t.server.page());
  const second = await client.attach(first.targetId);
  await Promise.all([first, second].map((session) => session.send('Target.setAutoAttach', WAIT)));
  const url = t.server.page('<script>parent.postMessage(window.early, "*")</script>', { host: 'b.test' });
  const told = first.evaluate(`new Promise((resolve) => {
    onmessage = ({ data }) => resolve(data);
    document.body.append(Object.assign(document.createElement('iframe'), { src: "${url}" }));
  })`);
  const [one, two] = await Promise.all(
    [first, second].map((session) => session.event('Target.attachedToTarget')),
  );
  expect([one.waitingForDebugger, two.waitingForDebugger]).toEqual([true, true]);
  await client.send('Runtime.runIfWaitingForDebugger', {}, one.sessionId);
  await client.send('Page.addScriptToEvaluateOnNewDocument', { source: 'early = "in time"' }, two.sessionId);
  const third = await client.attach(first.targetId);
  await third.send('Target.setAutoAttach', WAIT);
  await client.send('Runtime.runIfWaitingForDebugger', {}, two.sessionId);
  await client.send('Target.detachFromTarget', { sessionId: third.sessionId });
  expect(await told).toBe('in time');
});

test('Fetch pauses by pattern and stage, and each of two sessions sees the changes of the other', async () => {
  const client = await connectCdp(t);
  const first = await client.open(t.server.page());
  const second = await client.attach(first.targetId);
  const url = t.server.page('real', { type: 'text/plain' });
  await first.send('Fetch.enable', { patterns: [{ urlPattern: url }, { resourceType: 'Image' }] });
  await second.send('Fetch.enable', {
    patterns: [{ urlPattern: url }, { urlPattern: url, requestStage: 'Response' }],
  });
  expect(await first.evaluate('fetch("/other").then(({ status }) => status)')).toBe(404);

  const text = first.evaluate(`fetch("${url}").then((response) => response.text())`);
  const { requestId } = await first.event('Fetch.requestPaused');
  await refused(
    second.send('Fetch.failRequest', { requestId, errorReason: 'Failed' }),
    -32000,
    /Invalid InterceptionId/,
  );
  await first.send('Fetch.continueRequest', { requestId, method: 'POST', postData: btoa('sent') });
  expect((await second.event('Fetch.requestPaused')).request).toMatchObject({
    method: 'POST',
    postData: 'sent',
  });
  await second.send('Fetch.continueRequest', { requestId });
  await second.event('Fetch.requestPaused', ({ responseStatusCode }) => responseStatusCode === 200);
  const { body } = await second.send('Fetch.getResponseBody', { requestId });
  await second.send('Fetch.fulfillRequest', {
    requestId,
    responseCode: 200,
    body: btoa(`${atob(body)} and more`),
  });
  expect([await text, String(t.server.requestsFor(url)[0].body)]).toEqual(['real and more', 'sent']);
  expect(first.seen('Fetch.requestPaused')).toHaveLength(1);
});

test("a client's end undoes what it has set and holds, and then detaches", async () => {
  const client = await connectCdp(t);
  const url = t.server.page(
    '<script>keys = []; onkeydown = onkeyup = ({ type }) => keys.push(type)</script>',
  );
  const page = await client.open(url);
  const bidi = await t.connect();
  const look = () => bidi.evaluate('[innerWidth === 321, keys, window.early ?? false]', page.targetId);
  await page.send('Emulation.setDeviceMetricsOverride', {
    width: 321,
    height: 200,
    deviceScaleFactor: 1,
    mobile: false,
  });
  await page.send('Page.addScriptToEvaluateOnNewDocument', { source: 'early = true' });
  await page.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'Shift', code: 'ShiftLeft' });
  expect(await look()).toEqual([true, ['keydown'], false]);
  await client.close();
  await expect.poll(look, { timeout: 15_000 }).toEqual([false, ['keydown', 'keyup'], false]);
  await bidi.navigate(url, page.targetId);
  expect(await look()).toEqual([false, [], false]);
  await bidi.send('session.end');
  await until(async () => !(await t.chrome.attachedTabs()).includes(url));
});

test('a closing tab is detached before its pending command fails', async () => {
  const client = await connectCdp(t);
  await client.send('Target.setDiscoverTargets', { discover: true });
  const page = await client.open();
  const pending = page
    .evaluate('new Promise(() => {})')
    .catch(() => client.seen('Target.detachedFromTarget'));
  await page.evaluate('1');
  await t.chrome.cdp('Target.closeTarget', { targetId: page.targetId });
  expect(await pending).toEqual([{ sessionId: page.sessionId, targetId: page.targetId }]);
  expect(client.seen('Target.targetDestroyed')).toEqual([{ targetId: page.targetId }]);
});

test('a screencast runs in a tab that is in the background, also a second time', async () => {
  const client = await connectCdp(t);
  const page = await client.open(t.server.page('<p>Shown'));
  await usersTab(t);
  for (let round = 0; round < 2; round++) {
    const frame = client.next(({ method }) => method === 'Page.screencastFrame');
    await page.send('Page.startScreencast', { format: 'png' });
    expect(atob((await frame).params.data)).toContain('PNG');
    await page.send('Page.stopScreencast');
  }
});

test('the popup shares a tab with a client, takes it back, and pauses the client', async () => {
  await inPopup(t.chrome, 'Only shared tabs');
  const client = await connectCdp(t);
  await client.send('Target.setAutoAttach', WAIT);
  const mine = await usersTab(t);
  expect(await client.pages()).toEqual([]);
  await inPopup(t.chrome, 'Share this tab');
  const { sessionId, targetInfo } = await client.event('Target.attachedToTarget');
  expect(targetInfo).toMatchObject({ targetId: mine.targetId, url: mine.url });
  await refused(client.send('Tracing.start', {}, sessionId), -32601, /All tabs/);
  await inPopup(t.chrome, 'Unshare Mine');
  await client.event('Target.detachedFromTarget', undefined, (event) => event.sessionId === sessionId);

  await inPopup(t.chrome, 'All tabs', 'Pause');
  expect(await client.closed).toEqual([1000, 'The user paused Tabwire']);
  await expect(CdpClient.connect(cdpUrl(t))).rejects.toThrow('500');
  expect((await read('/cdp/all/json/list')).value.message).toMatch(/paused/);
  await inPopup(t.chrome, 'Resume');
});
