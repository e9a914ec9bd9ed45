import { copyFile, mkdir, rename, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { RelayCalls } from '../../shared/wire/calls.ts';

type Delivery = RelayCalls['download.deliver'];

/** Puts a finished download where a CDP client expects it. */
export async function deliverDownload({ from, to }: Delivery['params']): Promise<Delivery['result']> {
  const path = to ? resolve(to.folder, basename(to.name)) : from;
  if (to && path !== from) {
    await mkdir(to.folder, { recursive: true });
    await (to.move ? rename : copyFile)(from, path);
  }
  return { path, size: (await stat(path)).size };
}
