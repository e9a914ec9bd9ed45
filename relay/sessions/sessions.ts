import { ignore, unlessAborted } from '../../shared/async.ts';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { Result } from '../../shared/protocol/index.ts';
import type { BrowserSource } from '../browser/source.ts';
import { type Requested, readCapabilities } from '../capabilities/capabilities.ts';
import { type Origin, Session } from './session.ts';

const STOPPING = 'The relay is stopping';

/** All sessions of the relay, from the request for one until it is undone. */
export class Sessions {
  readonly source: BrowserSource;
  readonly #limit: number;
  readonly #byId = new Map<string, Session>();
  /** For each session, starting or open: how to stop it, and when it is over. */
  readonly #lives = new Map<AbortController, Promise<unknown>>();
  #stopping = false;

  constructor(source: BrowserSource, limit = Infinity) {
    this.source = source;
    this.#limit = limit;
  }

  get count(): number {
    return this.#lives.size;
  }

  get(id: string): Session | undefined {
    const session = this.#byId.get(id);
    return session?.ended.aborted ? undefined : session;
  }

  status(): Result<'session.status'> {
    const obstacle = this.#noRoom() ?? this.source.obstacle();
    return { ready: !obstacle, message: obstacle ?? 'Tabwire is ready for a new session.' };
  }

  /** `abandoned` aborts when the client no longer waits for the answer. */
  async create(capabilities: unknown, origin: Origin, abandoned: AbortSignal): Promise<Session> {
    const choices = readCapabilities(capabilities);
    const noRoom = this.#noRoom();
    if (noRoom) throw new BidiError('session not created', noRoom);
    const start = new AbortController();
    const abandon = (): void => start.abort(new Error('The client went away'));
    abandoned.addEventListener('abort', abandon);
    const starting = this.#start(choices, origin, start.signal);
    // A failure to start is the caller's, below.
    const life = starting.then((session) => session.closed, ignore);
    this.#lives.set(
      start,
      life.then(() => this.#lives.delete(start)),
    );
    try {
      return await starting;
    } catch (error) {
      throw new BidiError('session not created', messageOf(error));
    } finally {
      abandoned.removeEventListener('abort', abandon);
    }
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    for (const start of this.#lives.keys()) start.abort(new Error(STOPPING));
    for (const session of this.#byId.values()) void session.end(STOPPING);
    await Promise.all(this.#lives.values());
  }

  #noRoom(): string | undefined {
    if (this.#stopping) return STOPPING;
    if (this.count < this.#limit) return undefined;
    return `The relay has as many sessions as --max-sessions allows (${this.#limit}). End one first.`;
  }

  async #start(choices: Requested[], origin: Origin, signal: AbortSignal): Promise<Session> {
    const session = new Session(await this.source.acquire(choices, signal), origin, () => this.status());
    try {
      signal.throwIfAborted();
      await unlessAborted(signal, session.open());
      session.ended.throwIfAborted();
    } catch (error) {
      await session.end(messageOf(error));
      throw error;
    }
    this.#byId.set(session.id, session);
    void session.closed.then(() => this.#byId.delete(session.id));
    return session;
  }
}
