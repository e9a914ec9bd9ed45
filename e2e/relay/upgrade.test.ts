import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { startChrome } from '../harness/chrome.ts';
import { stopProcess } from '../harness/processes.ts';
import { CLI } from '../harness/relay.ts';
import { developerProfile, freePort, isolated, owned, readJson, scratchFolder, tabwire } from './helpers.ts';

const FIXTURES = 'e2e/relay/release-0.1.0';
const { files, others } = readJson(FIXTURES, 'home.json');
const STORED = {
  profileId: '0a1b2c3d',
  settings: { version: 1, paused: false, scope: 'shared', keepFramesOut: true },
};

/** A home as 0.1.0 wrote it, with a port that is free here. The popup's files and the icons are today's. */
async function releasedHome() {
  const [home, port] = [scratchFolder('home'), await freePort()];
  mkdirSync(join(home, 'extension'));
  for (const [name, fields] of Object.entries(files)) {
    // No process has this id.
    const own = { ...fields, ...('port' in fields && { port }), ...('pid' in fields && { pid: 2 ** 30 }) };
    writeFileSync(join(home, name), `${JSON.stringify(own, null, 2)}\n`, { mode: 0o600 });
  }
  cpSync(join(FIXTURES, 'worker.txt'), join(home, 'extension/worker.js'));
  for (const name of others) cpSync(join(dirname(CLI), 'extension', name), join(home, 'extension', name));
  return { home, port };
}

const STARTS = {
  async serve(home) {
    const child = spawn(process.execPath, [CLI, 'serve'], {
      env: { ...process.env, ...isolated(home), TABWIRE_WELCOME: '' },
    });
    await owned({ stop: () => stopProcess(child) });
    await once(child.stdout, 'data');
  },
  async 'autostart on'(home, profile) {
    await owned({ stop: () => tabwire(home, ['autostart', 'off']) });
    await tabwire(home, ['autostart', 'on', '--user-data-dir', profile], { TABWIRE_WELCOME: '' });
  },
};

test.each(process.platform === 'win32' ? ['serve'] : Object.keys(STARTS))(
  'after "%s", the loaded extension of 0.1.0 is the new one, with its id, token and settings, and opens no page',
  async (command) => {
    const { home, port } = await releasedHome();
    const kept = () =>
      ['settings.json', 'secrets.json'].map((name) => readFileSync(join(home, name), 'utf8'));
    const [before, profile] = [kept(), developerProfile()];
    const browser = await owned(startChrome({ home, profile, env: isolated(home) }));
    const look = () =>
      browser.inWorker(async () => ({
        id: chrome.runtime.id,
        native: (await chrome.permissions.getAll()).permissions.includes('nativeMessaging'),
        stored: await chrome.storage.local.get(['profileId', 'settings']),
      }));
    await browser.inWorker((stored) => chrome.storage.local.set(stored), STORED);
    const old = await look();
    expect(old.native).toBe(false);

    await STARTS[command](home, profile);
    const url = `ws://127.0.0.1:${port}/${files['secrets.json'].token}/session`;
    const client = await connect({ url, capabilities: { 'tabwire:options': { profile: STORED.profileId } } });
    expect((await client.send('browsingContext.getTree', {})).contexts).toEqual([]);
    await client.close();
    expect(await look()).toEqual({ id: old.id, native: true, stored: STORED });
    expect(kept()).toEqual(before);
    const { targetInfos } = await browser.cdp('Target.getTargets');
    expect(targetInfos.filter(({ type }) => type === 'page').map((page) => page.url)).toEqual([
      'about:blank',
    ]);
  },
  60_000,
);

test('uninstall removes all of a home of 0.1.0', async () => {
  const { home } = await releasedHome();
  await tabwire(home, ['uninstall', '--yes']);
  expect(existsSync(home)).toBe(false);
});
