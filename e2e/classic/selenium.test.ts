/** Selenium's own endpoints, through its client. Where ChromeDriver is installed, it has to pass the same tests. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Builder, By } from 'selenium-webdriver';
import { Credential, VirtualAuthenticatorOptions } from 'selenium-webdriver/lib/virtual_authenticator.js';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { findChrome } from '../../relay/chrome/find.ts';
import { HOST_RULES } from '../harness/chrome.ts';
import { until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { startRemoteEnd } from '../wpt/remote-end.ts';
import { expectFailure, newSession, request } from './http.ts';

const profile = temporaryFolder('selenium');
const saved = join(profile, 'saved');
for (const folder of [saved, join(profile, 'Default')]) mkdirSync(folder);
writeFileSync(
  join(profile, 'Default', 'Preferences'),
  JSON.stringify({ download: { default_directory: saved } }),
);
afterAll(() => removeFolder(profile));
const t = useBrowser({ session: false, chrome: { profile } });

/** As `chromedriver --version` is not enough to tell that it fits the browser, the versions are compared. */
const majorOf = (program) => /(\d+)\.\d/.exec(spawnSync(program, ['--version']).stdout ?? '')?.[1];
const PEERS = majorOf('chromedriver') === majorOf(await findChrome()) ? ['chromedriver'] : [];

/** `own` is the user's own Chrome, without the link. The others launch one. */
async function selenium(side, capabilities = {}) {
  let url = t.relay.httpUrl;
  const launch = {};
  if (side !== 'own') {
    const remote = startRemoteEnd(side, profile, []);
    onTestFinished(() => remote.process.stop());
    url = `http://127.0.0.1:${await remote.port}`;
    const args = ['--headless', '--no-sandbox', '--disable-gpu', HOST_RULES];
    launch['goog:chromeOptions'] = { binary: await findChrome(), args };
  }
  const driver = await new Builder()
    .disableEnvironmentOverrides()
    .usingServer(url)
    .withCapabilities({ browserName: 'chrome', ...launch, ...capabilities })
    .build();
  // A test may have ended the session itself.
  onTestFinished(() => driver.quit().catch(() => {}));
  const path = `${url}/session/${(await driver.getSession()).getId()}`;
  return Object.assign(driver, { raw: (method, rest, body) => request(path + rest, method, body) });
}

const INVALID = { name: 'InvalidArgumentError' };

describe.each(['own', ...PEERS])('%s:', (side) => {
  test('the logs have what the page said, threw and loaded, once', async () => {
    const driver = await selenium(side, { 'goog:loggingPrefs': { browser: 'INFO', performance: 'ALL' } });
    const logs = driver.manage().logs();
    expect((await logs.getAvailableLogTypes()).sort()).toEqual(['browser', 'driver', 'performance']);
    const url = t.server.page(`<img src=/missing><script>
console.log('a "b"', 1, {}, [1], null, undefined);
console.debug('quiet');
console.warn('w');
throw new TypeError('boom')</script>`);
    await driver.get(url);
    const lines = (await logs.get('browser')).map(({ level, message }) => `${level.name} ${message}`);
    expect(lines.sort()).toEqual([
      `INFO ${url} 1:8 "a \\"b\\"" 1 Object Array(1) null undefined`,
      `SEVERE ${t.server.url('/missing')} - Failed to load resource: the server responded with a status of 404 (Not Found)`,
      `SEVERE ${url} 4:6 Uncaught TypeError: boom`,
      `WARNING ${url} 3:8 "w"`,
    ]);
    expect(await logs.get('browser')).toEqual([]);
    const events = (await logs.get('performance')).map(({ message }) => JSON.parse(message).message);
    expect(events.find(({ params }) => params.response?.url === url).method).toBe('Network.responseReceived');
    await expect(logs.get('other')).rejects.toMatchObject(INVALID);
  });

  test('a virtual authenticator makes, gives, takes and forgets passkeys', async () => {
    const driver = await selenium(side);
    await driver.get(t.server.page(''));
    const options = new VirtualAuthenticatorOptions();
    options.setTransport('internal');
    for (const name of ['HasResidentKey', 'HasUserVerification', 'IsUserVerified'])
      options[`set${name}`](true);
    await driver.addVirtualAuthenticator(options);
    const id = await driver.executeScript(`return navigator.credentials.create({ publicKey: {
      rp: { name: 'Site' }, user: { id: new Uint8Array([251, 255]), name: 'ada', displayName: 'Ada' },
      challenge: new Uint8Array(16), pubKeyCredParams: [{ type: 'public-key', alg: -7 }],
      authenticatorSelection: { residentKey: 'required' } } }).then(({ id }) => id)`);
    const signIn = () =>
      driver.executeScript(`return navigator.credentials.get({ publicKey: {
        challenge: new Uint8Array(16), userVerification: 'required' } }).then(({ id }) => id, ({ name }) => name)`);
    const [made] = await driver.getCredentials();
    expect([Buffer.from(made.id()).toString('base64url'), made.rpId(), [...made.userHandle()]]).toEqual([
      id,
      'localhost',
      [251, 255],
    ]);
    await driver.removeCredential(id);
    await expect(driver.removeCredential(id)).rejects.toMatchObject(INVALID);
    const copy = new Credential(
      new Uint8Array([251, 255, 1]),
      true,
      'localhost',
      made.userHandle(),
      made.privateKey(),
      0,
    );
    await driver.addCredential(copy);
    expect(await signIn()).toBe('-_8B');
    await driver.setUserVerified(false);
    expect(await signIn()).toBe('NotAllowedError');
    await driver.removeAllCredentials();
    expect(await driver.getCredentials()).toEqual([]);
    const path = `/webauthn/authenticator/${driver.virtualAuthenticatorId()}`;
    await expectFailure(
      driver.raw('POST', `${path}/credential`, { ...copy.toDict(), credentialId: '!' }),
      400,
      'invalid argument',
    );
    await driver.removeVirtualAuthenticator();
    await expectFailure(driver.raw('DELETE', path), 400, 'invalid argument');
    const unknown = { protocol: 'ctap2', transport: 'usb', extensions: ['other'] };
    await expectFailure(driver.raw('POST', '/webauthn/authenticator', unknown), 500, 'unsupported operation');
  });
});

/** Serves an identity provider with two accounts, and returns the URL of its configuration. */
function identityProvider() {
  const json = (path, answer) =>
    t.server.route(
      ({ headers, body }, response) => {
        const cors = {
          'access-control-allow-origin': headers.origin ?? '*',
          'access-control-allow-credentials': 'true',
        };
        response.writeHead(200, { 'content-type': 'application/json', ...cors });
        response.end(JSON.stringify(answer(new URLSearchParams(String(body)))));
      },
      { host: '127.0.0.1', path },
    );
  const config = json('/config', () => ({
    accounts_endpoint: '/accounts',
    id_assertion_endpoint: '/token',
    login_url: '/',
  }));
  json('/.well-known/web-identity', () => ({ provider_urls: [config] }));
  json('/accounts', () => ({
    accounts: ['ada', 'bob'].map((id) => ({ id, name: id, email: `${id}@a.test` })),
  }));
  json('/token', (form) => ({ token: `token of ${form.get('account_id')}` }));
  return config;
}

test.each(['tabwire', ...PEERS])('%s: a FedCM dialog is read, answered and dismissed', async (side) => {
  const driver = await selenium(side);
  const dialog = driver.getFederalCredentialManagementDialog();
  const ask = async () => {
    await driver.executeScript(
      `window.outcome = navigator.credentials.get({ mediation: 'required', identity: {
        providers: [{ configURL: arguments[0], clientId: 'site' }] } }).then(({ token }) => token, ({ name }) => name)`,
      identityProvider(),
    );
    expect(await until(() => dialog.type().catch(() => undefined))).toBe('AccountChooser');
  };
  await driver.get(t.server.page(''));
  await ask();
  expect(await dialog.title()).toBe('Sign in to localhost with 127.0.0.1');
  expect((await dialog.accounts()).map(({ email }) => email)).toEqual(['ada@a.test', 'bob@a.test']);
  await expect(dialog.selectAccount(2)).rejects.toMatchObject(INVALID);
  await dialog.selectAccount(1);
  expect(await driver.executeScript('return outcome')).toBe('token of bob');
  await expect(dialog.title()).rejects.toMatchObject({ name: 'NoSuchAlertError' });
  await driver.setDelayEnabled(false);
  await driver.resetCooldown();
  await ask();
  await dialog.dismiss();
  expect(await driver.executeScript('return outcome')).toBe('NetworkError');
});

describe("in the user's own Chrome", () => {
  test('FedCM says that it needs the link', async () => {
    const driver = await selenium('own');
    await expectFailure(driver.raw('GET', '/fedcm/gettitle'), 500, 'unsupported operation', /--link/);
  });

  test("the browser log starts at warnings, and has nothing of the user's tabs", async () => {
    const driver = await selenium('own');
    const theirs = t.server.held();
    await t.chrome.cdp('Target.createTarget', {
      url: t.server.page(`<script>console.error('private'); fetch('${theirs.url}')</script>`),
    });
    await theirs.reached;
    await driver.executeScript('console.log("chatter"); console.warn("careful")');
    expect(await driver.manage().logs().get('browser')).toMatchObject([
      { message: expect.stringMatching(/"careful"$/) },
    ]);
    await expect(newSession(t.relay.httpUrl, { 'goog:loggingPrefs': { browser: 'LOUD' } })).rejects.toThrow(
      /SEVERE/,
    );
  });

  test('a virtual authenticator goes with its session, from a tab that stays', async () => {
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url: t.server.page('') });
    const bystander = await t.connect();
    const available = () =>
      bystander.evaluate('PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()', targetId);
    const driver = await selenium('own');
    await driver.switchTo().window(targetId);
    await until(async () => (await driver.getCurrentUrl()).startsWith('http'));
    const real = await available();
    await driver.raw('POST', '/webauthn/authenticator', {
      protocol: 'ctap2',
      transport: 'internal',
      hasUserVerification: !real,
    });
    expect(await available()).toBe(!real);
    await driver.quit();
    expect(await available()).toBe(real);
  });

  test("the downloads are the session's alone, and go with it", async () => {
    const attachment = (name, text) =>
      t.server.page(text, {
        type: 'text/plain',
        headers: { 'content-disposition': `attachment; filename=${name}` },
      });
    const link = (name, text, more = '') =>
      t.server.page(`<a href="${attachment(name, text)}" ${more}>get</a>`);
    const [driver, other] = [
      await selenium('own', { 'se:downloadsEnabled': true }),
      await selenium('own', { 'se:downloadsEnabled': true }),
    ];
    const download = async (session, ...what) => {
      await session.get(link(...what));
      await session.findElement(By.css('a')).click();
    };
    const expectFiles = (session, names) =>
      expect.poll(() => session.getDownloadableFiles(), { timeout: 15_000 }).toEqual(names);

    // The user's own download, in a tab of theirs that the session is looking at.
    const first = await driver.getWindowHandle();
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url: 'about:blank' });
    await driver.switchTo().window(targetId);
    await download(driver, 'report.txt', "the user's");
    await until(() => existsSync(join(saved, 'report.txt')));
    await driver.switchTo().window(first);

    await download(other, 'other.txt', "the other's");
    await download(driver, 'report.txt', 'first');
    await expectFiles(driver, ['report.txt']);
    await download(driver, 'report.txt', 'second', 'target=_blank');
    await expectFiles(driver, ['report (1).txt', 'report.txt']);
    const fetched = join(profile, 'fetched');
    await driver.downloadFile('report.txt', fetched);
    // The client returns before it has written the file.
    await expect
      .poll(() => readFileSync(join(fetched, 'report.txt'), 'utf8'), { timeout: 15_000 })
      .toBe('first');
    for (const name of ['other.txt', join(saved, 'report.txt'), '..', ''])
      await expect(driver.downloadFile(name, fetched)).rejects.toMatchObject(INVALID);

    await driver.deleteDownloadableFiles();
    await expectFiles(driver, []);
    await expectFiles(other, ['other.txt']);
    await other.quit();
    expect(readdirSync(saved)).toEqual(['report.txt']);
    expect(readFileSync(join(saved, 'report.txt'), 'utf8')).toBe("the user's");
    const plain = await selenium('own');
    await expectFailure(plain.raw('GET', '/se/files'), 500, 'unsupported operation', /se:downloadsEnabled/);
  });
});
