/** Writes the files of `TABWIRE_HOME`, and copies of the extension. */

import { createHash } from 'node:crypto';
import { chmod, link, readdir, readFile, rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FORMAT_VERSION, type HomeFiles, homePath, readHomeFile } from '../../shared/wire/home.ts';
import {
  BUILD_GLOBAL,
  INSTALLED_PAIRING,
  PAIRING_FILE,
  PAIRING_VERSION,
  type Pairing,
  randomHex,
} from '../../shared/wire/pairing.ts';
import { unlessMissing } from '../system/errors.ts';
import { writePrivate } from '../system/files.ts';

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

export async function writeExtension(
  folder: string,
  { build, files }: ExtensionFiles,
  pairing: Pick<Pairing, 'id' | 'port' | 'secret'>,
): Promise<void> {
  await Promise.all(
    [...files].map(async ([name, content]) => {
      const path = join(folder, name);
      if (!(await readFile(path).catch(unlessMissing))?.equals(content)) await writePrivate(path, content);
    }),
  );
  // Last, because the extension reloads itself once this names a new build.
  const file: Pairing = { version: PAIRING_VERSION, ...pairing, build };
  await writePrivate(join(folder, PAIRING_FILE), JSON.stringify(file, null, 2));
}

/** Writes the folder that the user loads into Chrome, and returns its path. */
export async function installExtension(
  extension: ExtensionFiles,
  secrets: Secrets,
  port: number,
): Promise<string> {
  const folder = homePath('extension');
  await writeExtension(folder, extension, { id: INSTALLED_PAIRING, port, secret: secrets.pairing });
  return folder;
}

export function loadingSteps(): string {
  return [
    'Load the extension into Chrome, once:',
    '  1. Open chrome://extensions and turn on "Developer mode".',
    '  2. Press "Load unpacked" and choose this folder:',
    `     ${homePath('extension')}`,
  ].join('\n');
}
