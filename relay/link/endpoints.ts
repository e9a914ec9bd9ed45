/** Where a running browser takes remote debugging. */
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { usualFolders } from '../system/data-folders.ts';
import { codeOf, unlessMissing } from '../system/errors.ts';
import { type Platform, thisPlatform } from '../system/platform.ts';

/** The port that chrome://inspect takes unless it is in use. */
const DEFAULT_PORT = 9222;

export interface Endpoint {
  folder: string;
  port: number;
  url: string;
  /** Set when the port is not from the folder's port file: why not, and what to do if it is the wrong one. */
  guess?: string;
}

/** What the user has said of where the browser is. */
export interface LinkPlace {
  userDataDir?: string;
  linkPort?: number;
}

/** Chrome takes this path without the browser's id, and still asks the user to allow it. */
const atPort = (folder: string, port: number, guess: string): Endpoint => ({
  folder,
  port,
  url: `ws://127.0.0.1:${port}/devtools/browser`,
  guess,
});

/** macOS 27 guards browsers' data folders, with no prompt. https://github.com/johnste/finicky/issues/556 */
export function guardedEndpoint(folder: string, code: string, { os }: Pick<Platform, 'os'>): Endpoint {
  const allow =
    os === 'darwin' ? ', or give your terminal access under System Settings > Privacy & Security' : '';
  return atPort(
    folder,
    DEFAULT_PORT,
    `The system does not let Tabwire read ${folder} (${code}). Give --link-port the port that chrome://inspect/#remote-debugging shows${allow}.`,
  );
}

async function readEndpoint(folder: string): Promise<Endpoint[]> {
  let text: string | undefined;
  try {
    text = await readFile(join(folder, 'DevToolsActivePort'), 'utf8');
  } catch (error) {
    if (['EPERM', 'EACCES'].includes(codeOf(error)))
      return [guardedEndpoint(folder, codeOf(error), thisPlatform())];
    unlessMissing(error);
  }
  const [, port, path] = /^(\d+)\s+(\/[\w/-]+)\s*$/.exec(text ?? '') ?? [];
  return Number(port) > 0 && Number(port) < 65536
    ? [{ folder, port: Number(port), url: `ws://127.0.0.1:${port}${path}` }]
    : [];
}

export async function findEndpoints(
  { userDataDir, linkPort }: LinkPlace,
  brand?: string,
): Promise<Endpoint[]> {
  const folders = userDataDir ? [resolve(userDataDir)] : usualFolders(brand, thisPlatform());
  if (linkPort) {
    return [
      atPort(folders[0] ?? '', linkPort, 'Check --link-port against chrome://inspect/#remote-debugging.'),
    ];
  }
  const found = (await Promise.all(folders.map(readEndpoint))).flat();
  // Guarded folders all guess the same port, and each try there may raise a dialog.
  return found.filter(({ url }, index) => found.findIndex((other) => other.url === url) === index);
}
