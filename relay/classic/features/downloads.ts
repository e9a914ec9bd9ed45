/**
 * Selenium's managed downloads. Chrome saves a file where the user has told it to. Once one of the session's own tabs
 * has finished a download, that file is moved to a folder of the session's, and the endpoints see only that folder.
 */
import { existsSync } from 'node:fs';
import { copyFile, lstat, readdir, readFile, rename, rm } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { messageOf } from '../../../shared/errors.ts';
import { MAX_MESSAGE_BYTES } from '../../../shared/limits.ts';
import type { Session } from '../../sessions/session.ts';
import { inTurn } from '../../system/in-turn.ts';
import { say } from '../../system/log.ts';
import { makeScratch, removeScratch } from '../../system/scratch.ts';
import { ClassicError, invalidArgument } from '../errors.ts';

export interface DownloadedFile {
  name: string;
  size: number;
  creationTime: number;
  lastModifiedTime: number;
}

async function move(from: string, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    await copyFile(from, to);
    await rm(from);
  }
}

/**
 * Chrome numbers a file whose name one of the user's has. In the session's folder only the session's count. Apart from
 * that number, the name is Chrome's, which is safe for the system.
 */
function freePath(folder: string, saved: string, suggested: string): string {
  const unnumbered = saved.replace(/ \(\d+\)(?=(\.\w+)*$)/, '');
  const { name, ext } = parse(unnumbered === suggested ? unnumbered : saved);
  for (let number = 0; ; number++) {
    const path = join(folder, number ? `${name} (${number})${ext}` : name + ext);
    if (!existsSync(path)) return path;
  }
}

export class Downloads {
  readonly #enabled: boolean;
  readonly #enqueue = inTurn();
  #folder: string | undefined;

  constructor(session: Session) {
    this.#enabled = Reflect.get(session.capabilities, 'se:downloadsEnabled') === true;
    if (!this.#enabled) return;
    // The extension sends the relay this event for the session's own tabs, and adds the suggested name.
    session.on('event', ({ method, params }) => {
      if (method !== 'browsingContext.downloadEnd' || params.status !== 'complete' || !params.filepath)
        return;
      const { filepath } = params;
      this.#enqueue(() => this.#adopt(filepath, String(Reflect.get(params, 'suggestedFilename')))).catch(
        (error: unknown) => say(`A download stays where Chrome saved it: ${messageOf(error)}`),
      );
    });
    void session.closed.then(() => this.#enqueue(() => this.#clear()));
  }

  list(): Promise<DownloadedFile[]> {
    return this.#use(() => this.#list());
  }

  read(name: string): Promise<{ file: DownloadedFile; contents: Buffer }> {
    return this.#use(async () => {
      const file = (await this.#list()).find((each) => each.name === name);
      if (!file || !this.#folder)
        throw invalidArgument(
          `The session has not finished downloading a file named ${JSON.stringify(name)}`,
        );
      if (file.size > MAX_MESSAGE_BYTES) {
        const path = join(this.#folder, name);
        throw new ClassicError(
          'unknown error',
          `The file has more than ${MAX_MESSAGE_BYTES} bytes. It is at ${path}.`,
        );
      }
      return { file, contents: await readFile(join(this.#folder, name)) };
    });
  }

  clear(): Promise<void> {
    return this.#use(() => this.#clear());
  }

  #use<T>(work: () => Promise<T>): Promise<T> {
    if (this.#enabled) return this.#enqueue(work);
    throw new ClassicError(
      'unsupported operation',
      'Downloads are managed only with the capability se:downloadsEnabled',
    );
  }

  async #adopt(path: string, suggested: string): Promise<void> {
    this.#folder ??= await makeScratch();
    await move(path, freePath(this.#folder, basename(path), suggested));
  }

  async #list(): Promise<DownloadedFile[]> {
    const folder = this.#folder;
    if (!folder) return [];
    return Promise.all(
      (await readdir(folder)).sort().map(async (name) => {
        const { size, birthtime, mtime } = await lstat(join(folder, name));
        return { name, size, creationTime: birthtime.getTime(), lastModifiedTime: mtime.getTime() };
      }),
    );
  }

  async #clear(): Promise<void> {
    if (this.#folder) await removeScratch(this.#folder);
    this.#folder = undefined;
  }
}
