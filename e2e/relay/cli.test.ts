import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import {
  http,
  isolated,
  owned,
  rawSocket,
  readJson,
  runProgram,
  scratchFolder,
  statusOf,
  tabwire,
} from './helpers.ts';

test('setup writes a loadable folder, keeps secrets private, and is safe to repeat', async () => {
  const home = join(scratchFolder('home'), 'new földer');
  const { stdout } = await tabwire(home, ['setup', '--port', '4321']);
  const secrets = readJson(home, 'secrets.json');
  expect(stdout).toContain(join(home, 'extension'));
  expect(stdout).not.toContain(secrets.token);
  expect(readJson(home, 'extension/manifest.json').manifest_version).toBe(3);

  chmodSync(join(home, 'secrets.json'), 0o644);
  await tabwire(home, ['setup']);
  expect(readJson(home, 'secrets.json')).toEqual(secrets);
  expect(readJson(home, 'extension/pairing.json')).toMatchObject({
    version: 1,
    port: 4321,
    secret: secrets.pairing,
  });
  // Windows has no modes.
  for (const name of process.platform === 'win32' ? [] : ['.', 'secrets.json', 'extension/pairing.json']) {
    expect(statSync(join(home, name)).mode & 0o077, name).toBe(0);
  }
  expect((await tabwire(home, ['url'])).stdout).toBe(`ws://127.0.0.1:4321/${secrets.token}/session\n`);
});

test('first runs at the same moment agree on one token', async () => {
  const home = scratchFolder('home');
  const runs = await Promise.all([1, 2, 3].map(() => tabwire(home, ['url'])));
  expect(runs[0].stdout).toMatch(/^ws:\/\/127\.0\.0\.1:9444\/\w{32}\/session\n$/);
  expect(new Set(runs.map(({ stdout }) => stdout)).size).toBe(1);
});

test('a damaged or newer file is named, and is neither quoted nor overwritten', async () => {
  const home = scratchFolder('home');
  for (const [content, message] of [
    ['{"version": 1, "token": hush-hush-hush-hush', /secrets\.json: it is not JSON/],
    ['{"version": 2}', /newer Tabwire/],
    ['{"version": 1, "token": "", "pairing": ""}', /16 or more/],
  ]) {
    writeFileSync(join(home, 'secrets.json'), content);
    const { code, stderr } = await tabwire(home, ['setup']);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
    expect(stderr).not.toContain('hush');
    expect(readFileSync(join(home, 'secrets.json'), 'utf8')).toBe(content);
  }
});

test('url and grid-config describe the running relay, which leaves no record when it stops', async () => {
  const home = scratchFolder('home');
  const relay = await owned(startRelay({ home, args: ['--max-sessions', '3'] }));
  expect(readJson(home, 'extension/pairing.json').port).toBe(relay.port);
  expect((await tabwire(home, ['url'])).stdout).toBe(`${relay.url}\n`);
  const { stdout } = await tabwire(home, ['grid-config']);
  expect(stdout).toContain(`url = "${relay.httpUrl}"`);
  expect(stdout).toContain('configs = ["3", "{\\"browserName\\":\\"chrome\\"');
  expect(await statusOf(relay)).toMatchObject({ ready: false, message: expect.stringMatching(/No Chrome/) });
  expect((await tabwire(home, ['url', '--http'])).stdout).toBe(`${relay.httpUrl}\n`);
  expect((await tabwire(home, ['url', '--cdp'])).stdout).toBe(`${relay.url.replace(/session$/, 'cdp')}\n`);
  // There a signal from another process is a kill.
  if (process.platform === 'win32') return;
  await relay.stop('SIGINT');
  expect(relay.child.exitCode).toBe(0);
  expect(existsSync(join(home, 'relay.json'))).toBe(false);
});

test('a busy port is a clear error, and doctor says who has it', async () => {
  const home = scratchFolder('home');
  const { port } = await owned(startServer());
  const env = { PORT: String(port) };
  expect(await tabwire(home, ['serve'], env)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^tabwire: Cannot listen on port ${port}.*--port\\.\\n$`)),
  });
  const { code, stdout } = await tabwire(home, ['doctor'], env);
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAIL Extension folder .*tabwire setup/);
  expect(stdout).toMatch(/FAIL Port +Another program/);
});

test.each([
  [['--port', '70000'], {}, /--port must be a number/],
  [['--port', '6666'], {}, /--port is 6666, a port that browsers refuse/],
  [[], { PORT: '10080' }, /PORT is 10080, a port that browsers refuse/],
  [['--port', '0', '--link-port', '1234'], {}, /goes with --link/],
  [['--port', '0', '--headless'], {}, /go with --launch/],
  [['--port', '0', '--launch'], { CHANNEL: 'nightly' }, /CHANNEL must be one of/],
  [['--port', '0', '--max-sessions', '0'], {}, /whole number/],
])('serve %j is refused with the reason', async (args, env, message) => {
  const { code, stderr } = await tabwire(scratchFolder('home'), ['serve', ...args], env);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
});

test.each([
  [['--verbose'], {}],
  [[], { DEBUG: 'tabwire' }],
])('with %j %j the protocol is logged, without the token', async (args, env) => {
  const relay = await owned(startRelay({ args, env }));
  const raw = await rawSocket(relay.url);
  await raw.ask({ id: 1, method: 'session.status', params: { note: relay.url } });
  await http('GET', `${relay.httpUrl}/status`);
  await expect.poll(relay.stderr).toMatch(/client → .*session\.status.*TOKEN[\s\S]*http ← 200/);
  expect(relay.stderr()).not.toContain(readJson(relay.home, 'secrets.json').token);
});

test('addresses() gives those of the running relay, and with none the example says so in one line', async () => {
  const home = scratchFolder('home');
  const node = (...args) => runProgram(process.execPath, args, { env: isolated(home) });
  const noRelay = {
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^No Tabwire relay is running.*"tabwire serve".*\n$/),
  };
  expect(await node('examples/puppeteer.mjs')).toEqual(noRelay);

  const relay = await owned(startRelay({ home }));
  await tabwire(home, ['setup', '--port', String(relay.port)]);
  const script = "import { addresses } from 'tabwire'; console.log(JSON.stringify(await addresses()))";
  expect(JSON.parse((await node('--input-type=module', '--eval', script)).stdout)).toEqual({
    bidi: relay.url,
    http: relay.httpUrl,
    cdp: relay.url.replace(/session$/, 'cdp'),
  });
  await relay.stop('SIGKILL');
  expect(await node('examples/puppeteer.mjs')).toEqual(noRelay);
  expect((await node('examples/puppeteer.mjs', relay.url)).stderr).toMatch(/^.*ECONNREFUSED.*\n$/);
});

test.runIf(process.platform === 'linux')(
  'a new user of the Chromium snap gets a home that it can read, and an old one keeps theirs',
  async () => {
    const setUp = async (user, BROWSER_BIN) =>
      (await tabwire(user, ['setup'], { TABWIRE_HOME: '', XDG_CONFIG_HOME: '', BROWSER_BIN })).stdout;
    const [fresh, old] = [scratchFolder('user'), scratchFolder('user')];
    expect(await setUp(fresh, '/snap/bin/chromium')).toContain(
      `${fresh}/snap/chromium/common/tabwire/extension`,
    );
    for (const program of [process.execPath, '/snap/bin/chromium']) {
      expect(await setUp(old, program)).toContain(`${old}/.config/tabwire/extension`);
    }
  },
);
