/** Temporary folders, named for this process so that a later relay can remove what a killed one left. */

import { lstat, mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isAlive } from '../../shared/wire/home.ts';
import { harmless } from './errors.ts';
import { say } from './log.ts';

const NAME = /^tabwire-tmp-(\d+)-\w{6}$/;

let chosenRoot: string | undefined;

/** For a browser that cannot read the system's temporary folder. */
export function keepScratchIn(root: string | undefined): void {
  chosenRoot = root;
}

export async function makeScratch(root = chosenRoot): Promise<string> {
  if (root) await mkdir(root, { recursive: true, mode: 0o700 });
  return mkdtemp(join(root ?? tmpdir(), `tabwire-tmp-${process.pid}-`));
}

export async function removeScratch(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 10, retryDelay: 50 }).catch((error) =>
    say(`Could not remove ${folder}: ${error.message}`),
  );
}

async function sweep(root: string): Promise<void> {
  for (const name of (await readdir(root).catch(harmless('Old folders can stay'))) ?? []) {
    const pid = NAME.exec(name)?.[1];
    if (!pid || isAlive(Number(pid))) continue;
    const folder = join(root, name);
    const owner = (await lstat(folder).catch(harmless('Another relay may have swept it')))?.uid;
    if (owner === (process.getuid?.() ?? owner)) await removeScratch(folder);
  }
}

export async function sweepScratch(): Promise<void> {
  await sweep(tmpdir());
  if (chosenRoot) await sweep(chosenRoot);
}
