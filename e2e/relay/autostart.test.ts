import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { probe } from '../../shared/wire/probe.ts';
import { openPopup } from '../extras/popup-driver.ts';
import { startChrome } from '../harness/chrome.ts';
import { until } from '../harness/index.ts';
import { CLI, startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import {
  filesIn,
  freePort,
  isolated,
  openSession,
  owned,
  readJson,
  runProgram,
  scratchFolder,
  statusOf,
} from './helpers.ts';

/** A user with a home folder of their own, and a `TABWIRE_HOME` whose name needs quoting. */
async function newUser() {
  const user = scratchFolder('user');
  const home = join(scratchFolder('home'), `it's $HOME & "é"`);
  const env = { ...isolated(user), TABWIRE_HOME: home };
  const run = (args, cli = CLI) => runProgram(process.execPath, [cli, ...args], { env });
  const port = await freePort();
  await run(['setup', '--port', String(port)]);
  onTestFinished(() => run(['autostart', 'off']));
  const url = (await run(['url'])).stdout.trim();
  const httpUrl = url.replace(/^ws/, 'http').replace(/\/session$/, '');
  const record = () => existsSync(join(home, 'relay.json')) && readJson(home, 'relay.json');
  // What is in Chrome's environment is not meant for the relay.
  const chromeEnv = { ...isolated(user), PORT: 'not a port', DEBUG: '1' };
  const browse = (profile) => owned(startChrome({ home, profile, env: chromeEnv }));
  return { user, home, env, port, url, httpUrl, run, record, browse };
}

// There the host is registered in the registry, which no test may change.
describe.skipIf(process.platform === 'win32')('autostart', () => {
  test('Chrome starts a relay that serves within 5 s, makes way for one by hand, and ends with the last Chrome', async () => {
    const me = await newUser();
    const profiles = [scratchFolder('profile'), scratchFolder('profile')];
    expect((await me.run(['autostart', 'on', '--user-data-dir', ...profiles])).stdout).toMatch(
      /Autostart is on/,
    );
    expect(await probe(me.port)).toBe('nothing');

    const first = await me.browse(profiles[0]);
    const started = performance.now();
    vi.stubEnv('TABWIRE_HOME', me.home).stubEnv('PORT', '');
    onTestFinished(() => vi.unstubAllEnvs());
    const client = await connect();
    expect((await client.send('browsingContext.getTree', {})).contexts).toHaveLength(1);
    expect(performance.now() - started).toBeLessThan(5000);
    const { pid } = me.record();

    expect((await me.run(['serve'])).stderr).toMatch(/relay that Chrome started is serving a client/);
    await client.send('session.end', {});
    await until(async () => !(await statusOf(me))['tabwire:relay'].sessions);
    const byHand = await owned(startRelay({ home: me.home, port: me.port }));
    await (await openSession(byHand)).close();
    expect((await me.run(['doctor'])).stdout).toMatch(/ok +Autostart +On. This relay was started by hand/);
    const popup = await openPopup(first);
    await popup.shows('It was started by hand');
    await byHand.stop();
    await popup.shows('Chrome started it');
    const again = me.record();
    expect([again.autostarted, again.pid === pid]).toEqual([true, false]);

    const second = await me.browse(profiles[1]);
    const connected = async () => (await statusOf(me))['tabwire:relay'].browsers.length;
    await until(async () => (await connected()) === 2);
    expect((await me.run(['doctor'])).stdout).toMatch(
      /ok +Autostart +On. Chrome started this relay.*tabwire-relay\.log/,
    );
    await first.stop();
    await until(async () => (await connected()) === 1);
    expect(await (await openSession(me)).evaluate('1 + 1')).toBe(2);
    expect(me.record().pid).toBe(again.pid);

    await second.stop('SIGKILL');
    await until(async () => !me.record() && (await probe(me.port)) === 'nothing');
    const log = readFileSync(join(me.home, 'tabwire-relay.log'), 'utf8');
    expect(log).toMatch(/Chrome started the relay.*Connected to profile.*No Chrome is connected/s);
    expect(log).not.toMatch(/extension error:|Unexpected|client →/);
    expect(log).not.toContain(readJson(me.home, 'secrets.json').token);
  }, 90_000);

  test('the popup and the doctor explain an unknown browser, a moved package and a busy port', async () => {
    const me = await newUser();
    const profile = scratchFolder('profile');
    await me.run(['autostart', 'on']);
    const popup = await openPopup(await me.browse(profile));
    await popup.shows('not registered with this browser');

    const copy = scratchFolder('package');
    cpSync(dirname(CLI), join(copy, 'dist'), { recursive: true });
    cpSync(join(CLI, '../../package.json'), join(copy, 'package.json'));
    symlinkSync(join(CLI, '../../node_modules'), join(copy, 'node_modules'));
    const turnOn = (cli) => me.run(['autostart', 'on', '--user-data-dir', profile], cli);
    const other = await owned(startServer());
    await me.run(['setup', '--port', String(other.port)]);
    await turnOn(join(copy, 'dist/cli.js'));
    await popup.shows(`Cannot listen on port ${other.port}`);

    renameSync(join(copy, 'dist'), join(copy, 'elsewhere'));
    await me.run(['setup', '--port', String(me.port)]);
    await popup.shows('may have moved');
    expect((await me.run(['doctor'])).stdout).toMatch(
      /FAIL Autostart +Tabwire is no longer at .*autostart on/,
    );
    const report = (await me.run(['doctor', '--report'])).stdout;
    expect(report).toMatch(/relays that Chrome started\n.*Cannot listen[\s\S]*warn: Autostart failed/);
    expect(report).not.toMatch(/tabwire-test-/);

    await turnOn();
    await popup.shows('Chrome started it');
    expect((await me.run(['autostart', 'off'])).stdout).toMatch(/off, and the relay .* has stopped/);
    await popup.shows('Start one with tabwire serve');
    expect([
      me.record(),
      existsSync(
        join(
          profile,
          'NativeMessagingHosts',
          `tabwire.${await popup.evaluate(() => chrome.runtime.id)}.json`,
        ),
      ),
    ]).toEqual([false, false]);
  }, 90_000);

  test('two hosts at once start one relay, also when Node has moved', async () => {
    const me = await newUser();
    await me.run(['autostart', 'on']);
    const launcher = join(me.home, 'tabwire-host.sh');
    writeFileSync(
      launcher,
      readFileSync(launcher, 'utf8').replace(/for node in .* "\$/, () => `for node in '/gone/node' "$`),
    );
    const record = { ...readJson(me.home, 'autostart.json'), nodes: ['/gone/node'] };
    writeFileSync(join(me.home, 'autostart.json'), JSON.stringify(record));
    expect((await me.run(['autostart'])).stdout).toMatch(/Node is no longer at \/gone\/node/);

    const ask = () =>
      runProgram(launcher, [], { env: { ...isolated(me.user), PATH: dirname(process.execPath) } });
    const done = { code: 0, stdout: '\x02\0\0\0{}', stderr: '' };
    expect(await Promise.all([ask(), ask()])).toEqual([done, done]);
    expect(await statusOf(me)).toHaveProperty('tabwire:relay');
    expect(readFileSync(join(me.home, 'tabwire-relay.log'), 'utf8').trim().split('\n')).toHaveLength(1);
  });

  test.runIf(process.platform === 'linux')(
    "on registers with each of the user's browsers, and off leaves their folders as they were",
    async () => {
      const me = await newUser();
      const browsers = ['BraveSoftware/Brave-Browser', 'chromium', 'google-chrome-beta', 'microsoft-edge'];
      for (const name of [...browsers, 'chromium/NativeMessagingHosts'])
        mkdirSync(join(me.user, name), { recursive: true });
      writeFileSync(join(me.user, 'chromium/NativeMessagingHosts/other.json'), '{}');
      const before = [filesIn(me.user), filesIn(me.home)];
      await me.run(['autostart', 'on']);
      await me.run(['autostart', 'on']);
      const manifests = filesIn(me.user).filter((name) => /tabwire\.\w+\.json$/.test(name));
      expect(manifests.map((name) => dirname(dirname(name)))).toEqual(browsers);
      const { name, allowed_origins } = readJson(me.user, manifests[0]);
      expect(allowed_origins).toEqual([`chrome-extension://${name.split('.')[1]}/`]);
      await me.run(['autostart', 'off']);
      expect([filesIn(me.user), filesIn(me.home)]).toEqual(before);
      expect((await me.run(['autostart', 'off'])).stdout).toBe('Autostart was not on.\n');
    },
  );
});
