import { describe, expect, test } from 'vitest';
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_FRAMES, MAX_PENDING_COMMANDS } from '../../shared/limits.ts';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { hang, http, openSession, rawSocket, statusOf, tabwire } from './helpers.ts';

const t = useBrowser({ session: false, relayArgs: ['--max-sessions', '2', '--idle-timeout', '2'] });

const NEW = { id: 0, method: 'session.new', params: { capabilities: {} } };
const noSessions = () => until(async () => (await statusOf(t.relay))['tabwire:relay'].sessions === 0);
const post = (alwaysMatch) => http('POST', `${t.relay.httpUrl}/session`, { capabilities: { alwaysMatch } });
const sessionUrl = ({ sessionId }) => `${t.relay.httpUrl}/session/${sessionId}`;

describe('over the WebSocket', () => {
  test("bad messages get the spec's errors, with and without a session, and the connection lives", async () => {
    const raw = await rawSocket(t.relay.url);
    const bad = [
      ['{"id": 1,', null, 'invalid argument'],
      [Buffer.from(JSON.stringify(NEW)), null, 'invalid argument'],
      ['[]', null, 'invalid argument'],
      [{ id: -1, method: 'session.status', params: {} }, null, 'invalid argument'],
      [{ id: 2, method: 'no.such', params: {} }, 2, 'unknown command'],
      [{ id: 3, method: 'session.status' }, 3, 'invalid argument'],
      [{ id: 4, method: 'browsingContext.getTree', params: { root: 1 } }, 4, 'invalid argument'],
      [{ id: 5, method: 'browser.removeUserContext', params: {} }, 5, 'invalid argument'],
    ];
    const sendAll = async () => {
      for (const [message, id, error] of bad)
        expect(await raw.ask(message)).toMatchObject({ type: 'error', id, error });
    };
    const tree = { id: 6, method: 'browsingContext.getTree', params: {}, 'goog:channel': 'c' };
    await sendAll();
    expect(await raw.ask(tree)).toMatchObject({ error: 'invalid session id', 'goog:channel': 'c' });
    expect(await raw.ask(NEW)).toMatchObject({ type: 'success' });
    await sendAll();
    expect(await raw.ask(NEW)).toMatchObject({ error: 'session not created' });
    expect(await raw.ask(JSON.stringify(tree, null, 2))).toMatchObject({
      type: 'success',
      id: 6,
      'goog:channel': 'c',
    });
    raw.socket.terminate();
    await noSessions();
  });

  test.each(['session.end', 'browser.close'])(
    "%s fails what is pending, answers, closes, and leaves the user's Chrome",
    async (method) => {
      const session = await openSession(t.relay);
      const { outcome } = await hang(session);
      expect(await session.send(method, {})).toEqual({});
      expect(await outcome).toMatchObject({ code: 'invalid session id' });
      expect(await session.closed).toBe('Its client ended it');
      expect(await t.chrome.attachedTabs()).toEqual([]);
    },
  );

  test('capabilities are matched against the real browser', async () => {
    const version = (await t.chrome.cdp('Browser.getVersion')).product.split('/')[1];
    const major = Number.parseInt(version, 10);
    const raw = await rawSocket(t.relay.url);
    const firstMatch = [
      { browserName: 'firefox' },
      { browserVersion: `>${major}` },
      { browserVersion: `${major}`, 'x:mine': 1 },
    ];
    const { result } = await raw.ask({ ...NEW, params: { capabilities: { firstMatch } } });
    expect(result.capabilities).toMatchObject({
      browserName: 'chrome',
      browserVersion: version,
      'x:mine': 1,
    });
    await raw.ask({ id: 1, method: 'session.end', params: {} });
    await expectError(t.connect({ platformName: 'plan9' }), 'session not created', /platformName/);
    await expectError(t.connect({ 'tabwire:options': { profil: 'a' } }), 'invalid argument', /profil/);
  });

  test('without the link, what needs it is refused with the mend and never ignored', async () => {
    await expectError(t.connect({ acceptInsecureCerts: true }), 'session not created', /--link/);
    await expectError(t.connect({ proxy: { proxyType: 'direct' } }), 'session not created', /--launch/);
    const { send } = await t.connect();
    for (const [method, params] of [
      ['browser.createUserContext', {}],
      ['browser.setDownloadBehavior', { downloadBehavior: { type: 'denied' } }],
      ['webExtension.install', { extensionData: { type: 'base64', value: '' } }],
    ]) {
      await expectError(send(method, params), 'unsupported operation', /chrome:\/\/inspect.*--link/);
    }
    expect(await send('browser.getUserContexts')).toEqual({ userContexts: [{ userContext: 'default' }] });
    expect(await send('browser.setDownloadBehavior', { downloadBehavior: null })).toEqual({});
  });

  test('--max-sessions refuses one more until there is room', async () => {
    const [first] = await Promise.all([t.connect(), t.connect()]);
    expect(await first.send('session.status')).toMatchObject({ ready: false });
    await expectError(t.connect(), 'session not created', /--max-sessions/);
    await first.send('session.end');
    expect(await (await t.connect()).send('browsingContext.getTree')).toHaveProperty('contexts');
  });
});

describe('over HTTP', () => {
  test('a session outlives its WebSocket, and DELETE ends it', async () => {
    const { value } = await post({
      webSocketUrl: true,
      timeouts: { implicit: 5 },
      unhandledPromptBehavior: 'accept',
    });
    expect(value.capabilities).toMatchObject({
      webSocketUrl: `${t.relay.url}/${value.sessionId}`,
      timeouts: { implicit: 5, pageLoad: 300_000, script: 30_000 },
      unhandledPromptBehavior: 'accept',
    });
    const first = await rawSocket(value.capabilities.webSocketUrl);
    const { result } = await first.ask({ id: 1, method: 'session.subscribe', params: { events: ['log'] } });
    first.socket.close();
    await first.closed;
    const second = await rawSocket(value.capabilities.webSocketUrl);
    const unsubscribe = {
      id: 1,
      method: 'session.unsubscribe',
      params: { subscriptions: [result.subscription] },
    };
    expect(await second.ask(unsubscribe)).toMatchObject({ type: 'success' });
    expect(await http('DELETE', sessionUrl(value))).toEqual({ status: 200, value: null });
    expect((await second.closed).code).toBe(1000);
    expect(await http('DELETE', sessionUrl(value))).toMatchObject({
      status: 404,
      value: { error: 'invalid session id' },
    });
    await expect(rawSocket(value.capabilities.webSocketUrl)).rejects.toThrow(/404/);
  });

  test('an abandoned session ends and says why, while one with an open socket stays', async () => {
    const { value: watched } = await post({ webSocketUrl: true });
    await rawSocket(watched.capabilities.webSocketUrl);
    const { value: abandoned } = await post({});
    await until(async () => (await statusOf(t.relay))['tabwire:relay'].sessions < 2);
    expect((await http('DELETE', sessionUrl(abandoned))).value.message).toMatch(/idle for 2 s/);
    expect((await http('DELETE', sessionUrl(watched))).status).toBe(200);
  });

  test.each([
    ['POST', '/session', '{', 400, 'invalid argument'],
    ['POST', '/session', '[]', 400, 'invalid argument'],
    [
      'POST',
      '/session',
      { capabilities: { alwaysMatch: { browserName: 'firefox' } } },
      500,
      'session not created',
    ],
    ['GET', '/session', undefined, 405, 'unknown method'],
    ['GET', '/nothing', undefined, 404, 'unknown command'],
    ['GET', '/session/none/url', undefined, 404, 'invalid session id'],
  ])('%s %s %j is %i', async (method, path, body, status, error) => {
    expect(await http(method, t.relay.httpUrl + path, body)).toMatchObject({ status, value: { error } });
  });
});

describe('limits', () => {
  test('an oversized message is refused at its header, with the limit', async () => {
    const raw = await rawSocket(t.relay.url);
    const header = Buffer.from([0x81, 0xff, ...Buffer.alloc(12)]);
    header.writeBigUInt64BE(BigInt(MAX_MESSAGE_BYTES + 1), 2);
    raw.socket._socket.write(header);
    const message = expect.stringContaining(String(MAX_MESSAGE_BYTES));
    expect(await raw.next()).toMatchObject({ error: 'invalid argument', message });
    expect(await raw.closed).toEqual({ code: 1009, reason: message });
    const headers = { 'content-length': MAX_MESSAGE_BYTES + 1 };
    expect(await http('POST', `${t.relay.httpUrl}/session`, '{', headers)).toMatchObject({
      status: 400,
      value: { message },
    });
  });

  test('a command may come in many frames, and one frame too many is refused with the limit', async () => {
    const raw = await rawSocket(t.relay.url);
    const sendIn = (count) => {
      // A masked frame of one space; the first is a text frame, the others continue it.
      const spaces = Buffer.alloc(7 * (count - 1), Buffer.from([0, 0x81, 0, 0, 0, 0, 0x20]));
      spaces[0] = 1;
      const command = Buffer.from(JSON.stringify({ id: 1, method: 'session.status', params: {} }));
      const last = Buffer.from([0x80, 0x80 | command.length, 0, 0, 0, 0, ...command]);
      raw.socket._socket.write(Buffer.concat([spaces, last]));
      return Promise.race([raw.next(), raw.closed]);
    };
    expect(await sendIn(MAX_MESSAGE_FRAMES)).toMatchObject({ id: 1, type: 'success' });
    const message = expect.stringContaining(String(MAX_MESSAGE_FRAMES));
    expect(await sendIn(MAX_MESSAGE_FRAMES + 1)).toMatchObject({ error: 'invalid argument', message });
    expect(await raw.closed).toEqual({ code: 1008, reason: message });
  });

  test('commands beyond the pending limit are refused, and another session goes on', async () => {
    const other = await openSession(t.relay);
    const raw = await rawSocket(t.relay.url);
    await raw.ask(NEW);
    // Actions wait their turn behind the first, so these cost the page nothing.
    const params = {
      context: other.context,
      actions: [{ type: 'none', id: 'a', actions: [{ type: 'pause', duration: 600_000 }] }],
    };
    for (let id = 0; id <= MAX_PENDING_COMMANDS; id++)
      raw.socket.send(JSON.stringify({ id, method: 'input.performActions', params }));
    expect(await raw.next()).toMatchObject({
      id: MAX_PENDING_COMMANDS,
      message: expect.stringMatching(/pending/),
    });
    expect(await other.evaluate('1 + 1')).toBe(2);
    expect(await raw.ask({ id: 1, method: 'browser.getUserContexts', params: {} })).toMatchObject({
      type: 'error',
    });
    raw.socket.send(JSON.stringify({ id: 1, method: 'session.end', params: {} }));
    expect((await raw.closed).reason).toBe('Its client ended it');
    await other.close();
    await noSessions();
  }, 120_000);

  test('a client that stops reading is dropped', async () => {
    const raw = await rawSocket(t.relay.url);
    raw.socket.on('error', () => {}).pause();
    // The channel is echoed, which makes a large answer without the browser.
    const command = JSON.stringify({
      id: 1,
      method: 'session.status',
      params: {},
      channel: 'x'.repeat(4_000_000),
    });
    while (!(await new Promise((resolve) => raw.socket.send(command, resolve))));
    await expect.poll(t.relay.stderr).toMatch(/A client was dropped/);
    expect((await statusOf(t.relay)).build).toBeDefined();
  }, 90_000);
});

test('doctor finds a working chain, and notes what is optional', async () => {
  const { code, stdout } = await tabwire(t.relay.home, ['doctor']);
  expect(stdout).toMatch(
    /ok +Pairing[\s\S]*ok +Port[\s\S]*ok +Extension +Connected[\s\S]*File access[\s\S]*note Link/,
  );
  // User contexts work whatever "Allow in Incognito" says.
  expect(stdout).not.toContain('Incognito');
  expect(code).toBe(0);
});
