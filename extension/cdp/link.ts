import { Emitter } from '../../shared/emitter.ts';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { CdpMessage, ExtensionCalls, RelayCalls } from '../../shared/wire/calls.ts';
import type { Peer } from '../../shared/wire/peer.ts';
import { ignoreGone, TargetGoneError, toCdpError } from './errors.ts';
import { CdpSession } from './session.ts';

export type Relay = Peer<ExtensionCalls, RelayCalls>;

/** Browser-level CDP, by way of the relay. */
export class Link extends Emitter<{ connected: CdpSession }> {
  readonly #relay: Relay;
  readonly #attaching: string[] = [];
  #available = false;
  #root: CdpSession | undefined;

  constructor(relay: Relay) {
    super();
    this.#relay = relay;
  }

  /** Whether the relay has a link or may ask the user for one. */
  get available(): boolean {
    return this.#available;
  }

  /** The browser's session, if the link is connected now. */
  get root(): CdpSession | undefined {
    return this.#root;
  }

  /** Connects on first need. Without a link it throws `unsupported operation`, naming `purpose` and the mend. */
  async open(purpose: string): Promise<CdpSession> {
    if (!this.#root) await this.#relay.call('link.open', { purpose });
    if (!this.#root) throw new TargetGoneError('The browser link was lost');
    return this.#root;
  }

  /** A session to a target that `chrome.debugger` may not reach. */
  async attach(targetId: string, purpose: string): Promise<CdpSession> {
    const root = await this.open(purpose);
    this.#attaching.push(targetId);
    try {
      const { sessionId } = await root.send('Target.attachToTarget', { targetId, flatten: true });
      return root.child(sessionId);
    } finally {
      this.#attaching.splice(this.#attaching.indexOf(targetId), 1);
    }
  }

  /**
   * Resolves once all that Chrome has sent over the link so far is here. The `chrome.*` events overtake it.
   * Seen in Chrome 156; test: e2e/link-tabs.test.ts, "what a popup says as it closes arrives".
   */
  async caughtUp(): Promise<void> {
    await this.#root?.send('Browser.getVersion').catch(ignoreGone);
  }

  isAttaching(targetId: string): boolean {
    return this.#attaching.includes(targetId);
  }

  update({ available, connected }: { available: boolean; connected: boolean }): void {
    this.#available = available;
    if (connected === (this.#root !== undefined)) return;
    const lost = this.#root;
    this.#root = connected ? this.#createRoot() : undefined;
    lost?.close(new TargetGoneError('The browser link was lost'));
    if (this.#root) this.emit('connected', this.#root);
  }

  receive({ method, params, sessionId }: CdpMessage): void {
    this.#root?.carrier.sessions.get(sessionId)?.receive(method, params);
  }

  #createRoot(): CdpSession {
    return new CdpSession({
      kind: 'link',
      sessions: new Map(),
      send: (method, params, sessionId) =>
        this.#relay.call('link.send', { method, params, sessionId }).catch((error: unknown) => {
          // Any other code than CDP's own says that the link or the relay has gone.
          if (error instanceof BidiError && error.code !== 'unknown error')
            throw new TargetGoneError(error.message);
          throw toCdpError(messageOf(error), method);
        }),
      detach: () => Promise.reject(new Error('Only the relay closes the link')),
    });
  }
}
