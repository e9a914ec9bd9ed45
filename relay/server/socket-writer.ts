import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_FRAMES, MAX_UNREAD_BYTES } from '../../shared/limits.ts';
import type { Session } from '../sessions/session.ts';
import { say, trace } from '../system/log.ts';

/** By the close code that `ws` gives a message past a limit. */
const LIMITS = new Map([
  [1008, `A message came in too many pieces: it may have at most ${MAX_MESSAGE_FRAMES} frames`],
  [1009, `A message may have at most ${MAX_MESSAGE_BYTES} bytes`],
]);

/** What Node holds for a queued message beside its text, roughly. */
const MESSAGE_OVERHEAD = 512;

/** `ws` drops a message as soon as it passes a limit, with a bare close code. This says why first. */
export class ExplainingWebSocket extends WebSocket {
  /** Words a refusal as a message of the socket's protocol. */
  explain: ((limit: string) => string) | undefined;

  override close(code?: number, reason?: string | Buffer): void {
    const limit = code !== undefined && reason === undefined ? LIMITS.get(code) : undefined;
    if (limit && this.explain && this.readyState === WebSocket.OPEN) this.send(this.explain(limit));
    super.close(code, reason ?? limit);
  }
}

/** The sending side of a client's WebSocket. */
export class SocketWriter {
  readonly #socket: WebSocket;
  readonly #stream: Socket;
  #unread = 0;

  constructor(socket: WebSocket, stream: Socket) {
    this.#socket = socket;
    this.#stream = stream;
  }

  readonly send = (text: string): void => {
    if (this.#socket.readyState !== WebSocket.OPEN) return;
    if (this.#unread > MAX_UNREAD_BYTES) {
      say(`A client was dropped: it left more than ${MAX_UNREAD_BYTES} bytes unread.`);
      this.#socket.terminate();
      return;
    }
    trace('client ←', text);
    // The records of one message from the extension leave in one write.
    if (!this.#stream.writableCorked) {
      this.#stream.cork();
      process.nextTick(() => this.#stream.uncork());
    }
    const cost = text.length + MESSAGE_OVERHEAD;
    this.#unread += cost;
    this.#socket.send(text, () => {
      this.#unread -= cost;
    });
  };

  close(reason: string): void {
    // A close frame has room for 123 bytes of reason.
    this.#socket.close(1000, reason.slice(0, new TextEncoder().encodeInto(reason, new Uint8Array(123)).read));
  }

  /** Closes the socket, with the reason, once the session is over. */
  closeWith(session: Session): void {
    // A turn later, so that the answer to session.end goes first.
    const close = (): void => void session.closed.then((reason) => setImmediate(() => this.close(reason)));
    if (session.ended.aborted) close();
    session.ended.addEventListener('abort', close);
    this.#socket.on('close', () => session.ended.removeEventListener('abort', close));
  }
}
