import { deferred, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { BidiError } from '../../shared/errors.ts';
import type { RelayMethod } from '../../shared/protocol/index.ts';
import { formatLogEntry } from '../../shared/wire/log.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';
import { RecordKind, type WireRecord } from '../../shared/wire/records.ts';
import { InstalledExtensions } from '../extensions/installed.ts';
import { reachesHome } from '../home/guard.ts';
import type { CdpConnection } from '../link/cdp.ts';
import { Link, type Owner } from '../link/link.ts';
import { OwnProfile } from '../link/own-profile.ts';
import { say, verbose } from '../system/log.ts';
import { Certificates } from './certificates.ts';
import { deliverDownload } from './download-copies.ts';
import { Downloads } from './downloads.ts';
import { SILENCE_SECONDS, watchHeartbeat } from './heartbeat.ts';
import type { ExtensionPeer } from './pairing.ts';
import { Recordings } from './recordings.ts';
import { UserContexts } from './user-contexts.ts';

/** A session, as its browser sees it: where the extension's messages for it go. */
export interface AttachedSession {
  broadcast(event: string): void;
  /** An event that the relay itself has subscribed to. */
  receiveOwnEvent(event: string): void;
  run(method: RelayMethod, params: unknown): Promise<object>;
  end(reason: string): Promise<void>;
}

export interface BrowserOptions {
  launched: boolean;
  link: ((browser: BrowserDescription) => Promise<CdpConnection>) | undefined;
}

/** One profile of one Chrome, for as long as its extension stays connected. */
export class Browser {
  readonly peer: ExtensionPeer;
  readonly description: BrowserDescription;
  readonly launched: boolean;
  readonly link: Link;
  readonly userContexts: UserContexts;
  readonly downloads: Downloads;
  readonly certificates: Certificates;
  readonly extensions: InstalledExtensions;
  readonly sessions = new Map<string, AttachedSession>();
  /** Where the events of each connection to the CDP endpoint go. */
  readonly cdpClients = new Map<string, (event: string) => void>();
  readonly #gone = deferred();
  /** Who waits for the response with each ticket. */
  readonly #tickets = new Map<string, (json: string) => void>();
  #lastTicket = 0;

  static async connect(peer: ExtensionPeer, options: BrowserOptions): Promise<Browser> {
    try {
      const description = await within(DEADLINES.extensionAnswer, peer.call('browser.describe', {}), () => {
        throw new Error('The extension does not answer. Reload it at chrome://extensions.');
      });
      const browser = new Browser(peer, description, options);
      if (options.launched && options.link) await browser.link.open('A launched Chrome');
      else await browser.#announceLink();
      return browser;
    } catch (error) {
      peer.close(new BidiError('unknown error', 'The extension failed to start'));
      throw error;
    }
  }

  private constructor(
    peer: ExtensionPeer,
    description: BrowserDescription,
    { launched, link }: BrowserOptions,
  ) {
    this.peer = peer;
    this.description = description;
    this.launched = launched;
    const profile = new OwnProfile(description.workerTarget, () => peer.call('browser.raise', {}));
    this.link = new Link(link && (() => link(description)), profile);
    this.link.on('event', (event) => peer.notify('link.event', event));
    this.link.on('changed', () => this.#announceLink().catch(peer.unlessClosed));
    this.userContexts = new UserContexts(this.link, peer);
    this.downloads = new Downloads(this.link, this.userContexts);
    this.certificates = new Certificates(this.link, this.userContexts);
    this.extensions = new InstalledExtensions(this.link, description.extensionId);
    this.#serve();
    peer.on('record', (record) => this.#route(record));
    const stopWatching = watchHeartbeat(
      () => peer.call('browser.ping', {}),
      () => peer.close(new BidiError('unknown error', `Chrome has not answered for ${SILENCE_SECONDS} s`)),
    );
    peer.on('closed', ({ message }) => {
      stopWatching();
      for (const session of this.sessions.values()) void session.end(message);
      void this.link.dispose();
      this.#gone.resolve();
    });
  }

  /** Resolves when the extension has disconnected. */
  get gone(): Promise<void> {
    return this.#gone.promise;
  }

  /** Undoes what a session set through the link. */
  async release(session: Owner): Promise<void> {
    const parts = [this.userContexts, this.downloads, this.certificates, this.extensions];
    await Promise.allSettled(parts.map((part) => part.release(session)));
  }

  /** Sends a command's text to the extension, and returns its ticket. `sender` is a session or CDP connection. */
  submit(kind: RecordKind, sender: string, json: string, onResponse: (json: string) => void): string {
    const ticket = String(++this.#lastTicket);
    this.#tickets.set(ticket, onResponse);
    this.peer.post({ kind, key: `${ticket}:${sender}`, json });
    return ticket;
  }

  abandon(ticket: string): void {
    this.#tickets.delete(ticket);
  }

  #route({ kind, key, json }: WireRecord): void {
    if (kind === RecordKind.response) {
      const onResponse = this.#tickets.get(key);
      this.#tickets.delete(key);
      onResponse?.(json);
    } else if (kind === RecordKind.event) this.sessions.get(key)?.broadcast(json);
    else if (kind === RecordKind.cdpEvent) this.cdpClients.get(key)?.(json);
    else if (kind === RecordKind.ownEvent) this.sessions.get(key)?.receiveOwnEvent(json);
  }

  #announceLink(): Promise<void> {
    return this.peer.call('link.changed', {
      available: this.link.available,
      connected: Boolean(this.link.session),
    });
  }

  #serve(): void {
    this.peer.serve({
      'log.entry': (entry) => {
        if (verbose || entry.level === 'error') say(formatLogEntry(entry));
      },
      'profile.changed': (change) => void Object.assign(this.description, change),
      'session.end': ({ session, reason }) => void this.sessions.get(session)?.end(reason),
      'session.command': ({ session, method, params }) => {
        const found = this.sessions.get(session);
        if (!found) throw new BidiError('invalid session id', 'The session has ended');
        return found.run(method, params);
      },
      'path.reachesHome': ({ paths, use }) => reachesHome(paths, use),
      'link.open': async ({ purpose }) => void (await this.link.open(purpose)),
      'link.send': (message) => this.link.forward(message),
      ...new Recordings().calls,
      'download.deliver': deliverDownload,
    });
  }
}
