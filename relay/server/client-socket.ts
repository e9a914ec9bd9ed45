import type { Socket } from 'node:net';
import { BidiError } from '../../shared/errors.ts';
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
import { trace } from '../system/log.ts';
import { type ExplainingWebSocket, SocketWriter } from './socket-writer.ts';

const NO_COMMAND: ReplyTo = { id: null, channel: {} };

/** One client's BiDi connection. */
export class ClientSocket implements Listener {
  readonly send: (text: string) => void;
  readonly #writer: SocketWriter;
  readonly #sessions: Sessions;
  readonly #origin: Origin;
  readonly #gone = new AbortController();
  #session: Session | undefined;
  #creating = false;

  constructor(
    socket: ExplainingWebSocket,
    stream: Socket,
    sessions: Sessions,
    origin: Origin,
    session?: Session,
  ) {
    this.#writer = new SocketWriter(socket, stream);
    this.send = this.#writer.send;
    socket.explain = (limit) => errorMessage(NO_COMMAND, new BidiError('invalid argument', limit));
    this.#sessions = sessions;
    this.#origin = origin;
    if (session) this.#join(session);
    socket.on('message', (data, binary) => this.#receive(binary ? undefined : String(data)));
    socket.on('close', () => this.#gone.abort());
  }

  #join(session: Session): void {
    this.#session = session;
    session.listeners.add(this);
    this.#writer.closeWith(session);
    this.#gone.signal.addEventListener('abort', () => {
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
