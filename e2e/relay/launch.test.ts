import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findEdge } from '../../relay/chrome/find.ts';
import { HOST_RULES } from '../harness/chrome.ts';
import { expectError, until } from '../harness/index.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { markerFiles, zip } from './archives.ts';
import { hang, http, openSession, owned, runProgram, scratchFolder } from './helpers.ts';

const QUIET = { 'goog:chromeOptions': { args: [HOST_RULES, '--disable-gpu'] } };

/** A relay whose temporary files are all in `temp`, on a machine with no display. */
async function launcher(args = [], temp = scratchFolder('t')) {
  const env = { TMPDIR: temp, DISPLAY: '', WAYLAND_DISPLAY: '' };
  return Object.assign(await owned(startRelay({ args: ['--launch', ...args], env })), { temp });
}

async function processesUsing(folder) {
  const { stdout } = await runProgram('ps', ['-A', '-ww', '-o', 'pid=,args=']);
  return stdout
    .split('\n')
    .filter((line) => line.includes(folder))
    .map((line) => Number.parseInt(line, 10));
}

test('each session has a Chrome of its own, which browser.close and Ctrl-C remove with its profile', async () => {
  const relay = await launcher();
  const [first, second] = await Promise.all([openSession(relay, QUIET), openSession(relay, QUIET)]);
  expect(first.context).not.toBe(second.context);
  expect(first.capabilities['tabwire:options'].keepTabsActive).toBe(false);
  const profiles = () => readdirSync(relay.temp).filter((name) => name.startsWith('tabwire-'));
  expect(profiles()).toHaveLength(2);
  await first.send('browser.close', {});
  expect(profiles()).toHaveLength(1);
  expect(await second.evaluate('1 + 1')).toBe(2);

  const starting = http('POST', `${relay.httpUrl}/session`, { capabilities: { alwaysMatch: QUIET } }).catch(
    () => {},
  );
  await until(() => profiles().length === 2);
  expect(await processesUsing(relay.temp)).not.toEqual([]);
  await relay.stop('SIGINT');
  await starting;
  expect(await second.closed).toBe('The relay is stopping');
  expect(readdirSync(relay.temp)).toEqual([]);
  await until(async () => !(await processesUsing(relay.temp)).length);
}, 60_000);

test('the Chrome of a killed relay quits, and the next relay removes its profile', async () => {
  const relay = await launcher();
  await hang(await openSession(relay, QUIET));
  const pids = await processesUsing(relay.temp);
  await relay.stop('SIGKILL');
  await until(async () => !(await processesUsing(relay.temp)).length);
  expect(pids).not.toEqual([]);
  expect(readdirSync(relay.temp)).not.toEqual([]);
  await launcher([], relay.temp);
  await until(() => !readdirSync(relay.temp).length);
}, 60_000);

test('args, prefs, extensions, a proxy and a lasting profile are honoured', async () => {
  const profile = scratchFolder('profile');
  const relay = await launcher(['--user-data-dir', profile]);
  const proxy = await owned(startServer());
  proxy.page('through the proxy', { path: 'http://proxied.test/' });
  const session = await openSession(relay, {
    proxy: { proxyType: 'manual', httpProxy: `127.0.0.1:${proxy.port}`, noProxy: ['<-loopback>'] },
    'goog:chromeOptions': {
      // Neither this rule nor the proxy for the loopback may keep the extension from the relay.
      args: ['host-resolver-rules=MAP * ^NOTFOUND', 'user-agent=Test agent'],
      prefs: { 'intl.accept_languages': 'fi', 'intl.selected_languages': 'fi' },
      extensions: [(await zip(markerFiles('given'))).toString('base64')],
    },
  });
  await session.navigate('http://proxied.test/');
  const seen =
    '[document.body.innerText, navigator.userAgent, navigator.language, document.documentElement.dataset.given].join()';
  expect(await session.evaluate(seen)).toBe('through the proxy,Test agent,fi,yes');
  await expectError(openSession(relay), 'session not created', /one Chrome at a time/);
  await session.send('session.end', {});
  expect(JSON.parse(readFileSync(join(profile, 'Default/Preferences'), 'utf8')).profile.exit_type).toBe(
    'Normal',
  );
}, 60_000);

test('a browser that cannot start is named with the cause, and leaves nothing', async () => {
  const relay = await launcher();
  const withBinary = (binary) => openSession(relay, { 'goog:chromeOptions': { binary } });
  await expectError(withBinary(join(relay.temp, 'absent')), 'session not created', /absent could not be run/);
  await expectError(withBinary(process.execPath), 'session not created', /exited with code.*bad option/s);
  await expectError(openSession(relay, { browserName: 'firefox' }), 'session not created', /browserName/);
  expect(readdirSync(relay.temp)).toEqual([]);
});

test.skipIf(process.platform === 'win32').each([
  ['DevTools remote debugging requires a non-default data directory.', /leave out --launch/],
  ['FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox!', /AppArmor/],
])('a browser that says "%s" fails at once, with the mend', async (output, mend) => {
  const binary = join(scratchFolder('bin'), 'chrome');
  writeFileSync(binary, `#!/bin/sh\necho '${output}' >&2\nexec sleep 600\n`, { mode: 0o755 });
  await expectError(
    openSession(await launcher(), { 'goog:chromeOptions': { binary } }),
    'session not created',
    mend,
  );
});

test("a request for Edge takes Edge's options, and starts no Chrome in its place", async () => {
  const relay = await launcher();
  const edge = (options) => openSession(relay, { browserName: 'MicrosoftEdge', 'ms:edgeOptions': options });
  await expectError(
    edge({ binary: join(relay.temp, 'msedge') }),
    'session not created',
    /msedge could not be run/,
  );
  if (!findEdge()) await expectError(edge({}), 'session not created', /No Microsoft Edge was found/);
});

test('with --no-link the extension works alone', async () => {
  const session = await openSession(await launcher(['--no-link']), QUIET);
  expect(await session.evaluate('1 + 1')).toBe(2);
  await expectError(session.send('browser.createUserContext', {}), 'unsupported operation', /browser link/);
});
