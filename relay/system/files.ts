import { mkdir, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { sleep } from '../../shared/async.ts';
import { randomHex } from '../../shared/wire/pairing.ts';
import { codeOf, unlessMissing } from './errors.ts';
import { type Platform, thisPlatform } from './platform.ts';

const BUSY_WAITS_MS = [10, 20, 50, 100, 200, 400, 800];

/**
 * Windows refuses to replace a file while a virus scanner or Chrome has it open, and tells nobody when that ends.
 * https://github.com/npm/write-file-atomic/issues/227
 */
export async function whenNotBusy(change: () => Promise<void>, { os }: Pick<Platform, 'os'>): Promise<void> {
  for (const wait of os === 'win32' ? BUSY_WAITS_MS : []) {
    try {
      return await change();
    } catch (error) {
      if (!['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error))) throw error;
      await sleep(wait);
    }
  }
  return change();
}

/** For its owner only, and whole or not at all. `place` puts the finished draft at its path. */
export async function writePrivate(
  path: string,
  content: string | Buffer,
  { mode = 0o600, place = rename } = {},
): Promise<void> {
  const draft = `${path}.${randomHex(4)}.tmp`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  try {
    await writeFile(draft, content, { mode });
    await whenNotBusy(() => place(draft, path), thisPlatform());
  } finally {
    await whenNotBusy(() => rm(draft, { force: true }), thisPlatform());
  }
}

/** Leaves alone a folder that holds anything, is a link or a mount, or is not ours to remove. */
export async function removeIfEmpty(folder: string): Promise<void> {
  await rmdir(folder).catch((error) => {
    if (!['ENOTEMPTY', 'EEXIST', 'EBUSY', 'EACCES', 'EPERM'].includes(codeOf(error))) unlessMissing(error);
  });
}
