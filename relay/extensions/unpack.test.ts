import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { crx2, crx3, inFolder, markerFiles, zip } from '../../e2e/relay/archives.ts';
import { MAX_ARCHIVE_BYTES } from '../../shared/limits.ts';
import { extensionId } from './crx.ts';
import { parseManifest, unpack } from './unpack.ts';

const temp = mkdtempSync(join(tmpdir(), 'tabwire-test-unpack-'));
beforeAll(() => void vi.stubEnv('TMPDIR', temp));
afterEach(() => expect(readdirSync(temp)).toEqual([]));
afterAll(() => rmSync(temp, { recursive: true }));

const FILES = markerFiles('a');
const KEY = Buffer.alloc(162, 1);
const fromBytes = (bytes) => unpack({ type: 'base64', value: bytes.toString('base64') });
/** For what no archiver would write: the two texts have one length. */
const patched = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

function declaring(bytes, size) {
  bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
  return bytes;
}

test.each([
  ['flat', () => zip(FILES)],
  [
    'wrapped, from macOS',
    () => zip({ ...inFolder('é', FILES), '__MACOSX/é/._mark.js': '', 'é/.DS_Store': '' }),
  ],
  ['wrapped, with a README beside it', () => zip({ ...inFolder('a', FILES), 'README.md': '' })],
  [
    'from Windows, with backslashes',
    async () => patched(await zip(inFolder('wrap', FILES)), 'wrap/', 'wrap\\'),
  ],
  ['made with "./" before each name', async () => patched(await zip(inFolder('~', FILES)), '~/m', './m')],
  ['from the Web Store', () => zip({ ...FILES, '_metadata/verified_contents.json': '' })],
  [
    'with a UTF-16 manifest',
    () => zip({ ...FILES, 'manifest.json': Buffer.from(`\ufeff${FILES['manifest.json']}`, 'utf16le') }),
  ],
])('an archive that is %s unpacks to the extension alone', async (_, make) => {
  const { folder, discard } = await fromBytes(await make());
  expect(readdirSync(folder).sort()).toEqual(['manifest.json', 'mark.js']);
  expect(readFileSync(join(folder, 'manifest.json'), 'utf8')).toBe(FILES['manifest.json']);
  await discard();
});

test.each([crx2, crx3])("a crx file keeps its maker's id", async (wrap) => {
  const { id, discard } = await fromBytes(wrap(await zip(FILES), KEY));
  expect(id).toBe(extensionId(KEY));
  await discard();
});

test.each([
  ['is not one', () => Buffer.from('text'), /neither a zip nor a crx/],
  ['has no manifest', () => zip({ 'a/b/manifest.json': '{}' }), /no manifest/],
  ['has two extensions', () => zip({ ...inFolder('a', FILES), ...inFolder('b', FILES) }), /more than one/],
  ['has a broken manifest', () => zip({ 'manifest.json': '{' }), /not JSON/],
  [
    'has a manifest in Latin-1',
    () => zip({ 'manifest.json': Buffer.from('{"name":"é"}', 'latin1') }),
    /UTF-8/,
  ],
  [
    'leads out of its folder',
    async () => patched(await zip({ ...FILES, 'up/out': '' }), 'up/out', '../out'),
    /leads out/,
  ],
  ['is too large', async () => declaring(await zip(FILES), MAX_ARCHIVE_BYTES + 1), /unpacks to more/],
  ['is larger than it says', async () => declaring(await zip(FILES), 1), /too many bytes/],
  ['is damaged', async () => patched(await zip(FILES, { compress: false }), 'dataset', 'datasat'), /damaged/],
])('an archive that %s is an invalid web extension', async (_, make, message) => {
  await expect(fromBytes(await make())).rejects.toMatchObject({
    code: 'invalid web extension',
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ type: 'base64', value: '%%' }, /not base64/],
  [{ type: 'path', path: '' }, /no folder/],
  [{ type: 'path', path: temp }, /no file .*manifest\.json/],
  [{ type: 'archivePath', path: temp }, /no file/],
])('%j names what is wrong', (data, message) => expect(unpack(data)).rejects.toThrow(message));

test('a crx file with changed bytes either unpacks or is an invalid web extension', async () => {
  const whole = crx3(await zip(FILES, { mtime: new Date(1e12) }), KEY);
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1 });
  const property = fc.asyncProperty(changes, async (each) => {
    const bytes = Buffer.from(whole);
    for (const [index, value] of each) bytes[index] = value;
    await fromBytes(bytes).then(
      ({ discard }) => discard(),
      ({ code }) => expect(code).toBe('invalid web extension'),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('comments in a manifest are dropped, and what looks like one within a string is kept', () => {
  const property = fc.property(
    fc.dictionary(fc.string(), fc.string({ unit: fc.constantFrom(...'/*"\\\na') })),
    (manifest) => {
      const text = `/* { " */ ${JSON.stringify(manifest, null, 1).replaceAll('\n', ' // "note\r\n')}`;
      expect(parseManifest(Buffer.from(text))).toEqual(manifest);
    },
  );
  fc.assert(property, { seed: 1 });
});
