/** From what a client gives to a folder that Chrome can load. */

import { readFile, realpath, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BidiError, messageOf } from '../../shared/errors.ts';
import { MAX_ARCHIVE_BYTES } from '../../shared/limits.ts';
import type { WebExtension } from '../../shared/protocol/index.ts';
import { isRecord } from '../../shared/protocol/validate.ts';
import { decodeText } from '../../shared/wire/home.ts';
import { unlessMissing } from '../system/errors.ts';
import { makeScratch, removeScratch } from '../system/scratch.ts';
import { unzipExtension } from './archive.ts';
import { extensionId, idOfFolder, splitCrx } from './crx.ts';

export interface Unpacked {
  folder: string;
  /** The id that Chrome will give it. */
  id: string;
  /** Removes the folder if it is ours. */
  discard(): Promise<void>;
}

/** Chrome allows comments in a manifest, and line breaks within its strings. */
function toStrictJson(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|\/\/[^\n\r]*|\/\*.*?(?:\*\/|$)/gs, (part) =>
    part.startsWith('"') ? part.replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\t', '\\t') : ' ',
  );
}

export function parseManifest(bytes: Uint8Array): Record<string, unknown> {
  let manifest: unknown;
  try {
    manifest = JSON.parse(toStrictJson(decodeText(bytes)));
  } catch (error) {
    throw new Error(`its manifest.json is not JSON in UTF-8 (${messageOf(error)})`);
  }
  if (!isRecord(manifest)) throw new Error('its manifest.json is not a JSON object');
  return manifest;
}

/** Refuses a device or a pipe, which could be read for ever. */
async function readPlainFile(path: string): Promise<Buffer> {
  const found = await stat(path).catch(unlessMissing);
  if (!found?.isFile()) throw new Error(`there is no file ${path}`);
  if (found.size > MAX_ARCHIVE_BYTES) throw new Error(`${path} has more than ${MAX_ARCHIVE_BYTES} bytes`);
  return readFile(path);
}

async function identify(path: string, { key }: Record<string, unknown>): Promise<Omit<Unpacked, 'discard'>> {
  const folder = await realpath(path);
  if (typeof key !== 'string') return { folder, id: idOfFolder(folder) };
  return { folder, id: extensionId(Buffer.from(key.replace(/-----[^-]*-----/g, ''), 'base64')) };
}

async function fromFolder(path: string): Promise<Unpacked> {
  if (!(await stat(path).catch(unlessMissing))?.isDirectory())
    throw new Error(`there is no folder ${JSON.stringify(path)}`);
  const manifest = parseManifest(await readPlainFile(join(path, 'manifest.json')));
  return { ...(await identify(path, manifest)), discard: async () => {} };
}

async function fromArchive(bytes: Buffer): Promise<Unpacked> {
  const { zip, key } = splitCrx(bytes);
  const folder = await makeScratch();
  try {
    await unzipExtension(zip, folder);
    const path = join(folder, 'manifest.json');
    // With its key in the manifest, a crx file keeps its id. Written back, the manifest is in the UTF-8 that Chrome needs.
    const manifest = { key: key?.toString('base64'), ...parseManifest(await readFile(path)) };
    await writeFile(path, JSON.stringify(manifest));
    return { ...(await identify(folder, manifest)), discard: () => removeScratch(folder) };
  } catch (error) {
    await removeScratch(folder);
    throw error;
  }
}

/** `atob` is the spec's forgiving decoder; Node's own would skip over anything. */
function fromBase64(value: string): Buffer {
  try {
    return Buffer.from(atob(value), 'latin1');
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    throw new Error('its data is not base64');
  }
}

export function invalidExtension(error: unknown): BidiError {
  return new BidiError('invalid web extension', `The extension cannot be installed: ${messageOf(error)}`);
}

export async function unpack(data: WebExtension.ExtensionData): Promise<Unpacked> {
  try {
    if (data.type === 'path') return await fromFolder(data.path);
    return await fromArchive(
      data.type === 'base64' ? fromBase64(data.value) : await readPlainFile(data.path),
    );
  } catch (error) {
    throw invalidExtension(error);
  }
}
