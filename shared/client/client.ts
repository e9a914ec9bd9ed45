import { type Deferred, deferred, ignore, within } from '../async.ts';
import { Emitter } from '../emitter.ts';
import { BidiError, type ErrorFields } from '../errors.ts';
import type { Cdp, EventName, Events, Method, Params, Result, Session } from '../protocol/index.ts';
import { type Expectation, Matcher, type Matches } from './expectations.ts';

export type Message = { 'goog:channel'?: string } & (
  | { type: 'success'; id: number; result: unknown }
  | ({ type: 'error'; id: number | null } & ErrorFields)
  | { type: 'event'; method: string; params: unknown }
);

/** The part of a `ws` socket that the client uses. */
export interface Socket {
  send(text: string): void;
  close(): void;
  on(event: 'message', listener: (data: unknown) => void): unknown;
  on(event: 'close', listener: (code: number, reason: unknown) => void): unknown;
  on(event: 'error', listener: () => void): unknown;
}

type Scope = Omit<Session.SubscribeParameters, 'events'>;
type Listener = (params: never, event: never) => void;
type AnyEvent = EventName | `goog:cdp.${string}`;
type EventParams<E extends AnyEvent> = E extends EventName ? Events[E] : Cdp.EventParameters;

export interface WaitOptions extends Scope {
  /** Runs once the subscription is in place. Its failure is the wait's. */
  during?: () => unknown;
  /** The events must come in the order of the list. */
  ordered?: boolean;
  /** In milliseconds. Default: 30,000. */
  timeout?: number;
}

export class Client {
  /** Resolves with the relay's reason when the connection has closed. */
  readonly closed: Promise<string>;
  readonly #socket: Socket;
  readonly #pending = new Map<number, { method: string; answer: Deferred<unknown> }>();
  readonly #channels = new Map<string, Listener>();
  readonly #taps = new Emitter<{ message: [Message, string | undefined] }>();
  #lastId = 0;
  #failure: BidiError | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
    socket.on('message', (data) => this.#receive(JSON.parse(String(data)) as Message));
    socket.on('error', ignore); // A close event follows.
    this.closed = new Promise((resolve) => {
      socket.on('close', (_code, reason) => {
        const why = String(reason);
        this.#failure = new BidiError('invalid session id', `The connection has closed${why && `: ${why}`}`);
        for (const { answer } of this.#pending.values()) answer.reject(this.#failure);
        this.#pending.clear();
        resolve(why);
      });
    });
  }

  /** Rejects with a `BidiError`, whose `code` is the spec's. */
  send<M extends Method>(
    method: M,
    params: Params<M>,
    { channel }: { channel?: string } = {},
  ): Promise<Result<M>> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = ++this.#lastId;
    this.#socket.send(JSON.stringify({ id, method, params, 'goog:channel': channel }));
    const answer = deferred<unknown>();
    this.#pending.set(id, { method, answer });
    return answer.promise.then((result) => result as Result<M>);
  }

  /** Subscribes, and resolves with the function that unsubscribes this listener alone. */
  on<E extends AnyEvent>(
    event: E | E[],
    listener: (params: EventParams<E>, event: E) => void,
    scope: Scope = {},
  ): Promise<() => Promise<void>> {
    return this.#listen([event].flat() as string[], listener, scope);
  }

  /** Resolves with the events that met each expectation, or rejects with `timeout`, naming the unmet ones. */
  async waitForEvents<const T extends readonly Expectation[]>(
    expectations: T,
    { during, ordered = false, timeout = 30_000, ...scope }: WaitOptions = {},
  ): Promise<Matches<T>> {
    const matcher = new Matcher(expectations, ordered);
    const met = deferred();
    const check = (): void => {
      if (!matcher.missing.length) met.resolve();
    };
    const events = [...new Set(expectations.map(({ event }) => event))];
    const dispose = await this.#listen(
      events,
      (params, event) => {
        try {
          matcher.offer(event, params);
          check();
        } catch (error) {
          met.reject(error);
        }
      },
      scope,
    );
    check();
    const lost = this.closed.then(() => Promise.reject(this.#failure));
    const run = async (): Promise<unknown> => during?.();
    try {
      await within(timeout, Promise.all([Promise.race([met.promise, lost]), run()]), () => {
        const missing = matcher.missing.join(', ') || '`during` to finish';
        throw new BidiError('timeout', `Still waiting after ${timeout} ms for ${missing}`);
      });
    } finally {
      await dispose();
    }
    return matcher.matches as Matches<T>;
  }

  /** Sees every message as it arrives; a response comes with its command's method. Returns the disposer. */
  tap(listener: (message: Message, method: string | undefined) => void): () => void {
    return this.#taps.on('message', ([message, method]) => listener(message, method));
  }

  /** Closing the connection also ends a session that was started on it. */
  async close(): Promise<void> {
    this.#socket.close();
    await this.closed;
  }

  /** Each listener has a channel of its own, so the remote end does the filtering and nobody counts. */
  async #listen(events: string[], listener: Listener, scope: Scope): Promise<() => Promise<void>> {
    const channel = `listener-${crypto.randomUUID()}`;
    this.#channels.set(channel, listener);
    try {
      const { subscription } = await this.send('session.subscribe', { events, ...scope }, { channel });
      return async () => {
        if (!this.#channels.delete(channel)) return;
        await this.send('session.unsubscribe', { subscriptions: [subscription] }, { channel }).catch(
          (error) => {
            if (!this.#failure) throw error;
          },
        );
      };
    } catch (error) {
      this.#channels.delete(channel);
      throw error;
    }
  }

  #receive(message: Message): void {
    const pending = message.type === 'event' ? undefined : this.#pending.get(message.id ?? -1);
    this.#taps.emit('message', [message, pending?.method]);
    if (message.type === 'event') {
      this.#channels.get(message['goog:channel'] ?? '')?.(message.params as never, message.method as never);
      return;
    }
    this.#pending.delete(message.id ?? -1);
    if (message.type === 'success') pending?.answer.resolve(message.result);
    else pending?.answer.reject(BidiError.from(message));
  }
}
