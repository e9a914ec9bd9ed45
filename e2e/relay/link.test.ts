import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import selfsigned from 'selfsigned';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { extensionId } from '../../relay/extensions/crx.ts';
import { HOST_RULES } from '../harness/chrome.ts';
import { expectError, until } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { crx3, inFolder, markerFiles, writeFolder, zip } from './archives.ts';
import { openSession, owned, scratchFolder } from './helpers.ts';

const temp = temporaryFolder('t');
const downloads = temporaryFolder('downloads');
const QUIET = {
  'goog:chromeOptions': {
    args: [HOST_RULES, '--disable-gpu'],
    prefs: { 'download.default_directory': downloads },
  },
};
let relay;
let server;
let insecure;
let insecureUrl;
let session;

beforeAll(async () => {
  const { private: key, cert } = await selfsigned.generate([{ name: 'commonName', value: 'a.test' }]);
  insecure = createServer({ key, cert }, (_, response) =>
    response.writeHead(200, { connection: 'close' }).end('secret'),
  );
  await once(insecure.listen(0, '127.0.0.1'), 'listening');
  insecureUrl = `https://a.test:${insecure.address().port}/`;
  server = await startServer();
  relay = await startRelay({ args: ['--launch', '--headless'], env: { TMPDIR: temp } });
  session = await openSession(relay, QUIET);
});

afterAll(async () => {
  await Promise.all([relay?.stop(), server?.stop(), insecure?.close()]);
  for (const folder of [temp, downloads]) removeFolder(folder);
});

const create = async (params = {}, on = session) =>
  (await on.send('browser.createUserContext', params)).userContext;
const list = async () =>
  (await session.send('browser.getUserContexts', {})).userContexts.map(({ userContext }) => userContext);

describe('user contexts', () => {
  test('have their own cookies and storage, and their tabs close with them', async () => {
    const url = server.page();
    const userContext = await create();
    expect(await list()).toEqual(['default', userContext]);
    const tab = await session.newTab(userContext);
    await Promise.all([session.navigate(url), session.navigate(url, tab)]);
    await session.evaluate('document.cookie = localStorage.who = "inside"', tab);
    const read = '[document.cookie, localStorage.who].join()';
    expect([await session.evaluate(read, tab), await session.evaluate(read)]).toEqual(['inside,inside', ',']);
    await session.send('browser.removeUserContext', { userContext });
    expect(await list()).toEqual(['default']);
    await expectError(session.evaluate('1', tab), 'no such frame');
    await expectError(session.send('browser.removeUserContext', { userContext }), 'no such user context');
    await expectError(
      session.send('browser.removeUserContext', { userContext: 'default' }),
      'invalid argument',
    );
  });

  test('take a proxy, with exceptions, and refuse the kinds that Chrome cannot give them', async () => {
    server.page('proxied', { path: 'http://far.test/' });
    const direct = server.page('direct', { host: 'near.test' });
    const tab = await session.newTab(
      await create({
        proxy: { proxyType: 'manual', httpProxy: `127.0.0.1:${server.port}`, noProxy: ['near.test'] },
      }),
    );
    for (const [url, text] of [
      ['http://far.test/', 'proxied'],
      [direct, 'direct'],
    ]) {
      await session.navigate(url, tab);
      expect(await session.evaluate('document.body.innerText', tab)).toBe(text);
    }
    await expectError(create({ proxy: { proxyType: 'autodetect' } }), 'unsupported operation');
    await expectError(
      create({ proxy: { proxyType: 'manual', httpProxy: 'a;https=b' } }),
      'invalid argument',
      /httpProxy/,
    );
  });

  test("accept bad certificates or not, against the session's capability", async () => {
    const loads = async (on, params) => {
      const tab = await on.newTab(params && (await create(params, on)));
      return on.navigate(insecureUrl, tab).then(
        () => on.evaluate('document.body.innerText', tab),
        ({ code }) => code,
      );
    };
    expect(await loads(session, { acceptInsecureCerts: true })).toBe('secret');
    expect(await loads(session)).toBe('unknown error');
    const accepting = await openSession(relay, { ...QUIET, acceptInsecureCerts: true });
    expect(await loads(accepting, { acceptInsecureCerts: false })).toBe('unknown error');
    expect(await loads(accepting)).toBe('secret');
    await accepting.close();
  }, 60_000);
});

test('downloads go to the folder of their user context, else the general one, else the default', async () => {
  const [general, own] = [scratchFolder('general'), scratchFolder('own')];
  const userContext = await create();
  const tab = await session.newTab(userContext);
  const set = (downloadBehavior, userContexts = undefined) =>
    session.send('browser.setDownloadBehavior', { downloadBehavior, userContexts });
  let latest;
  const download = async (name, context) => {
    latest = server.page(name, {
      type: 'text/plain',
      headers: { 'content-disposition': `attachment; filename=${name}` },
    });
    await session.navigate(server.page(`<a href="${latest}"></a>`), context);
    await session.evaluate('document.links[0].click()', context);
  };
  const arrives = async (name, context, folder) => {
    await download(name, context);
    await until(() => existsSync(join(folder, name)) && readFileSync(join(folder, name), 'utf8') === name);
  };
  await set({ type: 'allowed', destinationFolder: own }, [userContext]);
  await set({ type: 'allowed', destinationFolder: general });
  await arrives('a.txt', tab, own);
  await arrives('b.txt', session.context, general);
  await arrives('c.txt', await session.newTab(await create()), general);
  await set(null, [userContext]);
  await arrives('d.txt', tab, general);
  await set({ type: 'denied' });
  const [ended] = await session.waitForEvents(
    [{ event: 'browsingContext.downloadEnd', where: ({ url }) => url === latest }],
    { during: () => download('e.txt', session.context) },
  );
  expect(JSON.stringify(ended)).toContain('canceled');
  await set(null);
  await arrives('f.txt', session.context, downloads);
  await expectError(set(null, ['absent']), 'no such user context');
}, 60_000);

describe('extensions', () => {
  const install = async (extensionData) =>
    (await session.send('webExtension.install', { extensionData })).extension;
  const uninstall = (extension) => session.send('webExtension.uninstall', { extension });
  const base64 = (bytes) => ({ type: 'base64', value: bytes.toString('base64') });
  const marks = async () => {
    await session.navigate(server.page());
    return session.evaluate('Object.keys(document.documentElement.dataset).sort().join()');
  };
  const unpacked = () => readdirSync(temp).filter((name) => existsSync(join(temp, name, 'mark.js')));

  test('install from a folder, a zip as people make it, and a crx that keeps its id, then uninstall', async () => {
    const folder = scratchFolder('extensions');
    const files = markerFiles('zipped');
    const wrapped = inFolder('my extension', {
      ...files,
      'manifest.json': `\ufeff// Mine\n${files['manifest.json']}`,
    });
    writeFileSync(
      join(folder, 'a.zip'),
      await zip({ ...wrapped, '__MACOSX/my extension/._manifest.json': 'x' }),
    );
    const key = generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey.export({
      type: 'spki',
      format: 'der',
    });
    const ids = [
      await install({ type: 'path', path: writeFolder(join(folder, 'plain'), markerFiles('folder')) }),
      await install({ type: 'archivePath', path: join(folder, 'a.zip') }),
      await install(base64(crx3(await zip(markerFiles('crx')), key))),
    ];
    expect(ids[2]).toBe(extensionId(key));
    await until(async () => (await marks()) === 'crx,folder,zipped');
    expect(unpacked()).toHaveLength(2);
    await Promise.all(ids.map(uninstall));
    expect(await marks()).toBe('');
    expect(unpacked()).toEqual([]);
    expect(existsSync(join(folder, 'plain/mark.js'))).toBe(true);
    await expectError(uninstall(ids[0]), 'no such web extension');
  });

  test('the draft spelling has its own names and error', async () => {
    const path = join(scratchFolder('extensions'), 'a.zip');
    const draft = () =>
      session.send('extensions.install', {
        extension: { installPath: { type: 'archive-path', path }, allowPrivateBrowsing: true },
      });
    await expectError(draft(), 'invalid extension', /no file/);
    writeFileSync(path, await zip(markerFiles('draft')));
    const { extensionId: id } = await draft();
    await until(async () => (await marks()) === 'draft');
    await uninstall(id);
  });

  test('one that Chrome refuses leaves nothing on disk', async () => {
    await expectError(
      install(base64(await zip(markerFiles('bad', { version: 'one' })))),
      'invalid web extension',
      /version/,
    );
    expect(unpacked()).toEqual([]);
  });

  test('Tabwire can be neither replaced nor removed', async () => {
    const { value } = await (await fetch(`${relay.httpUrl}/status`)).json();
    const [{ extensionId: own }] = value['tabwire:relay'].browsers;
    await expectError(uninstall(own), 'no such web extension');
    const path = readdirSync(temp)
      .map((name) => join(temp, name, 'extension'))
      .find((folder) => extensionId(Buffer.from(folder)) === own);
    await expectError(install({ type: 'path', path }), 'invalid web extension', /Tabwire itself/);
  });
});

test("Puppeteer's createBrowserContext and installExtension work", async () => {
  const browser = await puppeteer.connect({
    browserWSEndpoint: relay.url,
    protocol: 'webDriverBiDi',
    capabilities: { alwaysMatch: QUIET },
  });
  await owned({ stop: () => browser.close() });
  const context = await browser.createBrowserContext();
  const [inside, outside] = [await context.newPage(), await browser.newPage()];
  const url = server.page();
  await inside.goto(url);
  await inside.evaluate('document.cookie = "a=1"');
  const id = await browser.installExtension(
    writeFolder(scratchFolder('extension'), markerFiles('puppeteer')),
  );
  await until(() =>
    outside.goto(url).then(() => outside.evaluate('document.documentElement.dataset.puppeteer')),
  );
  expect([await inside.evaluate('document.cookie'), await outside.evaluate('document.cookie')]).toEqual([
    'a=1',
    '',
  ]);
  await browser.uninstallExtension(id);
  await context.close();
  expect(inside.isClosed()).toBe(true);
}, 60_000);
