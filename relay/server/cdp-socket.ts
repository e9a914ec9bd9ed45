import type { Socket } from 'node:net';
import { BidiError } from '../../shared/errors.ts';
import { cdpErrorMessage } from '../../shared/wire/cdp.ts';
import type { CdpConnection } from '../cdp/connection.ts';
import { trace } from '../system/log.ts';
import { type ExplainingWebSocket, SocketWriter } from './socket-writer.ts';

const refusal = (why: string): string => cdpErrorMessage({}, new BidiError('invalid argument', why));

/** Joins a client's WebSocket to its CDP connection. */
export function serveCdp(socket: ExplainingWebSocket, stream: Socket, connection: CdpConnection): void {
  const writer = new SocketWriter(socket, stream);
  const receive = connection.serve(writer);
  writer.closeWith(connection.session);
  socket.explain = refusal;
  socket.on('message', (data, binary) => {
    if (binary) return writer.send(refusal('A command is a text frame, not a binary one'));
    const text = String(data);
    trace('client →', text);
    receive(text);
  });
}
