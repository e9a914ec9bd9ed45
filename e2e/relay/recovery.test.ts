import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { startChrome } from '../harness/chrome.ts';
import { expectError, until } from '../harness/index.ts';
import { stopProcess } from '../harness/processes.ts';
import { CLI, startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { developerProfile, hang, openSession, owned, scratchFolder, statusOf, tabwire } from './helpers.ts';

const profilesOf = async (relay) =>
  (await statusOf(relay))['tabwire:relay'].browsers.map(({ profile }) => profile);

/** Chrome stops an idle worker after 30 s, and an alarm takes as long, so the two tests of that run beside each other. */
const SLOW = 90_000;

test.concurrent(
  'an idle extension keeps its connection and its session',
  async ({ onTestFinished }) => {
    const relay = await owned(startRelay(), onTestFinished);
    await owned(startChrome({ home: relay.home, backDoor: false }), onTestFinished);
    // No tab is attached, since that alone would keep the worker alive.
    const client = await connect({ url: relay.url });
    expect(await Promise.race([client.closed, sleep(33_000, 'still open')])).toBe('still open');
    expect(await client.send('browsingContext.getTree', {})).toHaveProperty('contexts');
  },
  SLOW,
);

test.concurrent(
  'a dead worker or Chrome fails what is pending, and the next session needs no click',
  async ({ onTestFinished }) => {
    const relay = await owned(startRelay(), onTestFinished);
    const chrome = await owned(startChrome({ home: relay.home }), onTestFinished);
    const kills = [
      async () => chrome.cdp('Target.closeTarget', { targetId: (await chrome.findWorker()).targetId }),
      () => chrome.stop('SIGKILL'),
    ];
    for (const kill of kills) {
      const session = await openSession(relay);
      expect(await session.evaluate('1 + 1')).toBe(2);
      const { outcome } = await hang(session);
      await kill();
      expect(await outcome).toMatchObject({
        code: 'invalid session id',
        message: expect.stringMatching(/Chrome closed/),
      });
      expect(await session.closed).toMatch(/extension was stopped/);
    }
  },
  SLOW,
);

test.concurrent(
  'the extension finds a relay that starts later, restarts, moves, or is of another version',
  async ({ onTestFinished }) => {
    const home = scratchFolder('home', onTestFinished);
    const first = await startRelay({ home });
    await first.stop();
    const profile = developerProfile(onTestFinished);
    const chrome = await owned(startChrome({ home, profile }), onTestFinished);
    await chrome.findWorker();
    const { stdout } = await tabwire(home, ['doctor'], { PORT: String(first.port) });
    expect(stdout).toMatch(/FAIL Port .*no relay is running[\s\S]*ok +Extension +Connected/);

    for (const [port, signal] of [
      [first.port, 'SIGKILL'],
      [0, 'SIGINT'],
    ]) {
      const relay = await owned(startRelay({ home, port }), onTestFinished);
      const session = await openSession(relay);
      const { outcome } = await hang(session);
      await relay.stop(signal);
      expect(await outcome).toMatchObject({ code: 'invalid session id' });
      expect(await session.closed).toBe(signal === 'SIGINT' ? 'The relay is stopping' : '');
      await until(async () => !(await chrome.attachedTabs()).length);
    }

    const newer = scratchFolder('newer', onTestFinished);
    cpSync(dirname(CLI), join(newer, 'dist'), { recursive: true });
    cpSync(join(CLI, '../../package.json'), join(newer, 'package.json'));
    symlinkSync(join(CLI, '../../node_modules'), join(newer, 'node_modules'));
    appendFileSync(join(newer, 'dist/extension/worker.js'), '\nglobalThis.updated = true;');
    const child = spawn(process.execPath, [join(newer, 'dist/cli.js'), 'serve', '--port', '0'], {
      env: { ...process.env, TABWIRE_HOME: home },
    });
    onTestFinished(() => stopProcess(child));
    const session = await openSession({ url: String(await once(child.stdout, 'data')).trim() });
    expect(await session.evaluate('1 + 1')).toBe(2);
    expect(await chrome.inWorker(() => globalThis.updated)).toBe(true);
  },
  SLOW,
);

test(
  'two profiles both register, and a capability chooses one',
  async () => {
    const relay = await owned(startRelay());
    const server = await owned(startServer());
    const urls = [server.page('one'), server.page('two')];
    const start = (url, profile) =>
      owned(startChrome({ home: relay.home, profile, urls: [url], backDoor: false }));
    const lasting = scratchFolder('profile');
    const [, restarted] = await Promise.all([start(urls[0]), start(urls[1], lasting)]);
    await until(async () => (await profilesOf(relay)).length === 2);
    const profiles = await profilesOf(relay);
    await expectError(openSession(relay), 'session not created', new RegExp(profiles.join('.*')));
    await expectError(
      openSession(relay, { 'tabwire:options': { profile: 'other' } }),
      'session not created',
      new RegExp(profiles.join('.*')),
    );
    const sessions = await Promise.all(
      profiles.map((profile) => openSession(relay, { 'tabwire:options': { profile } })),
    );
    const shown = async () =>
      (await Promise.all(sessions.map((session) => session.evaluate('location.href')))).sort();
    await expect.poll(shown, { timeout: 15_000 }).toEqual(urls);

    await restarted.stop();
    await until(async () => (await profilesOf(relay)).length === 1);
    const [stayed] = await profilesOf(relay);
    const profile = profiles.find((each) => each !== stayed);
    const [waited] = await Promise.all([
      openSession(relay, { 'tabwire:options': { profile } }),
      start(urls[1], lasting),
    ]);
    expect(waited.capabilities['tabwire:options'].profile).toBe(profile);
  },
  SLOW,
);
