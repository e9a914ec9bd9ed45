import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { deferred, ignore, unlessAborted, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { Emitter } from '../../shared/emitter.ts';
import { BidiError, messageOf } from '../../shared/errors.ts';
import { MAX_MESSAGE_BYTES, MAX_PENDING_BYTES, MAX_PENDING_COMMANDS } from '../../shared/limits.ts';
import { errorMessage, parseCommand, type ReplyTo } from '../../shared/protocol/command.ts';
import {
  type EventName,
  type Events,
  isRelayMethod,
  type Method,
  type Params,
  type RelayMethod,
  type Result,
} from '../../shared/protocol/index.ts';
import { RecordKind } from '../../shared/wire/records.ts';
import type { Browser } from '../browser/browser.ts';
import type { Lease } from '../browser/source.ts';
import { type Requested, toPromptHandler } from '../capabilities/capabilities.ts';
import { type Capabilities, matchedCapabilities } from '../capabilities/matching.ts';
import { say } from '../system/log.ts';
import { runCommand } from './commands.ts';

export type BidiEvent = { [Name in EventName]: { method: Name; params: Events[Name] } }[EventName];

/** A client's WebSocket, as a session sees it. */
export interface Listener {
  send(text: string): void;
}

/** How a client asked for its session. */
export interface Origin {
  http: boolean;
  /** The client speaks only CDP. */
  cdp?: boolean;
  userAgent: string | undefined;
  /** The relay's WebSocket address, by the host name that the client used. */
  address: string;
}

/** Gives the text of the answer to a command that has failed. */
type WordFailure = (error: BidiError) => string;

const OWN: ReplyTo = { id: 0, channel: {} };

const tooLarge = (json: string): boolean =>
  json.length * 3 > MAX_MESSAGE_BYTES && Buffer.byteLength(json) > MAX_MESSAGE_BYTES;

export class Session extends Emitter<{
  /** An event that was subscribed to through `send`. */
  event: BidiEvent;
}> {
  readonly id = randomUUID();
  readonly relayStatus: () => Result<'session.status'>;
  readonly browser: Browser;
  readonly requested: Requested;
  readonly capabilities: Capabilities & Partial<Record<`se:${'cdp' | 'forwardCdp' | 'cdpVersion'}`, string>>;
  readonly origin: Origin;
  readonly listeners = new Set<Listener>();
  readonly #lease: Lease;
  readonly #ending = new AbortController();
  readonly #closed = deferred();
  /** How to fail each command that the extension has, by ticket. */
  readonly #pending = new Map<string, (error: BidiError) => void>();
  /** How many of the relay's own commands are pending. */
  #running = 0;
  #pendingBytes = 0;
  #reason = '';

  constructor(lease: Lease, origin: Origin, relayStatus: () => Result<'session.status'>) {
    super();
    this.relayStatus = relayStatus;
    this.browser = lease.browser;
    this.requested = lease.requested;
    this.origin = origin;
    this.#lease = lease;
    // Each waiting command listens, and Node would warn from the eleventh.
    setMaxListeners(0, this.ended);
    this.capabilities = matchedCapabilities(lease.requested, lease.browser.description, this.launched);
    if (lease.requested.webSocketUrl) this.capabilities.webSocketUrl = `${origin.address}/${this.id}`;
    if (origin.http) {
      this.capabilities['se:cdp'] = `${origin.address}/${this.id}/se/cdp`;
      // A Grid's node puts its own address in `se:cdp`, and passes that socket on to this one.
      this.capabilities['se:forwardCdp'] = this.capabilities['se:cdp'];
      this.capabilities['se:cdpVersion'] = this.capabilities.browserVersion;
    }
  }

  /** The browser was started for this session. */
  get launched(): boolean {
    return this.browser.launched;
  }

  /** Aborts as the session starts to end, with the `invalid session id` error that says why. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  /** Resolves with the reason once all that the session set is undone. */
  get closed(): Promise<string> {
    return this.#closed.promise.then(() => this.#reason);
  }

  async open(): Promise<void> {
    const { keepTabsActive, clientName } = this.capabilities['tabwire:options'];
    const { http, cdp = false, userAgent } = this.origin;
    this.browser.sessions.set(this.id, this);
    const opening = this.browser.peer.call('session.open', {
      id: this.id,
      client: (clientName || userAgent || `${cdp ? 'CDP' : http ? 'HTTP' : 'WebSocket'} client`).slice(
        0,
        100,
      ),
      launched: this.launched,
      keepTabsActive,
      promptHandler: toPromptHandler(this.requested.unhandledPromptBehavior),
      http,
      classic: http && !this.requested.webSocketUrl,
      cdp,
    });
    await within(DEADLINES.extensionAnswer, opening, () => {
      throw new Error('The extension does not answer. Reload it at chrome://extensions.');
    });
    // A launched Chrome without the link was given a switch instead.
    if (this.requested.acceptInsecureCerts && this.browser.link.available)
      await this.browser.certificates.accept(this);
    const archives = this.launched ? this.requested['goog:chromeOptions']?.extensions : undefined;
    for (const value of archives ?? [])
      await this.browser.extensions.install(this, { type: 'base64', value });
  }

  /** Passes a client's command to the extension as it came. `reply` is called once, with the text of the answer. */
  forward(text: string, to: ReplyTo, reply: (text: string) => void): void {
    this.#submit(RecordKind.command, this.id, text, (error) => errorMessage(to, error), reply);
  }

  /** Like `forward`, for one of the session's CDP connections. */
  forwardCdp(connection: string, text: string, word: WordFailure, reply: (text: string) => void): void {
    this.#submit(RecordKind.cdpCommand, connection, text, word, reply);
  }

  /** Runs a command for the relay itself. No client sees the events that it subscribes to. */
  async send<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    if (isRelayMethod(method)) return this.run(method, params) as Promise<Result<M>>;
    const text = JSON.stringify({ id: OWN.id, method, params });
    const answer = JSON.parse(
      await new Promise((reply) =>
        this.#submit(RecordKind.ownCommand, this.id, text, (error) => errorMessage(OWN, error), reply),
      ),
    );
    if (answer.type === 'error') throw BidiError.from(answer);
    return answer.result;
  }

  /** Runs one of the commands that the relay answers. `size` is that of its text. */
  async run(method: RelayMethod, params: unknown, size = 0): Promise<object> {
    const valid = parseCommand(method, params).params;
    if (method === 'session.end' || method === 'browser.close') return runCommand(this, method, valid);
    const refusal = this.#refusal(size);
    if (refusal) throw refusal;
    this.#running++;
    this.#pendingBytes += size;
    try {
      return await unlessAborted(this.ended, runCommand(this, method, valid));
    } finally {
      this.#running--;
      this.#pendingBytes -= size;
    }
  }

  broadcast(event: string): void {
    for (const listener of this.listeners) this.sendEvent(listener, event);
  }

  sendEvent(listener: Listener, event: string): void {
    if (tooLarge(event)) say('An event was dropped: it is larger than a message may be.');
    else listener.send(event);
  }

  receiveOwnEvent(event: string): void {
    this.emit('event', JSON.parse(event));
  }

  /** Fails what is pending at once, and resolves when the browser is as it was. Safe to repeat. */
  async end(reason: string, { closeOpenedTabs = false } = {}): Promise<void> {
    if (this.ended.aborted) return this.#closed.promise;
    const error = new BidiError('invalid session id', `The session has ended: ${reason}`);
    this.#reason = reason;
    this.#ending.abort(error);
    for (const [ticket, fail] of this.#pending) {
      this.browser.abandon(ticket);
      fail(error);
    }
    this.#pending.clear();
    this.listeners.clear();
    this.removeListeners();
    const closing = { session: this.id, closeOpenedTabs: closeOpenedTabs && !this.launched };
    const { peer } = this.browser;
    const undone = peer.call('session.close', closing).catch(peer.unlessClosed);
    await within(DEADLINES.sessionClose, undone, ignore).catch((failure) =>
      say(`The extension did not undo all of a session: ${messageOf(failure)}`),
    );
    await within(DEADLINES.sessionClose, this.browser.release(this), ignore);
    this.browser.sessions.delete(this.id);
    await this.#lease.release();
    this.#closed.resolve();
  }

  #submit(
    kind: RecordKind,
    sender: string,
    text: string,
    word: WordFailure,
    reply: (text: string) => void,
  ): void {
    const fail = (error: BidiError): void => reply(word(error));
    const size = text.length;
    const refusal = this.#refusal(size);
    if (refusal) {
      fail(refusal);
      return;
    }
    const ticket = this.browser.submit(kind, sender, text, (json) => {
      this.#pending.delete(ticket);
      this.#pendingBytes -= size;
      if (!tooLarge(json)) reply(json);
      else
        fail(
          new BidiError(
            'unknown error',
            `The result is over the limit of ${MAX_MESSAGE_BYTES} bytes. Fetch it in parts.`,
          ),
        );
    });
    this.#pending.set(ticket, fail);
    this.#pendingBytes += size;
  }

  #refusal(size: number): BidiError | undefined {
    if (this.ended.aborted) return this.ended.reason;
    const count = this.#pending.size + this.#running;
    if (count < MAX_PENDING_COMMANDS && this.#pendingBytes + size <= MAX_PENDING_BYTES) return;
    return new BidiError(
      'unknown error',
      `A session may have ${MAX_PENDING_COMMANDS} commands or ${MAX_PENDING_BYTES} bytes pending. Wait for answers before sending more.`,
    );
  }
}
