/** Registers the native messaging host with this user's browsers, and takes it back. */

import { existsSync } from 'node:fs';
import { mkdir, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../../shared/errors.ts';
import { hostName } from '../../../shared/wire/autostart.ts';
import { type HomeFiles, homePath, readHomeFile } from '../../../shared/wire/home.ts';
import { idOfFolder } from '../../extensions/crx.ts';
import { writeHomeFile } from '../../home/setup.ts';
import { codeOf, harmless, unlessMissing } from '../../system/errors.ts';
import { removeIfEmpty, writePrivate } from '../../system/files.ts';
import { onPath, thisPlatform } from '../../system/platform.ts';
import { type Host, hostPlaces, launcherPath, launcherText, manifestText, type Places } from './plan.ts';
import { Registry } from './registry.ts';

export type Autostart = HomeFiles['autostart.json'];
export type AutostartChoices = Pick<Autostart, 'link' | 'userDataDirs'>;

/** The build is one file, so this is the command itself. */
export const CLI = fileURLToPath(import.meta.url);

export async function identity(): Promise<Pick<Host, 'home' | 'extensionId'>> {
  const real = (path: string): Promise<string | undefined> => realpath(path).catch(unlessMissing);
  const home = homePath();
  const folder = (await real(homePath('extension'))) ?? join((await real(home)) ?? home, 'extension');
  return { home, extensionId: idOfFolder(folder) };
}

/** This Node, and the links to it on `PATH`: Homebrew's and Nix's outlast the version that they point to. */
async function nodePaths(): Promise<string[]> {
  const links: string[] = [];
  const real = await realpath(process.execPath);
  for (const path of onPath('node', thisPlatform()).filter(isAbsolute)) {
    if ((await realpath(path).catch(harmless('No Node there'))) === real) links.push(path);
  }
  return [...new Set([process.execPath, ...links])];
}

/** Where the host should be registered now. */
export async function wantedPlaces(userDataDirs: string[]): Promise<Places> {
  return hostPlaces(await identity(), userDataDirs, thisPlatform(), existsSync);
}

/** Makes `folder`, and returns the folders that this took, deepest first. */
async function makeFolder(folder: string): Promise<string[]> {
  const missing: string[] = [];
  for (let path = folder; !(await stat(path).catch(unlessMissing)); path = dirname(path)) missing.push(path);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  return missing;
}

/** Returns where it is registered, and a sentence for each place that refused. */
export async function register(choices: AutostartChoices): Promise<{ done: string[]; refusals: string[] }> {
  const platform = thisPlatform();
  const host: Host = { ...(await identity()), nodes: await nodePaths(), cli: CLI };
  await unregister();
  const { manifests, registryKeys } = await wantedPlaces(choices.userDataDirs);
  const record: Autostart = { ...choices, nodes: host.nodes, cli: CLI, manifests: [], madeFolders: [] };
  const [done, refusals]: [string[], string[]] = [[], []];
  await writePrivate(launcherPath(host.home, platform), launcherText(host, platform), { mode: 0o700 });
  for (const path of manifests) {
    try {
      record.madeFolders.unshift(...(await makeFolder(dirname(path))));
      await writePrivate(path, manifestText(host, platform));
      record.manifests.push(path);
      if (!registryKeys.length) done.push(path);
    } catch (error) {
      if (!codeOf(error)) throw error;
      const guarded = platform.os === 'darwin' && codeOf(error) === 'EPERM';
      const mend = guarded ? ' Give your terminal access under System Settings > Privacy & Security.' : '';
      refusals.push(`Cannot write ${path} (${codeOf(error)}).${mend}`);
    }
  }
  await writeHomeFile('autostart.json', record);
  for (const key of registryKeys) {
    for (const path of record.manifests) {
      await new Registry().set(key, path).then(
        () => done.push(key),
        (error) => refusals.push(messageOf(error)),
      );
    }
  }
  return { done, refusals };
}

/** All that is registered now. It needs no record, so that a damaged one cannot keep autostart on. */
export async function registered(): Promise<{ files: string[]; registryKeys: string[]; folders: string[] }> {
  const [self, platform] = [await identity(), thisPlatform()];
  const record = await readHomeFile('autostart.json').catch(harmless('The usual places are searched'));
  const usual = hostPlaces(self, [], platform, () => true);
  const manifests = [...(record?.manifests ?? []), ...usual.manifests].filter(
    (path) => basename(path) === `${hostName(self.extensionId)}.json`,
  );
  const files = [...new Set(manifests), launcherPath(self.home, platform)].filter(existsSync);
  // A file of this name with none of ours beside it is someone else's.
  if (record || files.length) files.push(...[homePath('autostart.json')].filter(existsSync));
  const registryKeys: string[] = [];
  for (const key of usual.registryKeys) if (await new Registry().has(key)) registryKeys.push(key);
  return { files, registryKeys, folders: record?.madeFolders ?? [] };
}

/** Resolves with whether there was anything to remove. */
export async function unregister(): Promise<boolean> {
  const { files, registryKeys, folders } = await registered();
  for (const key of registryKeys) await new Registry().remove(key);
  for (const path of files) await rm(path, { force: true });
  for (const folder of folders) await removeIfEmpty(folder);
  return files.length + registryKeys.length > 0;
}

/** What has gone from where `autostart on` found it, if anything. */
export function whatMoved({ nodes, cli }: Autostart): string | undefined {
  if (!existsSync(cli)) return `Tabwire is no longer at ${cli}`;
  return nodes.some(existsSync) ? undefined : `Node is no longer at ${nodes[0]}`;
}
