import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import {
  binary,
  COMPLETE,
  guarded,
  headers,
  intercept,
  onOtherSite,
  openCrossSiteFrame,
  openWithServiceWorker,
  pageFetch,
  plain,
  redirectTo,
  text,
  valuesOf,
  watch,
  workerFetch,
} from './support.ts';

const t = useBrowser();

/** Has the page fetch `url`, and resolves when that is blocked. `seen` is what the page gets in the end. */
async function block(phase, url, init = '{}', page = {}) {
  await t.open('', page);
  const net = await watch(t);
  const id = await intercept(t, phase, url);
  const seen = pageFetch(t, url, init);
  const request = await net.blocked([phase].flat()[0], url);
  const send = (command, params = {}) => t.send(`network.${command}`, { request, ...params });
  return { net, id, seen, request, send };
}

async function crash() {
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', { targetId: t.context, flatten: true });
  t.chrome.cdp('Page.crash', {}, sessionId).catch(() => {});
}

let sites = 0;
/** A host with no cookies yet. */
const newSite = () => `site${++sites}.test`;

describe('intercepts', () => {
  test('block only the URLs and tabs that match, and say which did', async () => {
    const url = plain(t);
    await t.open();
    const net = await watch(t);
    const otherTab = await t.newTab();
    const byPath = await intercept(t, 'beforeRequestSent', undefined, {
      urlPatterns: [{ type: 'pattern', pathname: new URL(url).pathname, search: 'a' }],
      contexts: [t.context],
    });
    await pageFetch(t, `${url}?ab`);
    await t.navigate(`${url}?a`, otherTab);
    const byUrl = await intercept(t, 'beforeRequestSent', `${url}?a`);
    pageFetch(t, `${url}?a`);
    expect(await net.next('beforeRequestSent', `${url}?a`, 1)).toMatchObject({
      isBlocked: true,
      intercepts: [byPath, byUrl],
    });
    expect(t.server.requestsFor(url)).toHaveLength(2);
  });

  test('block nothing for a session that has not subscribed to the phase', async () => {
    await t.open();
    await watch(t, ['network.responseCompleted']);
    await intercept(t, ['beforeRequestSent', 'responseStarted']);
    expect(await pageFetch(t, plain(t))).toMatchObject({ body: 'hello' });
  });

  test('reach cross-site frames, dedicated workers and service workers', async () => {
    const url = plain(t);
    const { pathname } = new URL(url);
    await t.client.on('network.beforeRequestSent', ({ isBlocked, request: { request } }) => {
      if (isBlocked) t.send('network.provideResponse', { request, body: text('mock') });
    });
    await intercept(t, 'beforeRequestSent', undefined, { urlPatterns: [{ type: 'pattern', pathname }] });
    expect((await pageFetch(t, onOtherSite(url), '{}', await openCrossSiteFrame(t))).body).toBe('mock');
    expect(await workerFetch(t, url)).toBe('mock');
    await openWithServiceWorker(t, `(e) => e.respondWith(fetch('${pathname}'))`);
    expect((await pageFetch(t, '/asked')).body).toBe('mock');
    expect(t.server.requestsFor(url)).toEqual([]);
  });

  test('block each hop of a redirect in each phase', async () => {
    const end = plain(t);
    const start = redirectTo(t, end);
    await t.open();
    const net = await watch(t);
    await intercept(t, ['beforeRequestSent', 'responseStarted']);
    const seen = pageFetch(t, start);
    for (const url of [start, end]) {
      await t.send('network.continueRequest', { request: await net.blocked('beforeRequestSent', url) });
      await t.send('network.continueResponse', { request: await net.blocked('responseStarted', url) });
    }
    expect((await seen).body).toBe('hello');
    await net.next('responseCompleted', end);
    for (const [redirectCount, url] of [start, end].entries())
      expect(net.of(url)).toMatchObject(COMPLETE.map((name) => ({ name, redirectCount })));
  });

  test('catch a beacon that is sent as its page goes', async () => {
    const url = plain(t);
    await t.open(`<script>onpagehide = () => navigator.sendBeacon('${url}', 'bye')</script>`);
    const net = await watch(t);
    await intercept(t, 'beforeRequestSent', url);
    await t.open('', { host: 'b.test' });
    await t.send('network.continueRequest', {
      request: await net.blocked('beforeRequestSent', url),
      body: text('changed'),
    });
    await net.next('responseCompleted', url);
    expect(net.names(url)).toEqual(COMPLETE);
    expect(String(t.server.requestsFor(url)[0].body)).toBe('changed');
  });

  test('refuse bad patterns, contexts and ids', async () => {
    await expectError(
      intercept(t, 'beforeRequestSent', 'http://a.test/*'),
      'invalid argument',
      /no wildcards/,
    );
    await expectError(intercept(t, 'beforeRequestSent', 'nothing'), 'invalid argument', /not a URL/);
    await expectError(intercept(t, 'authRequired', undefined, { contexts: ['nope'] }), 'no such frame');
    await expectError(
      intercept(t, 'authRequired', undefined, { contexts: [await openCrossSiteFrame(t)] }),
      'invalid argument',
    );
    await expectError(t.send('network.removeIntercept', { intercept: 'nope' }), 'no such intercept');
    for (const command of ['continueRequest', 'continueResponse', 'provideResponse', 'failRequest'])
      await expectError(t.send(`network.${command}`, { request: 'nope' }), 'no such request');
  });
});

describe('continueRequest', () => {
  test('changes the URL, method, headers and body that the server gets', async () => {
    const [url, other] = [plain(t), plain(t, 'other')];
    const { net, seen, send } = await block(
      'beforeRequestSent',
      url,
      `{method: 'POST', body: 'old', headers: {gone: '1'}}`,
    );
    const given = headers(['twice', '1'], ['twice', '2'], ['Content-Length', '99'], ['accent', 'é']);
    await send('continueRequest', { url: other, method: 'PUT', headers: given, body: binary([0, 255]) });
    expect(await seen).toMatchObject({ url, body: 'other' });
    const [received] = t.server.requestsFor(other);
    expect(received).toMatchObject({
      method: 'PUT',
      headers: { twice: '1, 2', accent: '\xc3\xa9' },
      body: Buffer.from([0, 255]),
    });
    expect(received.headers).not.toHaveProperty('gone');
    const { request } = await net.next('responseCompleted', other);
    expect(request).toMatchObject({ method: 'PUT', bodySize: 2 });
    expect(valuesOf(request, 'accent')).toEqual(['é']);
  });

  test.each([
    ['replaces the cookies', { cookies: headers(['a', '1'], ['b', '2']) }, 'a=1;b=2', ['a', 'b']],
    ['removes the cookies', { cookies: [] }, '', []],
    ['removes the cookies with the headers', { headers: [] }, '', []],
    ['keeps the cookies', {}, 'jar=1', ['jar']],
  ])('%s of one request, and leaves the store alone', async (_, params, sent, names) => {
    const host = newSite();
    const url = plain(t, '', { host });
    const page = { host, headers: { 'set-cookie': 'jar=1; HttpOnly; Path=/' } };
    const { net, id, seen, send } = await block('beforeRequestSent', url, '{}', page);
    expect(net.of(url)[0].request.cookies).toMatchObject([{ name: 'jar', value: text('1'), httpOnly: true }]);
    await send('continueRequest', params);
    await seen;
    expect((await net.next('responseCompleted', url)).request.cookies.map(({ name }) => name)).toEqual(names);
    await t.send('network.removeIntercept', { intercept: id });
    await pageFetch(t, url);
    expect(t.server.requestsFor(url).map((request) => request.headers.cookie)).toEqual([sent, 'jar=1']);
  });

  test('does not take the cookies that it was given along a redirect', async () => {
    const end = plain(t, '', { host: newSite() });
    const start = redirectTo(t, end);
    const { seen, send } = await block(
      'beforeRequestSent',
      start,
      `{mode: 'no-cors', credentials: 'include'}`,
    );
    await send('continueRequest', { cookies: headers(['secret', '1']) });
    await seen;
    expect(t.server.requestsFor(start)[0].headers.cookie).toBe('secret=1');
    expect(t.server.requestsFor(end)[0].headers).not.toHaveProperty('cookie');
  });

  test('leaves the request blocked and unchanged when it is refused', async () => {
    const url = plain(t);
    const { seen, send } = await block('beforeRequestSent', url);
    for (const bad of [
      { url: '/relative' },
      { method: 'A B' },
      { headers: headers(['a', '1\n']) },
      { cookies: headers(['a', '1\r\nb: 2']) },
      { body: { type: 'base64', value: '%' } },
    ])
      await expectError(send('continueRequest', { method: 'PUT', ...bad }), 'invalid argument');
    await expectError(
      send('continueRequest', { headers: headers(['Host', 'c.test']) }),
      'unsupported operation',
    );
    await expectError(send('provideResponse', { reasonPhrase: 'OK\r\na: 1' }), 'invalid argument');
    await expectError(send('continueResponse'), 'invalid argument', /beforeRequestSent/);
    await expectError(send('continueWithAuth', { action: 'cancel' }), 'invalid argument');
    await send('continueRequest');
    await seen;
    expect(t.server.requestsFor(url)).toMatchObject([{ method: 'GET' }]);
    await expectError(send('continueRequest'), 'no such request');
  });
});

describe('responses', () => {
  test('provideResponse answers without the server, with cookies and a binary body', async () => {
    const host = newSite();
    const url = plain(t, '', { host });
    const { net, seen, send } = await block('beforeRequestSent', url, '{}', { host });
    await send('provideResponse', {
      statusCode: 299,
      headers: headers(['a', '1'], ['a', '2'], ['set-cookie', 'one=1']),
      cookies: [{ name: 'two', value: text('2'), path: '/', maxAge: 60 }],
      body: binary([104, 255]),
    });
    expect(await seen).toMatchObject({
      status: 299,
      statusText: '',
      headers: { a: '1, 2' },
      body: 'h\ufffd',
    });
    expect(await t.evaluate('document.cookie')).toBe('one=1; two=2');
    const { response } = await net.next('responseCompleted', url);
    expect(valuesOf(response, 'set-cookie')).toEqual(['one=1', 'two=2;Max-Age=60;Path=/']);
    expect(net.names(url)).toEqual(COMPLETE);
    expect(t.server.requestsFor(url)).toEqual([]);
  });

  test('a provided response is not blocked again', async () => {
    const url = plain(t);
    const { net, seen, send } = await block(['beforeRequestSent', 'responseStarted'], url);
    await send('provideResponse', { statusCode: 201, body: text('mock') });
    expect(await net.next('responseStarted', url)).toMatchObject({
      isBlocked: false,
      response: { status: 201 },
    });
    expect(await seen).toMatchObject({ status: 201, body: 'mock' });
  });

  test("provideResponse replaces the server's body and keeps its head", async () => {
    const { seen, send } = await block(
      'responseStarted',
      plain(t, gzipSync('real'), { headers: { kept: '1', 'content-encoding': 'gzip' } }),
    );
    await send('provideResponse', { body: text('mock') });
    expect(await seen).toMatchObject({ status: 200, headers: { kept: '1' }, body: 'mock' });
  });

  test('continueResponse changes the head while the body streams', async () => {
    let stream;
    const url = t.server.route((_, response) => {
      stream = response.writeHead(200, { 'content-type': 'application/json', old: '1' });
      stream.write('1');
    });
    await t.open();
    const net = await watch(t);
    await intercept(t, 'responseStarted', url);
    const head = t.evaluate(
      `fetch('${url}').then((r) => [(window.r = r).status, r.statusText, Object.fromEntries(r.headers)])`,
    );
    const request = await net.blocked('responseStarted', url);
    await expectError(t.send('network.continueRequest', { request }), 'invalid argument');
    const given = headers(['content-type', 'application/json'], ['new', '1']);
    await t.send('network.continueResponse', {
      request,
      statusCode: 404,
      reasonPhrase: 'Lost',
      headers: given,
    });
    expect(await head).toEqual([404, 'Lost', { 'content-type': 'application/json', new: '1' }]);
    stream.end('2');
    expect(await t.evaluate('r.text()')).toBe('12');
  });

  test('continueResponse sets cookies, and the compressed body still arrives', async () => {
    const host = newSite();
    const url = plain(t, gzipSync('réal'), { host, headers: { 'content-encoding': 'gzip' } });
    const { seen, send } = await block('responseStarted', url, '{}', { host });
    await send('continueResponse', {
      cookies: [
        { name: 'a', value: text('1') },
        { name: 'b', value: text('2'), httpOnly: true },
      ],
    });
    expect((await seen).body).toBe('réal');
    expect(await t.evaluate('document.cookie')).toBe('a=1');
  });

  test('continueResponse makes a redirect, and unmakes one', async () => {
    const end = plain(t, 'end');
    const made = await block('responseStarted', plain(t));
    await made.send('continueResponse', { statusCode: 307, headers: headers(['location', end]) });
    expect(await made.seen).toMatchObject({ url: end, body: 'end' });
    const unmade = await block('responseStarted', redirectTo(t, end));
    await unmade.send('continueResponse', { statusCode: 200 });
    expect(await unmade.seen).toMatchObject({ status: 200, body: '' });
  });

  test("continueResponse lifts a document's content security policy", async () => {
    const url = t.server.page('<script>ran = true</script>', {
      headers: { 'content-security-policy': "script-src 'none'" },
    });
    const net = await watch(t);
    await intercept(t, 'responseStarted', url);
    const loaded = t.navigate(url);
    await t.send('network.continueResponse', {
      request: await net.blocked('responseStarted', url),
      headers: headers(['content-type', 'text/html']),
    });
    await loaded;
    expect(await t.evaluate('window.ran')).toBe(true);
  });

  test.each(['beforeRequestSent', 'responseStarted'])('failRequest fails a request in %s', async (phase) => {
    const url = plain(t);
    const { net, seen, send } = await block(phase, url);
    await send('failRequest');
    expect(await seen).toEqual({ error: 'TypeError' });
    await net.next('fetchError', url);
    expect(net.names(url)).toEqual([...new Set(['beforeRequestSent', phase, 'fetchError'])]);
  });
});

describe('challenges', () => {
  test('come again for wrong credentials, and end with the right ones', async () => {
    const { url, credentials } = guarded(t);
    const { net, seen, send } = await block('authRequired', url);
    await expectError(send('failRequest'), 'invalid argument');
    await send('continueWithAuth', {
      action: 'provideCredentials',
      credentials: { ...credentials, password: 'no' },
    });
    await net.blocked('authRequired', url, 1);
    await send('continueResponse', { credentials });
    expect((await seen).body).toBe('welcome');
    await net.next('responseCompleted', url);
    expect(net.of(url).map(({ name, response }) => `${name} ${response?.status ?? ''}`)).toEqual([
      'beforeRequestSent ',
      'responseStarted 401',
      'authRequired 401',
      'authRequired 401',
      'responseStarted 200',
      'responseCompleted 200',
    ]);
  });

  test('give the page the 401 when they are canceled', async () => {
    const { url } = guarded(t);
    const { net, seen, send } = await block('authRequired', url);
    await send('continueWithAuth', { action: 'cancel' });
    expect(await seen).toMatchObject({ status: 401, body: 'who?' });
    await net.next('responseCompleted', url);
    expect(net.names(url)).toEqual([
      'beforeRequestSent',
      'responseStarted',
      'authRequired',
      'responseCompleted',
    ]);
  });

  test('can be answered with a response', async () => {
    const { seen, send } = await block('authRequired', guarded(t).url);
    await send('provideResponse', { statusCode: 200, body: text('mock') });
    expect(await seen).toMatchObject({ status: 200, body: 'mock' });
  });
});

describe('a blocked request', () => {
  test('can still be continued when its intercept and the subscription have gone', async () => {
    const url = plain(t);
    const { net, id, seen, send } = await block('beforeRequestSent', url);
    await t.send('network.removeIntercept', { intercept: id });
    await t.send('session.unsubscribe', { subscriptions: [net.subscription] });
    await pageFetch(t, `${url}?later`);
    expect(t.server.requestsFor(url)).toHaveLength(1);
    await send('continueRequest', { method: 'PUT' });
    expect((await seen).body).toBe('hello');
    expect(t.server.requestsFor(url)[1].method).toBe('PUT');
  });

  test.each([
    ['the page aborts it', () => t.evaluate('control.abort()')],
    ['its tab closes', () => t.send('browsingContext.close', { context: t.context })],
    ['its page crashes', crash],
  ])('fails, and is forgotten, when %s', async (_, cause) => {
    const url = plain(t);
    const { net, send } = await block(
      'beforeRequestSent',
      url,
      '{signal: (window.control = new AbortController()).signal}',
    );
    await cause();
    await net.next('fetchError', url);
    await expectError(send('continueRequest'), 'no such request');
  });

  test.each(['beforeRequestSent', 'responseStarted'])(
    'goes on from %s when its client is lost',
    async (phase) => {
      const url = plain(t);
      await t.open();
      const other = await t.connect();
      const net = await watch(other);
      await intercept(other, phase, url);
      const seen = pageFetch(t, url);
      await net.blocked(phase, url);
      await other.client.close();
      expect((await seen).body).toBe('hello');
    },
  );
});

describe('several sessions', () => {
  async function three(url) {
    await t.open();
    const [second, listener] = [await t.connect(), await t.connect()];
    const nets = [await watch(t), await watch(second), await watch(listener)];
    for (const session of [second, t]) await intercept(session, 'beforeRequestSent', url);
    const seen = pageFetch(t, url);
    return { second, nets, seen, request: await nets[0].blocked('beforeRequestSent', url) };
  }

  test('take turns, the oldest first, and a listener waits for neither', async () => {
    const url = plain(t);
    const { second, nets, seen, request } = await three(url);
    expect(await nets[2].next('beforeRequestSent', url)).toMatchObject({ isBlocked: false });
    await expectError(second.send('network.continueRequest', { request }), 'no such request');
    expect(nets[1].of(url)).toEqual([]);
    await t.send('network.continueRequest', { request, method: 'PUT', headers: headers(['by', 'first']) });
    const turn = await nets[1].next('beforeRequestSent', url);
    expect(turn).toMatchObject({
      isBlocked: true,
      request: { method: 'PUT', headers: headers(['by', 'first']) },
    });
    await second.send('network.continueRequest', { request, body: text('second') });
    await seen;
    expect(t.server.requestsFor(url)).toMatchObject([
      { method: 'PUT', headers: { by: 'first' }, body: Buffer.from('second') },
    ]);
  });

  test('keep the earlier changes when the one whose turn it is ends', async () => {
    const url = plain(t);
    const { second, nets, seen, request } = await three(url);
    await t.send('network.continueRequest', { request, method: 'PUT' });
    await nets[1].blocked('beforeRequestSent', url);
    await second.send('session.end');
    await seen;
    expect(t.server.requestsFor(url)).toMatchObject([{ method: 'PUT' }]);
  });

  test('hear unblocked of a request that an older one has failed', async () => {
    const url = plain(t);
    const { nets, request } = await three(url);
    await t.send('network.failRequest', { request });
    await until(() => nets[1].of(url).length === 2);
    expect(nets[1].of(url)).toMatchObject([
      { name: 'beforeRequestSent', isBlocked: false },
      { name: 'fetchError' },
    ]);
  });
});
