import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { MAX_ARCHIVE_BYTES, MAX_ARCHIVE_ENTRIES } from '../../shared/limits.ts';

/** What archivers and the Web Store add. Chrome reserves the names that start with "_". */
const LITTER = /(^|\/)(__MACOSX\/|\.DS_Store$|\._[^/]*$)/;
const STORE_METADATA = '_metadata/';

function listEntries(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip
      .on('end', () => resolve(entries))
      .on('error', reject)
      .readEntry();
  });
}

/** Many archivers write UTF-8 names without saying so. */
function utf8(bytes: Buffer): string | undefined {
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : undefined;
}

/** The folder in the archive that holds the manifest: its top, or the one that wraps the extension. */
function findRoot(names: string[]): string {
  if (names.includes('manifest.json')) return '';
  const [manifest, another] = names.filter((name) => /^[^/]+\/manifest\.json$/.test(name));
  if (another) throw new Error('it holds more than one extension');
  if (!manifest) throw new Error('it has no manifest.json at its top or in a folder there');
  return manifest.slice(0, -'manifest.json'.length);
}

async function extract(zip: ZipFile, entry: Entry, name: string, path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  // Nothing may be awaited between opening and piping: an error in that time would have no listener.
  const content = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  let checksum = 0;
  await pipeline(
    content,
    async function* (chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
      for await (const chunk of chunks) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    },
    createWriteStream(path),
  );
  if (checksum !== entry.crc32) throw new Error(`${name} is damaged`);
}

/** Writes the extension in a zip archive to `folder`, as plain files only. The caller removes it after a failure. */
export async function unzipExtension(bytes: Buffer, folder: string): Promise<void> {
  const { default: yauzl } = await import('yauzl');
  const open = promisify<Buffer, Options, ZipFile>(yauzl.fromBuffer);
  const zip = await open(bytes, { lazyEntries: true, decodeStrings: false }).catch((error) => {
    throw new Error(`it is neither a zip nor a crx file (${error.message})`);
  });
  if (zip.entryCount > MAX_ARCHIVE_ENTRIES)
    throw new Error(`it has more than ${MAX_ARCHIVE_ENTRIES} entries`);
  const files = new Map<string, Entry>();
  let size = 0;
  for (const entry of await listEntries(zip)) {
    const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
    const given =
      utf8(fileNameRaw) ?? yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
    const name = given.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
    if (yauzl.validateFileName(name))
      throw new Error(`the entry ${JSON.stringify(given)} leads out of its folder`);
    // yauzl stops an entry that unpacks to more than it declares.
    size += entry.uncompressedSize;
    if (name && !name.endsWith('/') && !LITTER.test(name)) files.set(name, entry);
  }
  if (size > MAX_ARCHIVE_BYTES) throw new Error(`it unpacks to more than ${MAX_ARCHIVE_BYTES} bytes`);
  const root = findRoot([...files.keys()]);
  for (const [name, entry] of files) {
    if (!name.startsWith(root) || name.startsWith(root + STORE_METADATA)) continue;
    await extract(zip, entry, name, join(folder, name.slice(root.length)));
  }
}
