import type { Protocol } from 'devtools-protocol';
import { type Bytes, encodeUtf8 } from './bytes.ts';

export interface Header {
  readonly name: string;
  readonly value: Bytes;
}

export type HeaderList = readonly Header[];

/** The `name` that these functions take is in lower case. */
export const isNamed = (header: Header, name: string): boolean => header.name.toLowerCase() === name;

export const valuesOf = (headers: HeaderList, name: string): Bytes[] =>
  headers.filter((header) => isNamed(header, name)).map(({ value }) => value);

export const headerValue = (headers: HeaderList, name: string): Bytes | undefined =>
  headers.find((header) => isNamed(header, name))?.value;

export const without = (headers: HeaderList, name: string): HeaderList =>
  headers.filter((header) => !isNamed(header, name));

/** Fetch's "set": the first header of that name takes the value, and the others go. */
export function withHeader(headers: HeaderList, { name, value }: Header): HeaderList {
  const key = name.toLowerCase();
  const first = headers.find((header) => isNamed(header, key));
  if (!first) return [...headers, { name, value }];
  return without(headers, key).toSpliced(headers.indexOf(first), 0, { name: first.name, value });
}

/**
 * Chrome joins repeated headers with line feeds, gives a byte a character, and lists HTTP/2's pseudo-headers too.
 * Seen in Chrome 156; test: e2e/network/events.test.ts, "tell what really went over the wire".
 */
export function fromCdpHeaders(headers: Protocol.Network.Headers): HeaderList {
  const list: Header[] = [];
  for (const [name, joined] of Object.entries(headers)) {
    if (name.startsWith(':')) continue;
    for (const value of joined.split('\n'))
      list.push({ name, value: /[\u0100-\uffff]/.test(value) ? encodeUtf8(value) : value });
  }
  return list;
}

/** The essence of the Content-Type. */
export const mimeTypeOf = (headers: HeaderList): string =>
  (headerValue(headers, 'content-type') ?? '').replace(/;.*/, '').trim().toLowerCase();

/** How many bytes they take in HTTP/1.1. */
export const sizeOf = (headers: HeaderList): number =>
  headers.reduce((sum, { name, value }) => sum + name.length + value.length + ': \r\n'.length, 0);
