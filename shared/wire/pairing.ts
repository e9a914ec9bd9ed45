/**
 * How relay and extension prove to each other that they hold the same secret, without sending it:
 * `Hello` → `Challenge` → `Reply`, as the first messages of the WebSocket. Records follow.
 */

export const PAIRING_FILE = 'pairing.json';
export const PAIRING_VERSION = 1;
export const EXTENSION_PATH = '/extension';

/** On the answer to `GET /extension`, to tell a relay from another program on the port. */
export const RELAY_HEADER = 'tabwire-relay';

/** The pairing of the folder that `tabwire setup` writes. Each launched Chrome has another. */
export const INSTALLED_PAIRING = 'installed';

/** The global in which a copy of the worker carries its build: Chrome may run an older script than the folder holds. */
export const BUILD_GLOBAL = 'tabwireBuild';

export const CloseCode = { unpaired: 4001, mismatch: 4002, launchOnly: 4003 } as const;

export interface Pairing {
  version: typeof PAIRING_VERSION;
  id: string;
  port: number;
  secret: string;
  /** The build of the files beside this one. */
  build: string;
  /** When it was written. Each relay writes it as it starts, so a change tells the extension to try the port. */
  written?: number;
  /** Set while autostart is on: `started` if Chrome started the relay that wrote this. */
  autostart?: 'on' | 'started';
  /** Whether a first install opens the welcome page. */
  welcome?: boolean;
}

/** How often an extension with no relay looks for one. With autostart on it is never without one for long. */
export const LOOK_MS = { byHand: 1700, autostart: 400 } as const;

export interface Hello {
  pairing: string;
  nonce: string;
  build: string;
}

export interface Challenge {
  nonce: string;
  proof: string;
  build: string;
}

export interface Reply {
  proof: string;
}

/** With the port in it, a proof is of no use to a program that passes messages on from another port. */
export interface Transcript {
  port: number;
  extensionNonce: string;
  relayNonce: string;
}

type Side = 'relay' | 'extension';

const bytesOf = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);
const hex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

export function randomHex(bytes: number): string {
  return hex(crypto.getRandomValues(new Uint8Array(bytes)));
}

export async function prove(secret: string, side: Side, transcript: Transcript): Promise<string> {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = await crypto.subtle.importKey('raw', bytesOf(secret), algorithm, false, ['sign']);
  const text = JSON.stringify([side, transcript.port, transcript.extensionNonce, transcript.relayNonce]);
  return hex(new Uint8Array(await crypto.subtle.sign('HMAC', key, bytesOf(text))));
}

/** A plain comparison is safe: each transcript has a fresh nonce and gets one try. */
export async function isProof(
  proof: unknown,
  secret: string,
  side: Side,
  transcript: Transcript,
): Promise<boolean> {
  return proof === (await prove(secret, side, transcript));
}
