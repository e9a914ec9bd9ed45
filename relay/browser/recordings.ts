import { appendFile, mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BidiError } from '../../shared/errors.ts';
import type { FileCalls } from '../../shared/wire/files.ts';
import type { CallHandlers } from '../../shared/wire/peer.ts';

/** The files of screencasts, which an extension cannot write. They are the client's, and outlive the relay. */
export class Recordings {
  /** For each open file, its last write. */
  readonly #writes = new Map<string, Promise<void>>();

  readonly calls: CallHandlers<FileCalls> = {
    'file.create': ({ extension }) => this.create(extension),
    'file.append': ({ path, base64 }) => this.append(path, base64),
    'file.close': ({ path }) => this.close(path),
  };

  async create(extension: string): Promise<{ path: string }> {
    const name = extension === 'mp4' ? 'screencast.mp4' : 'screencast.webm';
    const path = join(await mkdtemp(join(tmpdir(), 'tabwire-screencast-')), name);
    await writeFile(path, '', { mode: 0o600 });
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
