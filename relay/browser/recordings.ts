import { randomUUID } from 'node:crypto';
import { appendFile, mkdir, mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { FileCalls } from '../../shared/wire/files.ts';
import type { CallHandlers } from '../../shared/wire/peer.ts';
import { checkPath } from '../home/guard.ts';

const NEW_FILE = { mode: 0o600, flag: 'wx' };

async function createTemporary(suffix: string): Promise<string> {
  const path = join(await mkdtemp(join(tmpdir(), 'tabwire-screencast-')), `screencast.${suffix}`);
  await writeFile(path, '', NEW_FILE);
  return path;
}

/** As for downloads, a relative path starts at the relay's working folder, and a missing folder is made. */
async function createIn(given: string, suffix: string): Promise<string> {
  const refusal = (why: string): BidiError =>
    new BidiError('invalid argument', `params.destinationFolder: ${why}`);
  if (!/^[^\0]+$/.test(given)) throw refusal('expected the path of a folder');
  const folder = resolve(given);
  await checkPath(folder, 'write');
  const path = join(folder, `screencast-${randomUUID()}.${suffix}`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(path, '', NEW_FILE);
  } catch (error) {
    throw refusal(`the relay cannot write a file there (${messageOf(error)})`);
  }
  return path;
}

/** The files of screencasts, which an extension cannot write. They are the client's, and outlive the relay. */
export class Recordings {
  /** For each open file, its last write. */
  readonly #writes = new Map<string, Promise<void>>();

  readonly calls: CallHandlers<FileCalls> = {
    'file.create': ({ extension, folder }) => this.create(extension, folder),
    'file.append': ({ path, base64 }) => this.append(path, base64),
    'file.close': ({ path }) => this.close(path),
  };

  async create(extension: string, folder?: string): Promise<{ path: string }> {
    const suffix = extension === 'mp4' ? 'mp4' : 'webm';
    const path = await (folder === undefined ? createTemporary(suffix) : createIn(folder, suffix));
    this.#writes.set(path, Promise.resolve());
    return { path };
  }

  /** After a failed write all later ones fail too, since the file would have a hole. */
  append(path: string, base64: string): Promise<void> {
    const write = this.#last(path).then(() => appendFile(path, base64, 'base64'));
    this.#writes.set(path, write);
    return write;
  }

  close(path: string): Promise<void> {
    const last = this.#last(path);
    this.#writes.delete(path);
    return last;
  }

  #last(path: string): Promise<void> {
    const last = this.#writes.get(path);
    if (!last) throw new BidiError('invalid argument', `${path} is not an open recording`);
    return last;
  }
}
