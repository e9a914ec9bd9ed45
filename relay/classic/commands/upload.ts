/** Files for `<input type=file>`: choosing them, and receiving them from a client on another machine. */
import { createWriteStream, existsSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { basename, isAbsolute, join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import type { Entry, Options, ZipFile } from 'yauzl';
import { messageOf } from '../../../shared/errors.ts';
import { MAX_ARCHIVE_BYTES } from '../../../shared/limits.ts';
import { makeScratch, removeScratch } from '../../system/scratch.ts';
import type { Driver, Routes } from '../driver.ts';
import { invalidArgument } from '../errors.ts';
import { performInput } from '../loading.ts';
import { editing } from '../page-calls/page-modules.ts';
import { read, text } from '../parameters.ts';
import { elementReference } from '../references.ts';

/** The paths that each `multiple` input was given. BiDi only replaces files, and a page knows only their names. */
const chosen = new WeakMap<Driver, Map<string, string[]>>();
const folders = new WeakMap<Driver, string>();

export async function chooseFiles(
  driver: Driver,
  context: string,
  sharedId: string,
  paths: string[],
  { multiple, names }: { multiple: boolean; names: string[] },
): Promise<void> {
  if (!multiple && paths.length > 1)
    throw invalidArgument('The input takes one file: it has no "multiple" attribute');
  for (const path of paths) {
    if (!isAbsolute(path) || !existsSync(path))
      throw invalidArgument(
        `${JSON.stringify(path)} is not the absolute path of a file on the relay's machine`,
      );
  }
  const byInput = chosen.get(driver) ?? new Map<string, string[]>();
  const kept = (byInput.get(sharedId) ?? []).filter((path) => multiple && names.includes(basename(path)));
  const files = [...kept, ...paths.map((path) => resolve(path))];
  if (multiple) chosen.set(driver, byInput.set(sharedId, files));
  if (names.length) await driver.call(context, editing.dropFiles, elementReference(sharedId));
  await performInput(
    driver,
    context,
    driver.session.send('input.setFiles', { context, element: { sharedId }, files }),
  );
}

async function sessionFolder(driver: Driver): Promise<string> {
  const known = folders.get(driver);
  if (known) return known;
  const folder = await makeScratch();
  folders.set(driver, folder);
  void driver.session.closed.then(() => removeScratch(folder));
  return folder;
}

/** Writes the one file of a zip archive into `folder`, and returns its path. */
async function unzipFile(bytes: Buffer, folder: string): Promise<string> {
  const { default: yauzl } = await import('yauzl');
  const zip = await promisify<Buffer, Options, ZipFile>(yauzl.fromBuffer)(bytes, {
    lazyEntries: true,
    decodeStrings: false,
  });
  if (zip.entryCount !== 1) throw new Error(`it has ${zip.entryCount} entries`);
  const entry = await new Promise<Entry>((found, fail) =>
    zip.on('entry', found).on('error', fail).readEntry(),
  );
  // yauzl stops an entry that unpacks to more than it declares.
  if (entry.uncompressedSize > MAX_ARCHIVE_BYTES)
    throw new Error(`it unpacks to more than ${MAX_ARCHIVE_BYTES} bytes`);
  const name =
    entry.fileNameRaw
      .toString()
      .split(/[/\\:]/)
      .at(-1) ?? '';
  if (['', '.', '..'].includes(name)) throw new Error('its entry is no file');
  const path = join(folder, name);
  await pipeline(
    await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry),
    createWriteStream(path),
  );
  return path;
}

export const uploadRoutes: Routes = {
  async 'POST /se/file'(driver, body) {
    const { file } = read<{ file: string }>(body, { file: text });
    const folder = await mkdtemp(join(await sessionFolder(driver), 'upload-'));
    return unzipFile(Buffer.from(file, 'base64'), folder).catch((error: unknown) => {
      throw invalidArgument(`file must be a zip archive of one file, in base64: ${messageOf(error)}`);
    });
  },
};
