/** Temporary folders, named for this process so that a later relay can remove what a killed one left. */

import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isAlive } from '../../shared/wire/home.ts';
import { harmless } from './errors.ts';
import { say } from './log.ts';

const NAME = /^tabwire-tmp-(\d+)-\w{6}$/;

export function makeScratch(): Promise<string> {
  return mkdtemp(join(tmpdir(), `tabwire-tmp-${process.pid}-`));
}

export async function removeScratch(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 10, retryDelay: 50 }).catch((error) =>
    say(`Could not remove ${folder}: ${error.message}`),
  );
}

export async function sweepScratch(): Promise<void> {
  for (const name of (await readdir(tmpdir()).catch(harmless('Old folders can stay'))) ?? []) {
    const pid = NAME.exec(name)?.[1];
    if (!pid || isAlive(Number(pid))) continue;
    const folder = join(tmpdir(), name);
    const owner = (await lstat(folder).catch(harmless('Another relay may have swept it')))?.uid;
    if (owner === (process.getuid?.() ?? owner)) await removeScratch(folder);
  }
}
