/** `tabwire` and `tabwire/client`: the relay's addresses, and a small typed BiDi client. */
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { BidiError, messageOf } from '../errors.ts';
import { MAX_MESSAGE_BYTES } from '../limits.ts';
import type { Session } from '../protocol/index.ts';
import { runningAddresses } from './addresses.ts';
import { Client } from './client.ts';

export { BidiError, type ErrorCode } from '../errors.ts';
export type * from '../protocol/generated/types.ts';
export type { EventName, Method, Params, Result } from '../protocol/index.ts';
export type { Addresses } from '../wire/home.ts';
export { addresses } from './addresses.ts';
export type { Client, Message } from './client.ts';
export type { Expectation } from './expectations.ts';

export interface ConnectOptions {
  /** Default: the relay of this user on this computer, with its token. */
  url?: string;
  /** What the new session must match. With `null`, or the `webSocketUrl` of a session, none is started. */
  capabilities?: Session.CapabilityRequest | null;
}

export async function connect({ url, capabilities = {} }: ConnectOptions = {}): Promise<Client> {
  const address = new URL(url ?? (await runningAddresses()).bidi);
  const socket = new WebSocket(address, { maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false });
  try {
    await once(socket, 'open');
  } catch (error) {
    throw new BidiError(
      'session not created',
      `Could not connect to ${address.host} (${messageOf(error)}). Is "tabwire serve" running?`,
    );
  }
  const client = new Client(socket);
  if (capabilities === null || !address.pathname.endsWith('/session')) return client;
  try {
    await client.send('session.new', { capabilities: { alwaysMatch: capabilities } });
  } catch (error) {
    await client.close();
    throw error;
  }
  return client;
}
