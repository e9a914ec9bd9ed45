import { Emitter } from '../../shared/emitter.ts';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { CdpMessage } from '../../shared/wire/calls.ts';
import { harmless } from '../system/errors.ts';
import type { CdpConnection } from './cdp.ts';
import { actsOnDefaultProfile, type OwnProfile } from './own-profile.ts';

/** Gives the connection to one browser, or throws the cause and the mend. */
export type Connect = () => Promise<CdpConnection>;

/** A browser-level CDP session. Detaching it undoes all that was set through it. */
export interface BrowserSession {
  cdp: CdpConnection;
  id: string;
}

/** Who has set something through the link. What it set is undone when it ends. */
export interface Owner {
  readonly ended: AbortSignal;
}

export const HOW_TO_LINK =
  'Turn on remote debugging at chrome://inspect/#remote-debugging and run "tabwire serve --link", or use "tabwire serve --launch".';

export async function attachToBrowser(cdp: CdpConnection): Promise<BrowserSession> {
  return { cdp, id: (await cdp.send('Target.attachToBrowserTarget')).sessionId };
}

export async function detach({ cdp, id }: BrowserSession): Promise<void> {
  await cdp
    .send('Target.detachFromTarget', { sessionId: id })
    .catch(harmless('The session has gone with its connection'));
}

/**
 * One extension's share of a browser's connection. It has a CDP session of its own, so that two profiles do not
 * see each other's events, and so that its auto-attach and held popups go when the extension does.
 */
export class Link extends Emitter<{ event: CdpMessage; changed: undefined }> {
  readonly profile: OwnProfile;
  readonly #connect: Connect | undefined;
  #opening: Promise<BrowserSession> | undefined;
  #session: BrowserSession | undefined;
  #stopListening: (() => void)[] = [];
  #connection: CdpConnection | undefined;
  #disposed = false;

  constructor(connect: Connect | undefined, profile: OwnProfile) {
    super();
    this.profile = profile;
    this.#connect = connect;
  }

  get available(): boolean {
    return this.#connect !== undefined;
  }

  /** Undefined while there is no connection. */
  get session(): BrowserSession | undefined {
    return this.#session;
  }

  /** The last connection, which outlasts `dispose` for undoing what does not go with a session. */
  get connection(): CdpConnection | undefined {
    return this.#connection;
  }

  async open(purpose: string): Promise<BrowserSession> {
    try {
      this.#opening ??= this.#attach().catch((error) => {
        this.#opening = undefined;
        throw error;
      });
      return await this.#opening;
    } catch (error) {
      throw new BidiError('unsupported operation', `${purpose} needs the browser link. ${messageOf(error)}`);
    }
  }

  /** Never connects: a message that undoes something must not raise a dialog. */
  forward(message: CdpMessage): Promise<object> {
    if (!this.#session) throw new BidiError('unsupported operation', 'The browser link is not connected');
    const { cdp, id } = this.#session;
    const send = (): Promise<object> => cdp.forward({ ...message, sessionId: message.sessionId ?? id });
    return actsOnDefaultProfile(message) ? this.profile.asDefault(cdp, send) : send();
  }

  async dispose(): Promise<void> {
    const session = this.#session;
    this.#disposed = true;
    this.#drop();
    this.removeListeners();
    if (session) await detach(session);
  }

  async #attach(): Promise<BrowserSession> {
    if (!this.#connect) throw new Error(HOW_TO_LINK);
    const session = await attachToBrowser(await this.#connect());
    if (this.#disposed) {
      await detach(session);
      throw new Error('The extension has disconnected.');
    }
    const { cdp, id } = session;
    this.#session = session;
    this.#connection = cdp;
    this.#stopListening = [
      cdp.on('event', (event) => {
        if (!cdp.isWithin(event.sessionId, id)) return;
        this.emit('event', event.sessionId === id ? { ...event, sessionId: undefined } : event);
      }),
      cdp.on('closed', () => this.#drop()),
    ];
    this.emit('changed', undefined);
    return session;
  }

  #drop(): void {
    for (const stop of this.#stopListening.splice(0)) stop();
    this.#session = undefined;
    this.#opening = undefined;
    this.emit('changed', undefined);
  }
}
