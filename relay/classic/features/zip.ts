import { promisify } from 'node:util';
import { crc32, deflateRaw } from 'node:zlib';

const VERSION = 20;
const UTF8_NAMES = 0x800;
const DEFLATED = 8;
/** 1 January 1980. */
const FIRST_DAY = 0x21;

/** Little-endian fields, each with its size in bytes. */
function fields(...values: [size: 2 | 4, value: number][]): Buffer {
  return Buffer.concat(
    values.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A zip archive of one file, which must be smaller than 4 GiB. */
export async function zipFile(fileName: string, contents: Buffer): Promise<Buffer> {
  const name = Buffer.from(fileName);
  const data = await promisify(deflateRaw)(contents);
  const description = Buffer.concat([
    fields([2, VERSION], [2, UTF8_NAMES], [2, DEFLATED], [2, 0], [2, FIRST_DAY]),
    fields([4, crc32(contents)], [4, data.length], [4, contents.length], [2, name.length], [2, 0]),
  ]);
  const entry = Buffer.concat([fields([4, 0x04034b50]), description, name, data]);
  // The comment's length, the disk, the attributes and the entry's offset are all zero.
  const directory = Buffer.concat([
    fields([4, 0x02014b50], [2, VERSION]),
    description,
    Buffer.alloc(14),
    name,
  ]);
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, 1],
    [2, 1],
    [4, directory.length],
    [4, entry.length],
    [2, 0],
  );
  return Buffer.concat([entry, directory, end]);
}
