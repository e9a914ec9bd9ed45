import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import { BidiError } from '../../shared/errors.ts';
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_FRAMES, MAX_UNREAD_BYTES } from '../../shared/limits.ts';
import {
  errorMessage,
  parseCommand,
  type ReplyTo,
  readEnvelope,
  successMessage,
} from '../../shared/protocol/command.ts';
import { isRelayMethod } from '../../shared/protocol/index.ts';
import type { Listener, Origin, Session } from '../sessions/session.ts';
import type { Sessions } from '../sessions/sessions.ts';
import { say, trace } from '../system/log.ts';

const NO_COMMAND: ReplyTo = { id: null, channel: {} };

/** By the close code that `ws` gives a message past a limit. */
const LIMITS = new Map([
  [1008, `A message came in too many pieces: it may have at most ${MAX_MESSAGE_FRAMES} frames`],
  [1009, `A message may have at most ${MAX_MESSAGE_BYTES} bytes`],
]);

/** What Node holds for a queued message beside its text, roughly. */
const MESSAGE_OVERHEAD = 512;

/** A close frame has room for 123 bytes of reason. */
function closeReason(text: string): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(123)).read);
}

/** `ws` drops a message as soon as it passes a limit, with a bare close code. This says why first. */
export class ExplainingWebSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    const limit = code !== undefined && reason === undefined ? LIMITS.get(code) : undefined;
    if (limit && this.readyState === WebSocket.OPEN) {
      this.send(errorMessage(NO_COMMAND, new BidiError('invalid argument', limit)));
    }
    super.close(code, reason ?? limit);
  }
}

/** One client's BiDi connection. */
export class ClientSocket implements Listener {
  readonly #socket: WebSocket;
  readonly #stream: Socket;
  readonly #sessions: Sessions;
  readonly #origin: Origin;
  readonly #gone = new AbortController();
  #session: Session | undefined;
  #creating = false;
  #unread = 0;

  constructor(socket: WebSocket, stream: Socket, sessions: Sessions, origin: Origin, session?: Session) {
    this.#socket = socket;
    this.#stream = stream;
    this.#sessions = sessions;
    this.#origin = origin;
    if (session) this.#join(session);
    socket.on('message', (data, binary) => this.#receive(binary ? undefined : String(data)));
    socket.on('close', () => this.#gone.abort());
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

  #join(session: Session): void {
    this.#session = session;
    session.listeners.add(this);
    const { signal } = this.#gone;
    // A turn later, so that the answer to session.end goes first.
    const close = (): void =>
      void session.closed.then((reason) => setImmediate(() => this.#socket.close(1000, closeReason(reason))));
    session.ended.addEventListener('abort', close);
    signal.addEventListener('abort', () => {
      session.ended.removeEventListener('abort', close);
      session.listeners.delete(this);
      if (!this.#origin.http && session.origin === this.#origin) void session.end('Its client disconnected');
    });
  }

  #receive(text: string | undefined): void {
    if (text === undefined) {
      this.send(
        errorMessage(
          NO_COMMAND,
          new BidiError('invalid argument', 'A command is a text frame, not a binary one'),
        ),
      );
      return;
    }
    trace('client →', text);
    const envelope = readEnvelope(text);
    const to = { id: envelope.id, channel: envelope.channel };
    if ('error' in envelope) this.send(errorMessage(to, envelope.error));
    else if (this.#session && !isRelayMethod(envelope.method)) this.#session.forward(text, to, this.send);
    else {
      this.#run(envelope.method, envelope.params, text.length)
        .then((result) => successMessage(to, result))
        .catch((error) => errorMessage(to, error))
        .then(this.send);
    }
  }

  async #run(method: string, params: unknown, size: number): Promise<object> {
    if (this.#session && isRelayMethod(method)) return this.#session.run(method, params, size);
    const command = parseCommand(method, params);
    if (command.method === 'session.status') return this.#sessions.status();
    if (command.method === 'session.new') return this.#create(command.params.capabilities);
    throw new BidiError('invalid session id', 'This connection has no session. Send session.new first.');
  }

  async #create(capabilities: unknown): Promise<object> {
    if (this.#creating)
      throw new BidiError('session not created', 'This connection is already starting a session');
    this.#creating = true;
    try {
      const session = await this.#sessions.create(capabilities, this.#origin, this.#gone.signal);
      this.#join(session);
      // BiDi has no form for the defaults of these two, so they are reported only when they were asked for.
      const { proxy, unhandledPromptBehavior } = session.requested;
      return {
        sessionId: session.id,
        capabilities: { ...session.capabilities, proxy, unhandledPromptBehavior },
      };
    } finally {
      this.#creating = false;
    }
  }
}
