import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';

/** A byte sequence, one byte a character, as `atob` gives it and `btoa` takes it. */
export type Bytes = string;

const NOT_ASCII = /[\u0080-\uffff]/;
const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
/** How many arguments a call can safely take. */
const CHUNK = 0x8000;

export function fromArray(array: Uint8Array): Bytes {
  let bytes = '';
  for (let at = 0; at < array.length; at += CHUNK)
    bytes += Reflect.apply(String.fromCharCode, null, array.subarray(at, at + CHUNK));
  return bytes;
}

export const encodeUtf8 = (text: string): Bytes =>
  NOT_ASCII.test(text) ? fromArray(new TextEncoder().encode(text)) : text;

/** `undefined` if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Bytes): string | undefined {
  if (!NOT_ASCII.test(bytes)) return bytes;
  const array = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  try {
    return strictUtf8.decode(array);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return undefined;
  }
}

export function serializeBytes(bytes: Bytes): Network.BytesValue {
  const text = decodeUtf8(bytes);
  return text === undefined ? { type: 'base64', value: btoa(bytes) } : { type: 'string', value: text };
}

export function deserializeBytes({ type, value }: Network.BytesValue): Bytes {
  if (type === 'string') return encodeUtf8(value);
  try {
    return atob(value);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    throw new BidiError('invalid argument', `${JSON.stringify(value.slice(0, 40))} is not base64`);
  }
}
