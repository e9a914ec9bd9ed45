import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { rawCdp } from './helpers.ts';

const t = useBrowser();

describe('commands', () => {
  test('a command runs in the context that its session is for, also in a cross-site frame', async () => {
    await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
    const [frame] = await t.frames();
    const { session } = await t.send('goog:cdp.getSession', { context: t.context });
    const params = { expression: 'location.hostname' };
    expect(await t.send('goog:cdp.sendCommand', { method: 'Runtime.evaluate', params, session })).toEqual({
      result: { result: { type: 'string', value: 'localhost' } },
      session,
    });
    const inFrame = await rawCdp(t, frame);
    expect((await inFrame('Runtime.evaluate', params)).result.value).toBe('b.test');
  });

  test("a sandbox's realm resolves to the execution context that has its globals", async () => {
    const target = { context: t.context, sandbox: 'mine' };
    const { realm } = await t.send('script.evaluate', { expression: 'x = 7', target, awaitPromise: false });
    const { executionContextId: contextId } = await t.send('goog:cdp.resolveRealm', { realm });
    const cdp = await rawCdp(t);
    expect((await cdp('Runtime.evaluate', { expression: 'x', contextId })).result.value).toBe(7);
  });

  test('errors name their cause', async () => {
    const cdp = await rawCdp(t);
    await expectError(t.send('goog:cdp.getSession', { context: 'nope' }), 'no such frame');
    await expectError(t.send('goog:cdp.resolveRealm', { realm: 'nope' }), 'no such frame', /realm/);
    await expectError(cdp('Page.enable', {}, 'nope'), 'invalid argument', /getSession/);
    await expectError(cdp('No.such'), 'unknown error', /wasn't found/);
    await expectError(cdp('Runtime.evaluate'), 'unknown error', /Invalid parameters/);
    await expectError(cdp('Fetch.enable'), 'unsupported operation', /Fetch.enable needs the browser link/);
    await expectError(cdp('Browser.getVersion', {}, null), 'unsupported operation', /--link/);
    await expectError(cdp('Browser.close', {}, null), 'unsupported operation', /user's own Chrome/);
    await t.send('browsingContext.close', { context: t.context });
    await expectError(cdp('Page.enable'), 'invalid argument', /No CDP session/);
  });

  test('asking for a session attaches to nothing', async () => {
    const url = t.server.page('private');
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url });
    await until(() => t.send('goog:cdp.getSession', { context: targetId }).catch(() => false));
    await t.chrome.findTarget((target) => target.url === url);
    expect(await t.chrome.attachedTabs()).not.toContain(url);
  });

  test('a page that is paused in the debugger can be resumed', async () => {
    const cdp = await rawCdp(t);
    await cdp('Debugger.enable');
    let value;
    await t.waitForEvents([{ event: 'goog:cdp.Debugger.paused' }], () => {
      value = t.evaluate('(() => { debugger; return 1 })()');
    });
    await cdp('Debugger.resume');
    expect(await value).toBe(1);
  });
});

describe('events', () => {
  test('a subscription to one event, to all, or to another tab gets just that', async () => {
    const cdp = await rawCdp(t);
    const log = () =>
      cdp('Runtime.evaluate', { expression: 'console.log(1); history.pushState(0, "", "#a")' });
    await t.open();
    expect(await t.record('goog:cdp.Runtime.consoleAPICalled', log)).toEqual([
      {
        method: 'goog:cdp.Runtime.consoleAPICalled',
        params: {
          event: 'Runtime.consoleAPICalled',
          params: expect.objectContaining({ type: 'log' }),
          session: cdp.session,
        },
      },
    ]);
    expect((await t.record('goog:cdp', log)).map(({ params }) => params.event)).toEqual(
      expect.arrayContaining(['Runtime.consoleAPICalled', 'Page.navigatedWithinDocument']),
    );
    await t.expectNoEvents('goog:cdp.Runtime.consoleAPICalled', log, { contexts: [await t.newTab()] });
  });

  test('enabling Runtime and auto-attach reports what is there already, under ids that work', async () => {
    await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
    const cdp = await rawCdp(t);
    const created = await t.record('goog:cdp.Runtime.executionContextCreated', () => cdp('Runtime.enable'));
    expect(created.map(({ params }) => params.params.context.origin)).toContain(t.server.url(''));
    const [{ params }] = await t.record('goog:cdp.Target.attachedToTarget', () =>
      cdp('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: true, flatten: true }),
    );
    const { result } = await cdp(
      'Runtime.evaluate',
      { expression: 'location.hostname' },
      params.params.sessionId,
    );
    expect(result.value).toBe('b.test');
  });

  test('an attached session hears the domains that it has enabled, and detaches alone', async () => {
    const cdp = await rawCdp(t);
    const { sessionId } = await cdp('Target.attachToTarget', { targetId: t.context, flatten: true });
    const hearers = async () =>
      (await t.record('goog:cdp.Runtime.consoleAPICalled', () => t.evaluate('console.log(1)'))).map(
        ({ params }) => params.session,
      );
    expect(await hearers()).toEqual([cdp.session]);
    await cdp('Runtime.enable', {}, sessionId);
    expect(await hearers()).toEqual([cdp.session, sessionId]);
    await cdp('Target.detachFromTarget', { sessionId });
    expect(await hearers()).toEqual([cdp.session]);
    await expectError(cdp('Runtime.enable', {}, sessionId), 'invalid argument');
  });
});

describe('beside BiDi and other sessions', () => {
  const timezone = (driver = t) =>
    driver.evaluate('Intl.DateTimeFormat().resolvedOptions().timeZone', t.context);

  test('switching off what Tabwire needs does no harm', async () => {
    const cdp = await rawCdp(t);
    await t.send('session.subscribe', { events: ['network.responseCompleted'] });
    for (const domain of ['Runtime', 'Page', 'Network', 'Fetch']) await cdp(`${domain}.disable`);
    await cdp('Page.setLifecycleEventsEnabled', { enabled: false });
    await cdp('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false });
    await cdp('Target.detachFromTarget', { sessionId: cdp.session });
    const url = await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
    expect(await t.evaluate('location.hostname', (await t.frames())[0])).toBe('b.test');
    await until(() => t.events.some(({ params }) => params.request.url === url));
  });

  test('a domain that a client has enabled stays on when Tabwire needs it no longer', async () => {
    const cdp = await rawCdp(t);
    await t.record('network.responseCompleted', () => cdp('Network.enable'));
    const requests = await t.record('goog:cdp.Network.requestWillBeSent', () => t.open());
    expect(requests).not.toEqual([]);
    await cdp('Network.disable');
    await t.expectNoEvents('goog:cdp.Network.requestWillBeSent', () => t.open());
  });

  test("a session's end undoes what it left on, and brings back another session's value", async () => {
    await t.send('emulation.setTimezoneOverride', { timezone: 'Asia/Tokyo', contexts: [t.context] });
    const other = await t.connect();
    const cdp = await rawCdp(other, t.context);
    await cdp('Emulation.setTimezoneOverride', { timezoneId: 'Europe/Oslo' });
    await cdp('Emulation.setEmulatedMedia', { media: 'print' });
    await cdp('Page.addScriptToEvaluateOnNewDocument', { source: 'marked = true' });
    await cdp('Debugger.enable');
    const traces = '[matchMedia("print").matches, "marked" in window]';
    await t.open();
    expect([await timezone(), await t.evaluate(traces)]).toEqual(['Europe/Oslo', [true, true]]);
    await other.send('session.end');
    await t.open('<script>debugger</script>');
    expect([await timezone(), await t.evaluate(traces)]).toEqual(['Asia/Tokyo', [false, false]]);
  });

  test("one client's disable leaves another's domain on", async () => {
    const mine = await rawCdp(t);
    const theirs = await rawCdp(await t.connect(), t.context);
    await mine('Debugger.enable');
    await theirs('Debugger.enable');
    await theirs('Debugger.disable');
    const parsed = await t.record('goog:cdp.Debugger.scriptParsed', () => t.open('<script>1</script>'));
    expect(parsed).not.toEqual([]);
  });

  test('a session and its settings survive a visit to a page that detaches the tab', async () => {
    const cdp = await rawCdp(t);
    await cdp('Emulation.setTimezoneOverride', { timezoneId: 'Europe/Oslo' });
    const { id } = await t.chromeTab(t.context);
    await t.chrome.inWorker((tabId) => chrome.tabs.update(tabId, { url: 'chrome://version' }), id);
    await until(async () => {
      const { url, status } = await t.chromeTab(t.context);
      return url.startsWith('chrome:') && status === 'complete';
    });
    await t.open();
    expect(await timezone()).toBe('Europe/Oslo');
  });
});

describe('old spellings', () => {
  test('commands work without goog:, and with the oldest fields', async () => {
    const { session, cdpSession } = await t.send('cdp.getSession', { context: t.context });
    const params = { expression: '1 + 1' };
    const result = { result: expect.objectContaining({ value: 2 }) };
    expect(await t.send('cdp.sendCommand', { method: 'Runtime.evaluate', params, session })).toEqual({
      result,
      session,
    });
    expect(
      await t.send('cdp.sendCommand', { cdpMethod: 'Runtime.evaluate', cdpParams: params, cdpSession }),
    ).toMatchObject({ result, cdpSession });
    const [{ realm }] = (await t.send('script.getRealms', { context: t.context })).realms;
    expect(await t.send('cdp.resolveRealm', { realm })).toEqual(
      await t.send('goog:cdp.resolveRealm', { realm }),
    );
  });

  test('an event comes in the spelling that was subscribed to', async () => {
    const log = () => t.evaluate('console.log(1)');
    const event = 'Runtime.consoleAPICalled';
    const { session } = await rawCdp(t);
    for (const name of ['cdp', `cdp.${event}`]) {
      expect(await t.record(name, log)).toContainEqual({
        method: `cdp.${event}`,
        params: { event, params: expect.any(Object), session },
      });
    }
    expect(await t.record('cdp.eventReceived', log)).toContainEqual({
      method: 'cdp.eventReceived',
      params: { cdpMethod: event, cdpParams: expect.any(Object), cdpSession: session },
    });
  });

  test('network.setCacheBypass bypasses the cache', async () => {
    const url = t.server.page('x', { type: 'text/plain', headers: { 'cache-control': 'max-age=600' } });
    await t.open();
    const fetches = async () => {
      await t.evaluate(`fetch(${JSON.stringify(url)}).then((response) => response.text())`);
      return t.server.requestsFor(url).length;
    };
    expect([await fetches(), await fetches()]).toEqual([1, 1]);
    await t.send('network.setCacheBypass', { bypass: true, contexts: [t.context] });
    expect(await fetches()).toBe(2);
    await t.send('network.setCacheBypass', { bypass: false, contexts: [t.context] });
    expect(await fetches()).toBe(2);
    await expectError(t.send('network.setCacheBypass', { bypass: 1 }), 'invalid argument', /bypass/);
  });

  test.each(['goog:channel', 'channel'])('%s is echoed on answers, errors and events', async (field) => {
    const socket = new WebSocket(t.relay.url);
    const messages = [];
    socket.on('message', (data) => messages.push(JSON.parse(String(data))));
    await once(socket, 'open');
    const send = (id, method, params, channel) => {
      socket.send(JSON.stringify({ id, method, params, [field]: channel }));
      return until(() => messages.find((message) => message.id === id));
    };
    expect(await send(1, 'session.new', { capabilities: {} }, 'a')).toMatchObject({ [field]: 'a' });
    expect(await send(2, 'no.such', {}, 'b')).toMatchObject({ error: 'unknown command', [field]: 'b' });
    expect(await send(3, 'session.status', {}, '')).not.toHaveProperty(field);
    await send(4, 'session.subscribe', { events: ['goog:cdp.Runtime.consoleAPICalled'] }, 'c');
    await t.evaluate('console.log(1)');
    expect(await until(() => messages.find(({ type }) => type === 'event'))).toMatchObject({ [field]: 'c' });
    await send(5, 'session.end', {});
  });
});
