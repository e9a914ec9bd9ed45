import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { probe } from '../../shared/wire/probe.ts';
import { startRelay } from '../harness/relay.ts';
import { filesIn, freePort, isolated, owned, runProgram, scratchFolder, tabwire } from './helpers.ts';

function plant(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

test.skipIf(process.platform === 'win32')(
  'it shows, asks, and then removes what was written and nothing else',
  async () => {
    const home = scratchFolder('home');
    plant(home, {
      'notes.txt': '',
      'extension/mine.js': '',
      'extension/icons/mine.png': '',
      'chromium/Local State': '',
    });
    const before = filesIn(home);
    const port = await freePort();
    await tabwire(home, ['setup', '--port', String(port)]);
    await tabwire(home, ['autostart', 'on']);
    await runProgram(join(home, 'tabwire-host.sh'), [], { env: isolated(home) });
    await owned({ stop: () => tabwire(home, ['autostart', 'off']) });
    const installed = filesIn(home);

    for (const answer of ['', 'n\n', 'yesterday\n']) {
      const { code, stdout } = await tabwire(home, ['uninstall'], {}, answer);
      expect([code, filesIn(home)]).toEqual([1, installed]);
      expect(stdout).toMatch(/secrets\.json.*NativeMessagingHosts.*\[y\/N\].*Nothing was removed/s);
    }
    expect(await probe(port)).toBe('relay');
    const { code, stdout } = await tabwire(home, ['uninstall'], {}, 'Y\r\n');
    expect([code, filesIn(home), await probe(port)]).toEqual([0, before, 'nothing']);
    expect(stdout).toMatch(/stays: .*notes\.txt.*chrome:\/\/extensions and press "Remove"/s);
  },
);

test("another program's files of the same names stay", async () => {
  const home = scratchFolder('home');
  plant(home, {
    'settings.json': '{"version": 1, "port": 80, "theme": "dark"}',
    'secrets.json': '{"version": 1, "key": "theirs"}',
    'relay.json': '[]',
    'autostart.json': '{"version": 1}',
    'extension/manifest.json': '{"name": "Theirs"}',
    'extension/worker.js': '',
  });
  const before = filesIn(home);
  expect((await tabwire(home, ['uninstall', '--yes'])).stdout).toMatch(/has written nothing/);
  expect(filesIn(home)).toEqual(before);
});

test("it waits for the user's own relay to be stopped, and then takes an emptied home too", async () => {
  const home = join(scratchFolder('home'), 'tabwire');
  const relay = await owned(startRelay({ home }));
  expect((await tabwire(home, ['uninstall', '--yes'])).stderr).toMatch(/A relay is running.*Stop it first/);
  await relay.stop('SIGKILL');
  expect((await tabwire(home, ['uninstall', '--yes'])).code).toBe(0);
  expect([existsSync(home), existsSync(dirname(home))]).toEqual([false, true]);
});
