import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import yazl from 'yazl';

/** An extension that marks every page it runs in with `mark`. */
export const markerFiles = (mark, more = {}) => ({
  'manifest.json': JSON.stringify({
    manifest_version: 3,
    name: `Marker ${mark}`,
    version: '1.0',
    content_scripts: [{ matches: ['<all_urls>'], js: ['mark.js'], run_at: 'document_start' }],
    ...more,
  }),
  'mark.js': `document.documentElement.dataset.${mark} = 'yes';`,
});

export function writeFolder(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export async function zip(files, options = {}) {
  const archive = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) archive.addBuffer(Buffer.from(content), name, options);
  archive.end();
  return Buffer.concat(await archive.outputStream.toArray());
}

export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));

function uint32(...values) {
  return Buffer.from(new Uint32Array(values).buffer);
}

function varint(value) {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)];
}

const field = (number, bytes) => Buffer.from([...varint(number * 8 + 2), ...varint(bytes.length), ...bytes]);

/** As the Web Store makes them: its own key comes before the maker's. */
export function crx3(archive, key) {
  const id = createHash('sha256').update(key).digest().subarray(0, 16);
  const proofs = [Buffer.alloc(294, 7), key].map((each) => field(2, field(1, each)));
  const header = Buffer.concat([...proofs, field(10_000, field(1, id))]);
  return Buffer.concat([Buffer.from('Cr24'), uint32(3, header.length), header, archive]);
}

export const crx2 = (archive, key) =>
  Buffer.concat([Buffer.from('Cr24'), uint32(2, key.length, 8), key, Buffer.alloc(8), archive]);
