/** Bluetooth's values, checked and in the one form that Chrome takes. */
import { BidiError } from '../../../shared/errors.ts';
import type { Bluetooth } from '../../../shared/protocol/index.ts';

const invalid = (value: string, wanted: string): BidiError =>
  new BidiError('invalid argument', `${JSON.stringify(value.slice(0, 100))} is not ${wanted}`);

export function readAddress(address: string): string {
  if (/^[\da-f]{2}(:[\da-f]{2}){5}$/i.test(address)) return address.toUpperCase();
  throw invalid(address, 'an address such as "09:09:09:09:09:09"');
}

/** A number of 16 or 32 bits stands for a UUID on Bluetooth's base. */
export function readUuid(uuid: string): string {
  const [, short] = /^(?:0x)?([\da-f]{4}|[\da-f]{8})$/i.exec(uuid) ?? [];
  const full = short ? `${short.padStart(8, '0')}-0000-1000-8000-00805f9b34fb` : uuid;
  if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(full)) return full.toLowerCase();
  throw invalid(uuid, 'a UUID such as "0000180d-0000-1000-8000-00805f9b34fb"');
}

/** The spec decodes forgivingly, and CDP does not. */
export function readManufacturerData({ key, data }: Bluetooth.ManufacturerData): Bluetooth.ManufacturerData {
  try {
    return { key, data: btoa(atob(data)) };
  } catch (error) {
    throw error instanceof DOMException ? invalid(data, 'base64') : error;
  }
}

export const toBase64 = (bytes: number[]): string =>
  btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''));

export const fromBase64 = (base64: string): number[] =>
  Array.from(atob(base64), (byte) => byte.charCodeAt(0));
