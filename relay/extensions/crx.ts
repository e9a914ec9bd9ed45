/** A .crx file is a header, with the maker's public key, in front of a zip archive. */
import { createHash } from 'node:crypto';

/** The id that Chrome derives from an extension's public key, or else from its path. */
export function extensionId(source: Buffer): string {
  const digits = createHash('sha256').update(source).digest('hex').slice(0, 32);
  return digits.replace(/./g, (digit) => String.fromCharCode(97 + Number.parseInt(digit, 16)));
}

/** That of an unpacked extension with no key. `folder` has no symbolic link in it. */
export function idOfFolder(folder: string, os: string = process.platform): string {
  if (os !== 'win32') return extensionId(Buffer.from(folder));
  return extensionId(
    Buffer.from(
      folder.replace(/^[a-z]:/, (drive) => drive.toUpperCase()),
      'utf16le',
    ),
  );
}

/** The values of one field of a protocol buffer in which, as in a crx header, every field has a length. */
function fieldValues(message: Buffer, field: number): Buffer[] {
  let offset = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = message.readUInt8(offset++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  };
  const values: Buffer[] = [];
  while (offset < message.length) {
    const [tag, length] = [varint(), varint()];
    if (tag === field * 8 + 2) values.push(message.subarray(offset, offset + length));
    offset += length;
  }
  return values;
}

/** A version 3 header has several keys, and names the maker's by the start of its hash. */
function makersKey(header: Buffer): Buffer | undefined {
  const [id] = fieldValues(header, 10_000).flatMap((signed) => fieldValues(signed, 1));
  const keys = [2, 3].flatMap((kind) => fieldValues(header, kind)).flatMap((proof) => fieldValues(proof, 1));
  return keys.find((key) => id?.equals(createHash('sha256').update(key).digest().subarray(0, 16)));
}

/** Bytes that are not a crx file come back as they are. Signatures are not checked: a zip would do as well. */
export function splitCrx(bytes: Buffer): { zip: Buffer; key?: Buffer } {
  if (bytes.toString('latin1', 0, 4) !== 'Cr24') return { zip: bytes };
  try {
    const [version, length] = [bytes.readUInt32LE(4), bytes.readUInt32LE(8)];
    if (version === 3)
      return { zip: bytes.subarray(12 + length), key: makersKey(bytes.subarray(12, 12 + length)) };
    if (version === 2) {
      return {
        zip: bytes.subarray(16 + length + bytes.readUInt32LE(12)),
        key: bytes.subarray(16, 16 + length),
      };
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Error('its crx header is cut short');
  }
  throw new Error('its crx version is neither 2 nor 3');
}
