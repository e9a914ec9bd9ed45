import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';
import { sleep } from '../../shared/async.ts';
import { Emitter } from '../../shared/emitter.ts';
import { ignoreGone, isInactiveRefusal, TargetGoneError } from './errors.ts';

type Commands = ProtocolMapping.Commands;
export type CdpMethod = keyof Commands;
export type CdpParams<M extends CdpMethod> = Commands[M]['paramsType'][0];
export type CdpResult<M extends CdpMethod> = Commands[M]['returnType'];

export type CdpEvents = { [E in keyof ProtocolMapping.Events]: ProtocolMapping.Events[E][0] } & {
  /** Every event, after the listeners for its name. */
  event: { method: string; params: object };
  /** Every command, just after it was handed to Chrome. */
  sent: { method: string; params: object | undefined };
  closed: TargetGoneError;
};

const INACTIVE_PAUSE_MS = 20;
const INACTIVE_TRIES = 250;

/** Carries one tree of CDP sessions: a `chrome.debugger` attachment, or the browser link. */
export interface Carrier {
  readonly kind: 'debugger' | 'link';
  /** The live sessions by CDP's session id. The root's is `undefined`. */
  readonly sessions: Map<string | undefined, CdpSession>;
  send(
    method: string,
    params: object | undefined,
    sessionId: string | undefined,
    signal?: AbortSignal,
  ): Promise<unknown>;
  /** Detaches the root. */
  detach(): Promise<void>;
}

/** The sending side of a CDP session. */
export class CdpSender {
  readonly sendRaw: (method: string, params?: object) => Promise<unknown>;

  constructor(sendRaw: CdpSender['sendRaw']) {
    this.sendRaw = sendRaw;
  }

  send<M extends CdpMethod>(method: M, ...params: Commands[M]['paramsType']): Promise<CdpResult<M>> {
    return this.sendRaw(method, params[0]) as Promise<CdpResult<M>>;
  }

  /**
   * For the commands of a page that Chrome refuses for a moment, while a new document takes the old one's place.
   * It has no event for the end of that.
   * Seen in Chrome 156; test: e2e/overtaken.test.ts, "%s goes to the next document".
   */
  async sendWhenActive<M extends CdpMethod>(
    method: M,
    ...params: Commands[M]['paramsType']
  ): Promise<CdpResult<M>> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.send(method, ...params);
      } catch (error) {
        if (!isInactiveRefusal(error) || tries === INACTIVE_TRIES) throw error;
        await sleep(INACTIVE_PAUSE_MS);
      }
    }
  }
}

/** A CDP session to one target. Its listeners end with it, and its pending commands fail. */
export class CdpSession extends Emitter<CdpEvents> {
  readonly carrier: Carrier;
  readonly sessionId: string | undefined;
  readonly #parent: CdpSession | undefined;
  readonly #children = new Set<CdpSession>();
  readonly #pending = new Set<(error: unknown) => void>();
  #closed: TargetGoneError | undefined;
  #lastRuntimeAnswer = -Infinity;

  constructor(carrier: Carrier, sessionId?: string, parent?: CdpSession) {
    super();
    this.carrier = carrier;
    this.sessionId = sessionId;
    this.#parent = parent;
    carrier.sessions.set(sessionId, this);
    this.on('Target.detachedFromTarget', (event) => {
      carrier.sessions.get(event.sessionId)?.close(new TargetGoneError('The page, frame or worker has gone'));
    });
    // Chrome never answers the commands that a crashed renderer had.
    // Seen in Chrome 156; test: e2e/faults.test.ts, "when a renderer crashes".
    this.on('Inspector.targetCrashed', () => this.#failPending(new TargetGoneError('The page has crashed')));
  }

  get closed(): boolean {
    return this.#closed !== undefined;
  }

  /** For how many milliseconds the renderer has answered nothing. Of other domains, the browser may give the answer. */
  get silence(): number {
    return performance.now() - this.#lastRuntimeAnswer;
  }

  /** For a command of a client: what it returns sends nothing more once `signal` has aborted. */
  until(signal: AbortSignal): CdpSender {
    return new CdpSender((method, params) => this.sendRaw(method, params, signal));
  }

  send<M extends CdpMethod>(method: M, ...params: Commands[M]['paramsType']): Promise<CdpResult<M>> {
    return this.sendRaw(method, params[0]) as Promise<CdpResult<M>>;
  }

  sendWhenActive<M extends CdpMethod>(
    method: M,
    ...params: Commands[M]['paramsType']
  ): Promise<CdpResult<M>> {
    return new CdpSender((name, given) => this.sendRaw(name, given)).sendWhenActive(method, ...params);
  }

  /** Resolves when the renderer has dealt with all that was sent before, and its events are here; or when it has gone. */
  async roundTrip(): Promise<void> {
    await this.send('Runtime.getIsolateId').catch(ignoreGone);
  }

  /** For commands that `devtools-protocol` does not describe. */
  sendRaw(method: string, params?: object, signal?: AbortSignal): Promise<unknown> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    if (this.#closed) return Promise.reject(this.#closed);
    return new Promise((resolve, reject) => {
      const settle =
        (how: (outcome: unknown) => void) =>
        (outcome: unknown): void => {
          this.#pending.delete(fail);
          if (method.startsWith('Runtime.')) this.#lastRuntimeAnswer = performance.now();
          how(outcome);
        };
      const fail = settle(reject);
      this.#pending.add(fail);
      this.carrier.send(method, params, this.sessionId, signal).then(
        settle((result) => resolve(result ?? {})),
        fail,
      );
      this.emit('sent', { method, params });
    });
  }

  /** The session of a target that was attached through this one. */
  child(sessionId: string): CdpSession {
    const child = this.carrier.sessions.get(sessionId) ?? new CdpSession(this.carrier, sessionId, this);
    this.#children.add(child);
    return child;
  }

  receive(method: string, params: object = {}): void {
    this.emit(method as keyof CdpEvents, params as never);
    this.emit('event', { method, params });
  }

  async detach(reason = 'The tab was released'): Promise<void> {
    if (this.#closed) return;
    const { sessionId } = this;
    this.close(new TargetGoneError(reason));
    if (this.#parent) await this.#parent.send('Target.detachFromTarget', { sessionId });
    else await this.carrier.detach();
  }

  close(reason: TargetGoneError): void {
    if (this.#closed) return;
    this.#closed = reason;
    for (const child of this.#children) child.close(reason);
    if (this.#parent) this.#parent.#children.delete(this);
    this.carrier.sessions.delete(this.sessionId);
    this.#failPending(reason);
    this.emit('closed', reason);
    this.removeListeners();
  }

  #failPending(reason: TargetGoneError): void {
    for (const fail of this.#pending) fail(reason);
  }
}
