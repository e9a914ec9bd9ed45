/** `tabwire uninstall`. The home may hold other things, so files go by name, and only if they are what we write. */
import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { type HomeFiles, homePath, readHomeFile } from '../../shared/wire/home.ts';
import { PAIRING_FILE } from '../../shared/wire/pairing.ts';
import { downloadFolder } from '../chrome/find.ts';
import { LOG_FILE, readExtension, readPairing } from '../home/setup.ts';
import { harmless, unlessMissing } from '../system/errors.ts';
import { removeIfEmpty } from '../system/files.ts';
import { registered, unregister } from './autostart/registration.ts';
import { liveRelay, stopRelay } from './other-relay.ts';

const IN_CHROME =
  'In Chrome, open chrome://extensions and press "Remove" on Tabwire, in each profile that has it.';

async function ownRecords(): Promise<string[]> {
  const paths: string[] = [];
  for (const name of ['settings.json', 'secrets.json', 'relay.json'] satisfies (keyof HomeFiles)[]) {
    const fields = await readHomeFile(name).catch(harmless('A file that is not as we write it stays'));
    // Every field of the settings is optional, so another program's could pass for ours.
    const foreign =
      name === 'settings.json' &&
      Object.keys(fields ?? {})
        .sort()
        .join() !== 'port,version';
    if (fields && !foreign) paths.push(homePath(name));
  }
  return paths;
}

async function ownExtensionFiles(): Promise<string[]> {
  const manifest = await readFile(homePath('extension', 'manifest.json'), 'utf8').catch(unlessMissing);
  if (!(await readPairing()) && !/"name": "Tabwire"/.test(manifest ?? '')) return [];
  const names = [...(await readExtension()).files.keys(), PAIRING_FILE];
  return names.map((name) => homePath('extension', name)).filter(existsSync);
}

async function confirm(question: string): Promise<boolean> {
  process.stdout.write(`${question} [y/N] `);
  for await (const line of createInterface({ input: process.stdin })) return /^y(es)?$/i.test(line.trim());
  process.stdout.write('\n');
  return false;
}

/** Resolves with false if the user declines. */
export async function uninstall({ yes }: { yes?: boolean }): Promise<boolean> {
  const running = await liveRelay().catch(harmless('With damaged secrets no relay can be asked'));
  if (running && !running.autostarted) {
    throw new Error(`A relay is running (process ${running.pid}). Stop it first.`);
  }
  const autostart = await registered();
  const extension = await ownExtensionFiles();
  const records = [
    ...(await ownRecords()),
    ...[LOG_FILE, `${LOG_FILE}.old`].map((name) => homePath(name)).filter(existsSync),
  ];
  const browsers = [join(downloadFolder(), 'chrome')].filter(existsSync);
  const shown = [
    ...(extension.length ? [`${homePath('extension')} (Tabwire's ${extension.length} files in it)`] : []),
    ...records,
    ...autostart.files,
    ...autostart.registryKeys,
    ...browsers.map((folder) => `${folder} (the downloaded Chrome for Testing)`),
  ];
  if (!shown.length) {
    console.log(`Tabwire has written nothing in ${homePath()}.\n${IN_CHROME}`);
    return true;
  }
  console.log(['This removes:', ...shown.map((line) => `  ${line}`)].join('\n'));
  if (running) console.log('It also stops the relay that Chrome started.');
  if (!yes && !(await confirm('Remove them?'))) {
    console.log('Nothing was removed.');
    return false;
  }

  const home = homePath();
  // First, or Chrome would start another relay, which would write everything again.
  await unregister();
  const latest = await liveRelay().catch(harmless('With damaged secrets no relay can be asked'));
  if (latest?.autostarted) await stopRelay(latest);
  for (const path of [...extension, ...records]) await rm(path, { force: true });
  for (const folder of browsers) await rm(folder, { recursive: true, force: true });
  const folders = [
    ...[...new Set(extension.map(dirname))].sort().reverse(),
    home,
    // On Windows, the default home and the cache are each in a folder of ours.
    ...[dirname(home)].filter((parent) => !process.env.TABWIRE_HOME && basename(parent) === 'tabwire'),
    ...(browsers.length ? [downloadFolder(), dirname(downloadFolder())] : []),
  ];
  for (const folder of folders) await removeIfEmpty(folder);

  const left = (await readdir(home).catch(unlessMissing)) ?? [];
  console.log(
    left.length
      ? `Removed. What else is in ${home} stays: ${left.slice(0, 10).join(', ')}${left.length > 10 ? ', …' : ''}`
      : 'Removed.',
  );
  console.log(
    `${IN_CHROME}\nIf you installed the command with npm, remove it with "npm uninstall --global tabwire".`,
  );
  return true;
}
