import { gzipSync } from 'node:zlib';
import puppeteer from 'puppeteer-core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';
import {
  binary,
  guarded,
  intercept,
  onOtherSite,
  openCrossSiteFrame,
  openWithServiceWorker,
  pageFetch,
  plain,
  redirectTo,
  text,
  watch,
  workerFetch,
} from './support.ts';

const t = useBrowser();

const add = async (params = {}, session = t) =>
  (
    await session.send('network.addDataCollector', {
      dataTypes: ['request', 'response'],
      maxEncodedDataSize: 1_000_000,
      ...params,
    })
  ).collector;
const get = async (request, params = {}, session = t) =>
  (await session.send('network.getData', { request, dataType: 'response', ...params })).bytes;

/** Opens a page. `load` has it fetch a URL, and resolves with the request's id once it is complete. */
async function start() {
  await t.open();
  const net = await watch(t);
  const done = async (url) => (await net.next('responseCompleted', url)).request.request;
  const load = (url, ...rest) => pageFetch(t, url, ...rest).then(() => done(url));
  return { net, done, load };
}

describe('collectors', () => {
  test('keep responses byte for byte, also after their tab has closed', async () => {
    await add();
    const { load } = await start();
    const cases = [
      [plain(t, 'é, with no charset'), text('é, with no charset')],
      [plain(t, '\ufeffmarked'), text('\ufeffmarked')],
      [plain(t, Buffer.from([0xe9]), { type: 'text/plain; charset=iso-8859-1' }), binary([0xe9])],
      [plain(t, Buffer.from([0, 255, 1]), { type: 'image/png' }), binary([0, 255, 1])],
      [plain(t, gzipSync('packed'), { headers: { 'content-encoding': 'gzip' } }), text('packed')],
      [plain(t, ''), text('')],
      ['data:text/plain,%C3%A9', text('é')],
    ];
    const ids = [];
    for (const [url] of cases) ids.push(await load(url));
    await t.open('', { host: 'b.test' });
    await t.send('browsingContext.close', { context: t.context });
    expect(await Promise.all(ids.map((id) => get(id)))).toEqual(cases.map(([, bytes]) => bytes));
  });

  test('keep request bodies: text, binary, long, and of a form', async () => {
    await add();
    const { load, done } = await start();
    for (const [body, bytes] of [
      [`'é'`, text('é')],
      ['new Uint8Array([0, 255])', binary([0, 255])],
      ['new Blob([new Uint8Array([255, 0])])', binary([255, 0])],
      [`'x'.repeat(200_000)`, text('x'.repeat(200_000))],
    ])
      expect(
        await get(await load(plain(t), `{method: 'POST', body: ${body}}`), { dataType: 'request' }),
      ).toEqual(bytes);

    const url = plain(t);
    const form = `(() => { const form = new FormData(); form.set('a', new Blob(['file'])); form.set('b', 'c'); return form })()`;
    const multipart = await get(await load(url, `{method: 'POST', body: ${form}}`), { dataType: 'request' });
    expect(multipart).toEqual(text(String(t.server.requestsFor(url)[0].body)));

    const action = t.server.page();
    await t.open(`<form method=post action="${action}"><input name=a value=1></form>`);
    await t.evaluate('document.forms[0].submit()');
    expect(await get(await done(action), { dataType: 'request' })).toEqual(text('a=1'));
  });

  test('keep documents, and the bodies of cross-site frames, workers and service workers', async () => {
    await add();
    const { load, done } = await start();
    const frame = await openCrossSiteFrame(t);
    expect(await get(await done(await t.evaluate('location.href', frame)))).toEqual(text('<!doctype html>'));
    expect(await get(await load(onOtherSite(plain(t, 'framé')), '{}', frame))).toEqual(text('framé'));
    const url = plain(t, 'workér');
    await workerFetch(t, url);
    expect(await get(await done(url))).toEqual(text('workér'));
    await openWithServiceWorker(
      t,
      `(e) => e.request.url.endsWith('made') && e.respondWith(new Response('madé'))`,
    );
    expect(await get(await load(t.server.url('/made')))).toEqual(text('madé'));
    const page = await t.open('', { path: `${await t.evaluate('location.pathname')}-made` });
    expect(await get(await done(page))).toEqual(text('madé'));
  });

  test("keep a redirect's last body, a cached one and a provided one", async () => {
    await add();
    const { net, done } = await start();
    const end = plain(t, 'énd', { headers: { 'cache-control': 'max-age=60' } });
    await pageFetch(t, redirectTo(t, end));
    expect(await get(await done(end))).toEqual(text('énd'));
    await pageFetch(t, end);
    const cached = await net.next('responseCompleted', end, 1);
    expect(cached.response.fromCache).toBe(true);
    expect(await get(cached.request.request)).toEqual(text('énd'));

    const url = plain(t);
    await intercept(t, 'beforeRequestSent', url);
    pageFetch(t, url);
    const request = await net.blocked('beforeRequestSent', url);
    await t.send('network.provideResponse', { request, body: binary([255]) });
    expect(await get(request)).toEqual(binary([255]));
  });

  test('keep what a page takes from the memory cache', async () => {
    await add();
    const { net } = await start();
    const url = plain(t, '"é"', {
      type: 'text/javascript; charset=utf-8',
      headers: { 'cache-control': 'max-age=60' },
    });
    for (let count = 0; count < 2; count++) await t.open(`<script src="${url}"></script>`);
    const { request, response } = await net.next('responseCompleted', url, 1);
    expect(response.fromCache).toBe(true);
    expect(await get(request.request)).toEqual(text('"é"'));
  });

  test('keep a response whose page leaves as soon as it has come', async () => {
    await add();
    const { done } = await start();
    const [url, next] = [plain(t, 'token'), t.server.page('', { host: 'b.test' })];
    await t.evaluate(`void fetch('${url}').then((r) => r.text()).then(() => (location = '${next}'))`);
    await done(next);
    expect(await get(await done(url))).toEqual(text('token'));
  });

  test('make getData wait for a body that is still coming, and say when it breaks off', async () => {
    await add();
    const { net } = await start();
    async function begin() {
      let stream;
      const url = t.server.route((_, response) =>
        (stream = response.writeHead(200, { 'content-type': 'application/json' })).write('1'),
      );
      pageFetch(t, url);
      const bytes = get((await net.next('responseStarted', url)).request.request);
      await t.evaluate('1');
      return { stream, bytes };
    }
    const whole = await begin();
    whole.stream.end('2');
    expect(await whole.bytes).toEqual(text('12'));
    const broken = await begin();
    broken.stream.destroy();
    await expectError(broken.bytes, 'unavailable network data');
  });

  test('take only their types, tabs and sizes, by the encoded size', async () => {
    const small = await add({ maxEncodedDataSize: 100, dataTypes: ['response'] });
    const elsewhere = await add({ contexts: [await t.newTab()] });
    const { load } = await start();
    const fits = await load(plain(t, 'x'.repeat(100)), `{method: 'POST', body: 'a'}`);
    expect(await get(fits, { collector: small })).toEqual(text('x'.repeat(100)));
    await expectError(get(fits, { collector: elsewhere }), 'no such network data');
    await expectError(get(fits, { dataType: 'request' }), 'no such network data');
    await expectError(
      get(await load(plain(t, 'x'.repeat(101)))),
      'no such network data',
      /maxEncodedDataSize/,
    );
    const packed = await load(
      plain(t, gzipSync('x'.repeat(5000)), { headers: { 'content-encoding': 'gzip' } }),
    );
    expect(await get(packed)).toEqual(text('x'.repeat(5000)));
  });

  test('let a body go when the last of them does, and no session sees those of another', async () => {
    const [first, second, third] = [
      await add(),
      await add({ userContexts: ['default'] }),
      await add({ contexts: [t.context] }),
    ];
    const other = await t.connect();
    const { load } = await start();
    const request = await load(plain(t));
    await expectError(get(request, {}, other), 'no such network data');
    await expectError(get(request, { collector: first }, other), 'no such network collector');
    expect(await get(request, { collector: first, disown: true })).toEqual(text('hello'));
    await expectError(get(request, { collector: first }), 'no such network data');
    await t.send('network.disownData', { request, dataType: 'response', collector: second });
    expect(await get(request)).toEqual(text('hello'));
    await t.send('network.removeDataCollector', { collector: third });
    await expectError(get(request), 'no such network data');
    await expectError(
      t.send('network.disownData', { request, dataType: 'response', collector: second }),
      'no such network data',
    );
  });

  test('serve a session that has not touched the tab', async () => {
    const other = await t.connect();
    await add({}, other);
    const net = await watch(other);
    const url = await t.open('first');
    await t.open('', { host: 'b.test' });
    expect(await get((await net.next('responseCompleted', url)).request.request, {}, other)).toEqual(
      text('<!doctype html>first'),
    );
  });

  test('refuse bad sizes, scopes and ids', async () => {
    for (const maxEncodedDataSize of [0, 200_000_001])
      await expectError(add({ maxEncodedDataSize }), 'invalid argument');
    await expectError(add({ contexts: [t.context], userContexts: ['default'] }), 'invalid argument');
    await expectError(add({ contexts: [await openCrossSiteFrame(t)] }), 'invalid argument');
    await expectError(add({ contexts: ['nope'] }), 'no such frame');
    await expectError(add({ userContexts: ['nope'] }), 'no such user context');
    await expectError(get('1', { disown: true }), 'invalid argument');
    await expectError(
      t.send('network.removeDataCollector', { collector: 'nope' }),
      'no such network collector',
    );
    await expectError(
      t.send('network.disownData', { request: '1', dataType: 'request', collector: 'nope' }),
      'no such network collector',
    );
  });
});

describe('Puppeteer', () => {
  async function newPage() {
    const browser = await puppeteer.connect({ browserWSEndpoint: t.relay.url, protocol: 'webDriverBiDi' });
    onTestFinished(() => browser.disconnect());
    return browser.newPage();
  }

  test('reads responses, redirects and request bodies', async () => {
    const page = await newPage();
    const response = await page.goto(redirectTo(t, t.server.page('é', { headers: { a: '1' } })), {
      waitUntil: 'networkidle0',
    });
    expect([response.status(), response.headers().a, await response.text()]).toEqual([
      200,
      '1',
      '<!doctype html>é',
    ]);
    expect(response.request().redirectChain()).toHaveLength(1);
    const url = plain(t, Buffer.from([0, 255]));
    const [posted] = await Promise.all([
      page.waitForResponse(url),
      page.evaluate((to) => fetch(to, { method: 'POST', body: 'sent' }).then((r) => r.text()), url),
    ]);
    expect([...(await posted.content())]).toEqual([0, 255]);
    expect(await posted.request().fetchPostData()).toBe('sent');
  });

  test('continues, answers and aborts requests', async () => {
    const page = await newPage();
    const [changed, mocked, aborted] = [plain(t), plain(t), plain(t)];
    await page.setExtraHTTPHeaders({ extra: '1' });
    await page.setRequestInterception(true);
    page.on('request', (request) => {
      if (request.url() === mocked) request.respond({ body: 'mock' });
      else if (request.url() === aborted) request.abort();
      else request.continue({ headers: { ...request.headers(), added: '2' } });
    });
    await page.goto(t.server.page('', { headers: { 'set-cookie': 'jar=1' } }));
    const bodies = await page.evaluate(
      (urls) => Promise.all(urls.map((url) => fetch(url).then((r) => r.text(), String))),
      [changed, mocked, aborted],
    );
    expect(bodies).toEqual(['hello', 'mock', 'TypeError: Failed to fetch']);
    expect(t.server.requestsFor(changed)[0].headers).toMatchObject({
      extra: '1',
      added: '2',
      cookie: 'jar=1',
    });
  });

  test('authenticates, and goes offline', async () => {
    const page = await newPage();
    const { url, credentials } = guarded(t);
    await page.authenticate(credentials);
    const response = await page.goto(url);
    expect([response.status(), await response.text()]).toEqual([200, 'welcome']);
    await page.setOfflineMode(true);
    await expect(page.goto(plain(t))).rejects.toThrow(/ERR_INTERNET_DISCONNECTED/);
  });
});
