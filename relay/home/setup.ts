/** Writes the files of `TABWIRE_HOME`, and copies of the extension. */

import { createHash } from 'node:crypto';
import { chmod, link, readdir, readFile, rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  decodeText,
  FORMAT_VERSION,
  type HomeFiles,
  homePath,
  readHomeFile,
  runningRelay,
  unlessUnusable,
} from '../../shared/wire/home.ts';
import {
  BUILD_GLOBAL,
  INSTALLED_PAIRING,
  PAIRING_FILE,
  PAIRING_VERSION,
  type Pairing,
  randomHex,
} from '../../shared/wire/pairing.ts';
import { harmless, unlessMissing } from '../system/errors.ts';
import { writePrivate } from '../system/files.ts';
import { wantsWelcome } from './guide.ts';

/** The log of the relays that Chrome starts. */
export const LOG_FILE = 'tabwire-relay.log';

export type Secrets = HomeFiles['secrets.json'];

/** The built extension, held in memory so that a rebuild cannot change it under a running relay. */
export interface ExtensionFiles {
  build: string;
  files: Map<string, Buffer>;
}

const versioned = (fields: object): string =>
  `${JSON.stringify({ version: FORMAT_VERSION, ...fields }, null, 2)}\n`;

export function writeHomeFile<Name extends keyof HomeFiles>(
  name: Name,
  fields: HomeFiles[Name],
): Promise<void> {
  return writePrivate(homePath(name), versioned(fields));
}

export async function ensureSecrets(): Promise<Secrets> {
  const path = homePath('secrets.json');
  const existing = await readHomeFile('secrets.json');
  if (existing) {
    if ((await stat(path)).mode & 0o077) await chmod(path, 0o600);
    return existing;
  }
  // Unlike a rename, a hard link fails when another first run got there before this one.
  await writePrivate(path, versioned({ token: randomHex(16), pairing: randomHex(32) }), {
    place: (draft) =>
      link(draft, path).catch((error) => (error.code === 'EEXIST' ? undefined : rename(draft, path))),
  });
  const secrets = await readHomeFile('secrets.json');
  if (!secrets) throw new Error(`Cannot write ${path}: it is a link to nowhere. Delete it.`);
  return secrets;
}

export async function readExtension(): Promise<ExtensionFiles> {
  const folder = fileURLToPath(new URL('extension', import.meta.url));
  const files = new Map<string, Buffer>();
  const hash = createHash('sha256');
  for (const name of (await readdir(folder, { recursive: true })).sort()) {
    if ((await stat(join(folder, name))).isDirectory()) continue;
    const content = await readFile(join(folder, name));
    files.set(name, content);
    hash.update(name).update(content);
  }
  const { version, background } = JSON.parse(String(files.get('manifest.json')));
  const build = `${version}+${hash.digest('hex').slice(0, 12)}`;
  const stamp = `globalThis.${BUILD_GLOBAL} = ${JSON.stringify(build)};`;
  files.set(background.service_worker, Buffer.from(stamp + files.get(background.service_worker)));
  return { build, files };
}

function writePairing(folder: string, pairing: Omit<Pairing, 'version'>): Promise<void> {
  const file: Pairing = { version: PAIRING_VERSION, ...pairing, written: Date.now() };
  return writePrivate(join(folder, PAIRING_FILE), JSON.stringify(file, null, 2));
}

export async function writeExtension(
  folder: string,
  { build, files }: ExtensionFiles,
  pairing: Omit<Pairing, 'version' | 'build'>,
): Promise<void> {
  await Promise.all(
    [...files].map(async ([name, content]) => {
      const path = join(folder, name);
      if (!(await readFile(path).catch(unlessMissing))?.equals(content)) await writePrivate(path, content);
    }),
  );
  // Last, because the extension reloads itself once this names a new build.
  await writePairing(folder, { ...pairing, build });
}

async function autostartState(): Promise<Pairing['autostart']> {
  if (!(await readHomeFile('autostart.json').catch(unlessUnusable))) return undefined;
  return (await runningRelay())?.autostarted ? 'started' : 'on';
}

/** Writes the folder that the user loads into Chrome. */
export async function installExtension(
  extension: ExtensionFiles,
  secrets: Secrets,
  port: number,
): Promise<void> {
  await writeExtension(homePath('extension'), extension, {
    id: INSTALLED_PAIRING,
    port,
    secret: secrets.pairing,
    autostart: await autostartState(),
    welcome: wantsWelcome(),
  });
}

/** That of the folder which the user loads. Undefined if it is missing or damaged, as set-up then writes it anew. */
export async function readPairing(): Promise<Pairing | undefined> {
  const pairing = await readFile(homePath('extension', PAIRING_FILE))
    .then((bytes) => JSON.parse(decodeText(bytes)))
    .catch(harmless('There is no pairing to read'));
  return pairing?.id === INSTALLED_PAIRING ? pairing : undefined;
}

/** Tells the extension whether autostart is on, and to try the port now. */
export async function refreshPairing(): Promise<void> {
  const pairing = await readPairing();
  if (pairing) await writePairing(homePath('extension'), { ...pairing, autostart: await autostartState() });
}
