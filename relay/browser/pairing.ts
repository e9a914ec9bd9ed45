/** The relay's half of the challenge in `shared/wire/pairing.ts`. */

import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { DEADLINES } from '../../shared/deadlines.ts';
import { BidiError } from '../../shared/errors.ts';
import type { ExtensionCalls, RelayCalls } from '../../shared/wire/calls.ts';
import {
  type Challenge,
  CloseCode,
  type Hello,
  INSTALLED_PAIRING,
  isProof,
  prove,
  type Reply,
  randomHex,
} from '../../shared/wire/pairing.ts';
import { Peer } from '../../shared/wire/peer.ts';
import { trace } from '../system/log.ts';

export type ExtensionPeer = Peer<RelayCalls, ExtensionCalls>;

/** An extension that the relay is waiting for. */
export interface Expected {
  secret: string;
  arrive(peer: ExtensionPeer): void;
  /** It proved itself, but is of another build. */
  outOfStep?(build: string): void;
}

export interface PairingHost {
  port: number;
  build: string;
  expected(pairing: string): Expected | undefined;
}

const HANDSHAKE_BYTES = 4096;

function toPeer(socket: WebSocket): ExtensionPeer {
  const peer: ExtensionPeer = new Peer({ send: (message) => socket.send(message), defer: process.nextTick });
  socket.on('message', (data) => {
    try {
      peer.receive(String(data));
    } catch (error) {
      trace('extension', `sent what cannot be read: ${error}`);
      socket.terminate();
    }
  });
  socket.on('close', () =>
    peer.close(new BidiError('unknown error', 'Chrome closed, or its Tabwire extension was stopped')),
  );
  peer.on('closed', () => socket.close());
  return peer;
}

export async function pair(socket: WebSocket, stream: Socket, host: PairingHost): Promise<void> {
  // The socket takes messages of any size, which a stranger must not make use of.
  const allowance = stream.bytesRead + HANDSHAKE_BYTES;
  const meter = (): void => void (stream.bytesRead > allowance && socket.terminate());
  stream.on('data', meter);
  const signal = AbortSignal.timeout(DEADLINES.pairing);
  const next = async <T>(): Promise<T> => JSON.parse(String((await once(socket, 'message', { signal }))[0]));
  try {
    const hello = await next<Hello>();
    const expected = host.expected(hello.pairing);
    if (!expected) {
      return socket.close(hello.pairing === INSTALLED_PAIRING ? CloseCode.launchOnly : CloseCode.unpaired);
    }
    const transcript = { port: host.port, extensionNonce: String(hello.nonce), relayNonce: randomHex(16) };
    const proof = await prove(expected.secret, 'relay', transcript);
    socket.send(
      JSON.stringify({ nonce: transcript.relayNonce, proof, build: host.build } satisfies Challenge),
    );
    const reply = await next<Reply>();
    if (!(await isProof(reply.proof, expected.secret, 'extension', transcript))) {
      return socket.close(CloseCode.unpaired);
    }
    if (hello.build !== host.build) {
      expected.outOfStep?.(String(hello.build));
      return socket.close(CloseCode.mismatch);
    }
    stream.off('data', meter);
    if (socket.readyState === socket.OPEN) expected.arrive(toPeer(socket));
  } catch (error) {
    trace('extension', `did not finish pairing: ${error instanceof Error ? error.name : error}`);
    socket.close(CloseCode.unpaired);
  }
}
