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

describe('events', () => {
  test('tell what really went over the wire, once each and in order', async () => {
    const body = gzipSync('x'.repeat(1000));
    const url = plain(t, body, {
      headers: {
        'x-twice': ['1', '2'],
        'x-latin': '\xe9',
        'set-cookie': ['a=1', 'b=2'],
        'content-encoding': 'gzip',
        'content-length': body.length,
      },
    });
    await t.open('', { headers: { 'set-cookie': 'id=7; HttpOnly; SameSite=Strict; Max-Age=60' } });
    const net = await watch(t);
    const before = Date.now();
    await pageFetch(t, `${url}#part`, `{method: 'POST', body: 'é', headers: {'X-Own': 'mine'}}`);
    const { request, response } = await net.next('responseCompleted', `${url}#part`);
    const events = net.of(`${url}#part`);
    const common = {
      context: t.context,
      userContext: 'default',
      navigation: null,
      redirectCount: 0,
      isBlocked: false,
    };
    expect(events).toMatchObject(COMPLETE.map((name) => ({ name, ...common })));

    const [sent] = events;
    const { rawHeaders } = t.server.requestsFor(url)[0];
    const received = rawHeaders.flatMap((name, at) => (at % 2 ? [] : `${name}: ${rawHeaders[at + 1]}`));
    expect(sent.request.headers.map(({ name, value }) => `${name}: ${value.value}`).sort()).toEqual(
      received.sort(),
    );
    expect(sent.request).toMatchObject({
      method: 'POST',
      bodySize: 2,
      destination: '',
      initiatorType: 'fetch',
    });
    expect(sent.request.cookies).toMatchObject([
      {
        name: 'id',
        value: text('7'),
        domain: 'localhost',
        httpOnly: true,
        sameSite: 'strict',
        size: 3,
        expiry: expect.any(Number),
      },
    ]);
    expect(sent.initiator.stackTrace.callFrames).not.toEqual([]);

    expect(response).toMatchObject({
      status: 200,
      statusText: 'OK',
      protocol: 'http/1.1',
      mimeType: 'text/plain',
      fromCache: false,
      bodySize: body.length,
      content: { size: 1000 },
      bytesReceived: response.headersSize + body.length,
    });
    expect(valuesOf(response, 'x-twice')).toEqual(['1', '2']);
    expect(valuesOf(response, 'set-cookie')).toEqual(['a=1', 'b=2']);
    expect(response.headers).toContainEqual({ name: 'x-latin', value: binary([0xe9]) });
    const { timeOrigin, requestStart, responseStart, responseEnd } = request.timings;
    const times = [
      before - 1,
      timeOrigin,
      timeOrigin + requestStart,
      timeOrigin + responseStart,
      timeOrigin + responseEnd,
      Date.now() + 1,
    ];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(requestStart).toBeGreaterThan(0);
  });

  test('of a redirected navigation carry its id, follow its start and precede the answer', async () => {
    const end = t.server.page('', { host: 'b.test' });
    const start = redirectTo(t, end, { 'set-cookie': 'hop=1' });
    await watch(t, ['network', 'browsingContext.navigationStarted']);
    const { navigation } = await t.navigate(start);
    const events = t.events.filter(({ params }) => params.navigation === navigation);
    expect(events).toMatchObject([
      { method: 'browsingContext.navigationStarted' },
      ...[start, end].flatMap((url, redirectCount) =>
        COMPLETE.map((name) => ({
          method: `network.${name}`,
          params: {
            redirectCount,
            request: { url, request: events[1].params.request.request, destination: 'document' },
          },
        })),
      ),
    ]);
    expect(events[3].params.response.status).toBe(302);
    expect(valuesOf(events[3].params.response, 'set-cookie')).toEqual(['hop=1']);
  });

  test('come for cached, revalidated and data: requests', async () => {
    const cached = plain(t, 'kept', { headers: { 'cache-control': 'max-age=60' } });
    const revalidated = t.server.route((request, response) =>
      response
        .writeHead(request.headers['if-none-match'] ? 304 : 200, { etag: '"1"', 'cache-control': 'no-cache' })
        .end(),
    );
    await t.open();
    for (const url of [cached, revalidated]) await pageFetch(t, url);
    const net = await watch(t);
    for (const [url, response] of [
      [cached, { status: 200, fromCache: true }],
      [revalidated, { status: 304, statusText: 'Not Modified', fromCache: false }],
      ['data:text/plain,a', { status: 200, protocol: 'data', fromCache: false }],
    ]) {
      await pageFetch(t, url);
      expect(await net.next('responseCompleted', url)).toMatchObject({ response });
      expect(net.names(url)).toEqual(COMPLETE);
    }
  });

  test('tell of a 304 also while an intercept waits for challenges, and the page gets its cached body', async () => {
    const url = t.server.route((request, response) =>
      response
        .writeHead(request.headers['if-none-match'] ? 304 : 200, { etag: '"1"', 'cache-control': 'no-cache' })
        .end('kept'),
    );
    await t.open();
    await pageFetch(t, url);
    const net = await watch(t);
    await intercept(t, 'authRequired');
    expect(await pageFetch(t, url)).toMatchObject({ status: 200, body: 'kept' });
    for (const name of ['responseStarted', 'responseCompleted'])
      expect(await net.next(name, url)).toMatchObject({ response: { status: 304, fromCache: false } });
  });

  test('of a resource from the memory cache come before the load that uses it', async () => {
    const style = t.server.page('', { type: 'text/css', headers: { 'cache-control': 'max-age=60' } });
    await t.open(`<link rel=stylesheet href="${style}">`);
    const net = await watch(t);
    await t.open(`<link rel=stylesheet href="${style}">`);
    await t.send('browsingContext.reload', { context: t.context, wait: 'complete' });
    expect(net.names(style)).toEqual([...COMPLETE, ...COMPLETE]);
    expect(net.of(style).at(-1)).toMatchObject({ response: { fromCache: true } });
  });

  test('of a resource do not wait for a document that is still coming', async () => {
    const style = t.server.page('', { type: 'text/css' });
    const url = t.server.route((_, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).write(`<link rel=stylesheet href="${style}">`),
    );
    const net = await watch(t);
    await t.send('browsingContext.navigate', { context: t.context, url });
    await net.next('responseCompleted', style);
    expect(net.names(url)).toEqual(['beforeRequestSent', 'responseStarted']);
  });

  test.each([false, true])(
    'come once for a navigation to a data: URL (preload script: %s)',
    async (preload) => {
      const url = 'data:text/html;charset=utf-8,<p>text';
      if (preload) await t.send('script.addPreloadScript', { functionDeclaration: '() => {}' });
      await t.send('network.addDataCollector', { dataTypes: ['response'], maxEncodedDataSize: 100 });
      const net = await watch(t);
      const { navigation } = await t.navigate(url);
      const completed = await net.next('responseCompleted', url);
      expect(completed).toMatchObject({
        context: t.context,
        navigation,
        request: { destination: 'document' },
        response: { status: 200, protocol: 'data', mimeType: 'text/html' },
      });
      expect(net.names(url)).toEqual(COMPLETE);
      const { bytes } = await t.send('network.getData', {
        request: completed.request.request,
        dataType: 'response',
      });
      expect(bytes.value).toBe('<p>text');
    },
  );

  test('end in fetchError for a navigation to a malformed data: URL', async () => {
    const url = 'data:text/html;base64,*';
    const net = await watch(t);
    await expectError(t.navigate(url), 'unknown error');
    expect(net.names(url)).toEqual(['beforeRequestSent', 'fetchError']);
  });

  test('of a preflight come before those of its request', async () => {
    const url = plain(t, '', {
      host: 'b.test',
      headers: { 'access-control-allow-origin': '*', 'access-control-allow-methods': 'PUT' },
    });
    await t.open();
    const net = await watch(t);
    await pageFetch(t, url, `{method: 'PUT'}`);
    await net.next('responseCompleted', url, 1);
    const events = net.of(url);
    expect(events).toMatchObject(
      ['OPTIONS', 'PUT'].flatMap((method) =>
        COMPLETE.map((name) => ({ name, context: t.context, request: { method } })),
      ),
    );
    expect(events[0].initiator).toMatchObject({ type: 'preflight', request: events[3].request.request });
  });

  test('end in fetchError when the connection breaks, the page aborts, or its document goes', async () => {
    const broken = t.server.route((_, response) => response.destroy());
    const [aborted, left] = [t.server.held(), t.server.held()];
    await t.open();
    const net = await watch(t);
    await pageFetch(t, broken);
    pageFetch(t, aborted.url, '{signal: (window.control = new AbortController()).signal}');
    pageFetch(t, left.url);
    await Promise.all([aborted.reached, left.reached]);
    await t.evaluate('control.abort()');
    await net.next('fetchError', aborted.url);
    await t.open();
    for (const [url, errorText] of [
      [broken, 'net::ERR_EMPTY_RESPONSE'],
      [aborted.url, 'net::ERR_ABORTED'],
      [left.url, 'net::ERR_ABORTED'],
    ])
      expect(net.of(url)).toMatchObject([{ name: 'beforeRequestSent' }, { name: 'fetchError', errorText }]);
  });

  test('name the frame of a cross-site frame, and the document of a dedicated worker', async () => {
    const net = await watch(t, ['network'], { contexts: [t.context] });
    const frame = await openCrossSiteFrame(t);
    const [inFrame, inWorker] = [onOtherSite(plain(t)), plain(t)];
    await pageFetch(t, inFrame, '{}', frame);
    await workerFetch(t, inWorker);
    const frameUrl = await t.evaluate('location.href', frame);
    for (const [url, context] of [
      [frameUrl, frame],
      [inFrame, frame],
      [inWorker, t.context],
    ]) {
      await net.next('responseCompleted', url);
      expect(net.of(url)).toMatchObject(COMPLETE.map((name) => ({ name, context })));
    }
    expect(net.of(frameUrl)[0].request).toMatchObject({ destination: 'iframe', initiatorType: 'iframe' });
  });

  test('come for what a service worker answers, and with no context for what it fetches', async () => {
    const behind = plain(t, 'behind');
    await openWithServiceWorker(t, `(e) => e.respondWith(fetch('${new URL(behind).pathname}'))`);
    const net = await watch(t);
    const asked = t.server.url('/asked');
    expect((await pageFetch(t, asked)).body).toBe('behind');
    for (const [url, context] of [
      [asked, t.context],
      [behind, null],
    ]) {
      await net.next('responseCompleted', url);
      expect(net.of(url)).toMatchObject(COMPLETE.map((name) => ({ name, context })));
    }
  });

  test("leave out Chrome's own request for an icon, but not the page's", async () => {
    const net = await watch(t);
    const icon = t.server.url('/favicon.ico', 'icon.test');
    await t.open('', { host: 'icon.test' });
    await until(() => t.server.requestsFor(icon).some(({ headers }) => headers.host.startsWith('icon.test')));
    await pageFetch(t, icon);
    await net.next('responseCompleted', icon);
    expect(net.of(icon)).toMatchObject(
      COMPLETE.map((name) => ({ name, request: { initiatorType: 'fetch' } })),
    );
  });

  test('report a challenge that nobody intercepts, and leave it to the user', async () => {
    const { url, realm } = guarded(t);
    await t.open();
    const net = await watch(t);
    await t.evaluate(`void fetch('${url}').finally(() => (window.settled = true))`);
    const { request, ...event } = await net.next('authRequired', url);
    expect(event).toMatchObject({
      isBlocked: false,
      response: { status: 401, authChallenges: [{ scheme: 'Basic', realm }] },
    });
    await expectError(
      t.send('network.continueWithAuth', { request: request.request, action: 'cancel' }),
      'no such request',
    );
    await pageFetch(t, plain(t));
    expect(await t.evaluate('window.settled')).toBeUndefined();
    expect(net.names(url)).toEqual(['beforeRequestSent', 'responseStarted', 'authRequired']);
  });
});

describe('setExtraHeaders', () => {
  const set = (pairs, scope = {}, session = t) =>
    session.send('network.setExtraHeaders', { headers: headers(...pairs), ...scope });
  async function received(init = '{}', context = t.context) {
    const url = plain(t);
    await pageFetch(t, url, init, context);
    return t.server.requestsFor(url)[0].headers;
  }

  test("merges the scopes, the narrowest last, over the request's own", async () => {
    await t.open('', { headers: { 'set-cookie': 'jar=1' } });
    await set([['a', 'tab']], { contexts: [t.context] });
    await set(
      [
        ['A', 'user'],
        ['b', 'user'],
      ],
      { userContexts: ['default'] },
    );
    await set([
      ['a', 'all'],
      ['b', 'all'],
      ['c', 'first'],
      ['c', 'all'],
    ]);
    expect(await received(`{headers: {c: 'own', d: 'own'}}`)).toMatchObject({
      a: 'tab',
      b: 'user',
      c: 'all',
      d: 'own',
      cookie: expect.stringContaining('jar=1'),
    });

    const url = t.server.page();
    await t.navigate(url, await t.newTab());
    expect(t.server.requestsFor(url)[0].headers).toMatchObject({ a: 'user', c: 'all' });

    await set([['cookie', 'only=this']], { contexts: [t.context] });
    expect(await received()).toMatchObject({ a: 'user', cookie: 'only=this' });
  });

  test('reaches redirects, cross-site frames and workers, shows in events, and causes no preflight', async () => {
    await set([['x-extra', 'yes']]);
    const net = await watch(t);
    const frame = await openCrossSiteFrame(t);
    const urls = [
      plain(t, '', { host: 'c.test', headers: { 'access-control-allow-origin': '*' } }),
      onOtherSite(plain(t)),
      plain(t),
    ];
    expect(await pageFetch(t, redirectTo(t, urls[0]))).toMatchObject({ status: 200 });
    await pageFetch(t, urls[1], '{}', frame);
    await workerFetch(t, urls[2]);
    for (const url of urls) {
      expect(t.server.requestsFor(url)).toMatchObject([{ method: 'GET', headers: { 'x-extra': 'yes' } }]);
      expect(valuesOf(net.of(url)[0].request, 'x-extra')).toEqual(['yes']);
    }
  });

  test("leaves the browser's rules for cookies as they are", async () => {
    await t.open('', { headers: { 'set-cookie': 'jar=1' } });
    await set([['x-extra', 'yes']]);
    expect(await received(`{credentials: 'omit'}`)).not.toHaveProperty('cookie');
  });

  test('ends with an empty list, or with its session', async () => {
    await t.open();
    const other = await t.connect();
    await set([
      ['a', 'first'],
      ['b', 'first'],
    ]);
    await set([['b', 'second']], {}, other);
    expect(await received()).toMatchObject({ a: 'first', b: 'second' });
    await other.send('session.end');
    expect(await received()).toMatchObject({ b: 'first' });
    await set([]);
    expect(await received()).not.toHaveProperty('a');
  });

  test('refuses bad names, values and scopes', async () => {
    for (const pair of [
      ['a b', '1'],
      ['', '1'],
      ['a', '1\r\nb: 2'],
      ['a', ' 1'],
      ['a', '\0'],
    ])
      await expectError(set([pair]), 'invalid argument', /header/);
    await expectError(set([['Host', 'c.test']]), 'unsupported operation', /Host/);
    await expectError(set([], { contexts: [t.context], userContexts: ['default'] }), 'invalid argument');
    await expectError(set([], { contexts: ['nope'] }), 'no such frame');
    await expectError(set([], { contexts: [await openCrossSiteFrame(t)] }), 'invalid argument');
    await expectError(set([], { userContexts: ['nope'] }), 'no such user context');
  });
});

describe('setCacheBehavior', () => {
  const set = (cacheBehavior, contexts = undefined, session = t) =>
    session.send('network.setCacheBehavior', { cacheBehavior, contexts });
  const cacheable = () => plain(t, 'kept', { headers: { 'cache-control': 'max-age=60' } });
  async function bypasses(load = (url) => pageFetch(t, url)) {
    const url = cacheable();
    await load(url);
    await load(url);
    return t.server.requestsFor(url).length === 2;
  }

  test("a tab's value beats the global one, until that is set again", async () => {
    const frame = await openCrossSiteFrame(t);
    expect(await bypasses()).toBe(false);
    await set('bypass');
    expect(await bypasses()).toBe(true);
    expect(await bypasses((url) => pageFetch(t, onOtherSite(url), '{}', frame))).toBe(true);
    expect(await bypasses((url) => workerFetch(t, url))).toBe(true);
    await set('default', [t.context]);
    expect(await bypasses()).toBe(false);
    await set('bypass');
    expect(await bypasses()).toBe(true);
    await expectError(set('bypass', [frame]), 'invalid argument');
    await expectError(set('bypass', ['nope']), 'no such frame');
  });

  test('the cache is bypassed for as long as any session asks for it', async () => {
    await t.open();
    const other = await t.connect();
    await set('bypass', undefined, other);
    await set('default');
    expect(await bypasses()).toBe(true);
    await other.send('session.end');
    expect(await bypasses()).toBe(false);
  });
});

describe('setNetworkConditions', () => {
  const set = (networkConditions, scope = {}, session = t) =>
    session.send('emulation.setNetworkConditions', { networkConditions, ...scope });

  test('takes a tab offline with its frames and workers, and no other tab', async () => {
    const frame = await openCrossSiteFrame(t);
    const url = plain(t);
    const script = t.server.page(
      `onmessage = () => fetch('${url}').then(() => 'online', () => 'offline').then(postMessage); postMessage(0)`,
      { type: 'text/javascript' },
    );
    await t.evaluate(
      `new Promise((resolve) => { (window.worker = new Worker('${script}')).onmessage = () => resolve() })`,
    );
    const inWorker = () =>
      t.evaluate(
        'new Promise((resolve) => { worker.onmessage = ({data}) => resolve(data); worker.postMessage(0) })',
      );
    await set({ type: 'offline' }, { contexts: [t.context] });
    expect(await pageFetch(t, url)).toEqual({ error: 'TypeError' });
    expect(await pageFetch(t, onOtherSite(url), '{}', frame)).toEqual({ error: 'TypeError' });
    expect(await inWorker()).toBe('offline');
    for (const context of [t.context, frame])
      expect(await t.evaluate('navigator.onLine', context)).toBe(false);
    expect(t.server.requestsFor(url)).toEqual([]);
    await t.navigate(url, await t.newTab());

    await set(null, { contexts: [t.context] });
    expect(await inWorker()).toBe('online');
    expect(await t.evaluate('navigator.onLine')).toBe(true);
  });

  test('reaches later tabs, lets an intercept answer, and ends with its session', async () => {
    const other = await t.connect();
    await set({ type: 'offline' }, {}, other);
    const [context, url] = [await t.newTab(), t.server.page()];
    await expectError(t.navigate(url, context), 'unknown error', /ERR_INTERNET_DISCONNECTED/);
    const net = await watch(t);
    await intercept(t, 'beforeRequestSent', `${url}?mock`);
    const loaded = t.navigate(`${url}?mock`, context);
    await t.send('network.provideResponse', {
      request: await net.blocked('beforeRequestSent', `${url}?mock`),
      body: text('mock'),
    });
    await loaded;
    await other.send('session.end');
    expect(await pageFetch(t, url, '{}', context)).toMatchObject({ status: 200 });
  });
});

describe('waitForNetworkIdle', () => {
  const idle = (params = {}) =>
    t.send('tabwire:page.waitForNetworkIdle', { context: t.context, idleTime: 20, ...params });

  test('waits for the requests of the context and its frames, up to maxInflight', async () => {
    const frame = await openCrossSiteFrame(t);
    await idle();
    const [top, inner] = [t.server.held(), t.server.held({ host: 'b.test' })];
    pageFetch(t, top.url);
    pageFetch(t, inner.url, '{}', frame);
    await Promise.all([top.reached, inner.reached]);
    await expectError(idle({ maxInflight: 1, timeout: 100 }), 'timeout', new RegExp(`100 ms.*${inner.url}`));
    await idle({ maxInflight: 2 });
    await idle({ context: frame, maxInflight: 1 });
    const waiting = idle({ timeout: 0 });
    top.release();
    inner.release();
    expect(await waiting).toEqual({});
  });

  test('knows that a page is still loading, though nobody was watching when it began', async () => {
    const slow = t.server.held();
    await t.open(
      `<script>fetch('${slow.url}').then((r) => r.text()).then(() => (window.done = true))</script>`,
    );
    await slow.reached;
    await expectError(idle({ timeout: 200 }), 'timeout');
    const waiting = idle();
    slow.release();
    await waiting;
    expect(await t.evaluate('window.done')).toBe(true);
  });

  test('in a batch, sees the requests of the steps before it', async () => {
    const slow = t.server.held();
    await t.open();
    const other = await t.connect();
    // Once Chrome calls the page idle, nothing but the Network domain tells of a request.
    await other.send('tabwire:page.waitForNetworkIdle', { context: t.context, idleTime: 0 });
    await other.send('session.end');
    const { context } = t;
    const steps = [
      {
        method: 'script.evaluate',
        params: { expression: `void fetch('${slow.url}')`, target: { context }, awaitPromise: false },
      },
      { method: 'tabwire:page.waitForNetworkIdle', params: { context, idleTime: 200, timeout: 400 } },
    ];
    await expectError(t.send('tabwire:batch.run', { steps }), 'timeout', new RegExp(slow.url));
  });

  test('fails when its context closes, or does not exist', async () => {
    const waiting = expectError(idle({ idleTime: 60_000 }), 'no such frame');
    await t.evaluate('1');
    await t.send('browsingContext.close', { context: t.context });
    await waiting;
    await expectError(idle(), 'no such frame');
  });
});
