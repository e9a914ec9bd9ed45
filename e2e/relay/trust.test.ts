import { on, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { CloseCode, prove, RELAY_HEADER } from '../../shared/wire/pairing.ts';
import { startChrome } from '../harness/chrome.ts';
import { startRelay } from '../harness/relay.ts';
import { http, owned, rawSocket, scratchFolder, statusOf, tabwire } from './helpers.ts';

let relay;
let open;
beforeAll(async () => {
  [relay, open] = await Promise.all([startRelay(), startRelay({ args: ['--no-auth'] })]);
});
afterAll(() => Promise.all([relay?.stop(), open?.stop()]));

const pairingOf = (home) => JSON.parse(readFileSync(join(home, 'extension/pairing.json'), 'utf8'));

/** The statuses that `GET /status` and the WebSocket get under one prefix. */
async function knock(prefix, headers = {}) {
  const upgrade = await rawSocket(`${prefix.replace('http', 'ws')}/session`, { headers }).then(
    ({ socket }) => socket.close() ?? 101,
    (error) => Number(/\d+$/.exec(error.message)),
  );
  return [(await http('GET', `${prefix}/status`, undefined, headers)).status, upgrade];
}

test('a client needs the token, as a path prefix or a bearer header', async () => {
  const { origin, pathname } = new URL(relay.httpUrl);
  expect(await knock(relay.httpUrl)).toEqual([200, 101]);
  expect(await knock(origin, { authorization: `Bearer ${pathname.slice(1)}` })).toEqual([200, 101]);
  expect(await knock(origin)).toEqual([401, 401]);
  expect(await knock(relay.httpUrl.slice(0, -1))).toEqual([401, 401]);
  expect(await knock(origin, { authorization: 'Bearer wrong' })).toEqual([401, 401]);
  expect((await http('POST', `${origin}/session`, { capabilities: {} })).status).toBe(401);
});

test('--no-auth needs no token, and warns', async () => {
  expect(open.url).toBe(`ws://127.0.0.1:${open.port}/session`);
  expect(await knock(open.httpUrl)).toEqual([200, 101]);
  expect(open.stderr()).toMatch(/Warning: with --no-auth/);
});

test.each([
  { origin: 'https://site.test' },
  { origin: 'http://localhost:3000' },
  { origin: 'null' },
  { origin: 'chrome-extension://aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa' },
  { 'sec-fetch-site': 'cross-site' },
  { host: 'site.test' },
  { host: 'localhost.site.test' },
])('%j is refused, even with the token and under --no-auth', async (headers) => {
  expect(await knock(relay.httpUrl, headers)).toEqual([403, 403]);
  expect(await knock(open.httpUrl, headers)).toEqual([403, 403]);
});

test('a request that offers HTTP/2, as Java does, is answered as plain HTTP', async () => {
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await http('GET', `${relay.httpUrl}/status`, undefined, headers)).status).toBe(200);
  const { value } = await http(
    'POST',
    `${relay.httpUrl}/session`,
    { capabilities: { firstMatch: [] } },
    headers,
  );
  expect(value.message).toMatch(/firstMatch/);
});

test('a false extension is refused, and learns no secret', async () => {
  const { id, secret, build, port } = pairingOf(relay.home);
  const url = `ws://127.0.0.1:${port}/extension`;
  await expect(rawSocket(url, { origin: 'https://site.test' })).rejects.toThrow(/403/);
  const attempts = [
    (transcript) => prove('another secret', 'extension', transcript),
    (_transcript, challenge) => challenge.proof,
    (transcript) => prove(secret, 'extension', { ...transcript, port: port + 1 }),
    () => undefined,
  ];
  for (const attempt of attempts) {
    const raw = await rawSocket(url);
    const challenge = await raw.ask({ pairing: id, nonce: 'n', build });
    expect(JSON.stringify(challenge)).not.toContain(secret);
    const proof = await attempt({ port, extensionNonce: 'n', relayNonce: challenge.nonce }, challenge);
    raw.socket.send(JSON.stringify({ proof }));
    expect((await raw.closed).code).toBe(CloseCode.unpaired);
  }
  expect((await statusOf(relay))['tabwire:relay'].browsers).toEqual([]);
});

test('a false relay gets no proof and no obedience from the extension', async () => {
  const server = createServer((_, response) => response.writeHead(204, { [RELAY_HEADER]: '1' }).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  await owned({ stop: () => void server.close().closeAllConnections() });
  const { port } = server.address();
  const home = scratchFolder('home');
  await tabwire(home, ['setup', '--port', String(port)]);
  const { secret, build } = pairingOf(home);
  const proofs = [
    ['another secret', port],
    // What the true relay would answer, were the hello passed on to its port.
    [secret, port + 1],
    // The true proof, which shows that this stand-in differs from the relay in nothing else.
    [secret, port],
  ];
  const sockets = new WebSocketServer({ server });
  const conversations = on(sockets, 'conversation');
  sockets.on('connection', async (socket) => {
    const [key, claimedPort] = proofs.shift() ?? [secret, 0];
    const heard = [];
    socket.on('message', (data) => heard.push(String(data)) === 2 && socket.close());
    socket.on('close', () => sockets.emit('conversation', heard));
    const { nonce } = JSON.parse((await once(socket, 'message'))[0]);
    const proof = await prove(key, 'relay', { port: claimedPort, extensionNonce: nonce, relayNonce: 'n' });
    socket.send(JSON.stringify({ nonce: 'n', proof, build }));
    socket.send('Q1 {"name":"browser.describe","params":{}}');
  });
  await owned(startChrome({ home, backDoor: false }));
  for (const messages of [1, 1, 2]) {
    const [heard] = (await conversations.next()).value;
    expect(Math.min(heard.length, 2)).toBe(messages);
    expect(heard.join()).not.toContain(secret);
  }
});
