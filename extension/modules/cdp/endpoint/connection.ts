import { BidiError } from '../../../../shared/errors.ts';
import type { Params as BidiParams, Method, Result } from '../../../../shared/protocol/index.ts';
import { type CdpConnectionOptions, type CdpReplyTo, cdpErrorMessage } from '../../../../shared/wire/cdp.ts';
import type { Browser } from '../../../browser/browser.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import type { Session } from '../../../session/session.ts';
import type { ModuleContext } from '../../module.ts';
import { toClientError } from '../../run-command.ts';
import { LinkSessions } from '../link-sessions.ts';
import { dispatch } from './dispatch.ts';
import { BrowserContexts } from './domains/browser-contexts.ts';
import { Downloads } from './domains/downloads.ts';
import { Permissions } from './domains/permissions.ts';
import type { Params } from './params.ts';
import { ClientSession } from './sessions/client-session.ts';
import { ShownTabs } from './targets/shown-tabs.ts';
import { type Listed, TargetList } from './targets/target-list.ts';

interface Message extends CdpReplyTo {
  method: string;
  params?: Params | null;
}

/** One client of the CDP endpoint: the targets that it is shown, and its sessions to them. */
export class Connection {
  readonly context: ModuleContext;
  readonly browser: Browser;
  readonly session: Session;
  readonly options: CdpConnectionOptions;
  readonly send: (event: string) => void;
  /** For listeners, which end with the connection. */
  readonly lifetime = new DisposableStack();
  /** By id. That of the socket itself is `undefined`. */
  readonly sessions = new Map<string | undefined, ClientSession>();
  readonly targets: TargetList;
  readonly tabs: ShownTabs;
  readonly contexts: BrowserContexts;
  readonly downloads: Downloads;
  readonly permissions: Permissions;
  readonly overLink: LinkSessions;
  /** The session that last sent the browser a command over the link, and so gets the browser's events. */
  linkUser: ClientSession | undefined;

  constructor(
    context: ModuleContext,
    session: Session,
    options: CdpConnectionOptions,
    send: (event: string) => void,
  ) {
    const { browser } = context;
    const page = options.page === undefined ? undefined : browser.tab(options.page);
    this.context = context;
    this.browser = browser;
    this.session = session;
    this.options = options;
    this.send = send;
    session.cdpConnections++;
    this.targets = new TargetList(browser, this.lifetime);
    this.tabs = new ShownTabs(this);
    this.contexts = new BrowserContexts(this);
    this.downloads = new Downloads(this);
    this.permissions = new Permissions(this);
    this.overLink = new LinkSessions(browser.link, browser.policy, ({ method, params }, id) => {
      // The link's own sessions and targets are not the client's to know.
      if (!method.startsWith('Target.'))
        (id === undefined ? this.linkUser : this.sessions.get(id))?.emit(method, params);
    });
    this.targets.on('removed', (listed) => this.#detachFrom(listed));
    let { restricted } = browser.scope;
    this.lifetime.defer(
      browser.scope.on('changed', () => {
        if (browser.scope.restricted && !restricted) this.#scopeRestricted();
        restricted = browser.scope.restricted;
      }),
    );
    new ClientSession(this, page ? this.targets.addTab(page) : this.targets.browser, undefined);
  }

  /** Runs a BiDi command in the connection's session. */
  bidi<M extends Method>(method: M, params: BidiParams<M>): Promise<Result<M>> {
    const { session } = this;
    const caller = { session, route: { channel: {}, own: true }, signal: session.signal };
    return this.context.execute(method, params, caller) as Promise<Result<M>>;
  }

  /** What a command has to tell Chrome, it tells before this returns, so that commands keep their order. */
  async answer(message: Message, reply: (json: string) => void): Promise<void> {
    const { id, method } = message;
    const sessionId = message.sessionId || undefined;
    const from = this.sessions.get(sessionId);
    try {
      if (!from) throw new BidiError('invalid session id', 'Session with given id not found.');
      const result = (await dispatch(from, { method, params: message.params ?? {} })) ?? {};
      reply(from.serialize({ id, result, sessionId }));
    } catch (error) {
      reply(cdpErrorMessage({ id, sessionId }, toClientError(error)));
    }
    from?.target?.answered(method);
  }

  async close(): Promise<void> {
    this.lifetime.dispose();
    await Promise.all([this.sessions.get(undefined)?.close(), this.overLink.detach('The client has gone')]);
    this.session.cdpConnections--;
    if (!this.session.signal.aborted) await this.browser.reconcile().catch(ignoreGone);
  }

  #detachFrom(listed: Listed): void {
    for (const session of [...this.sessions.values()]) if (session.listed === listed) void session.detach();
  }

  /** What it began before may reach other tabs. */
  #scopeRestricted(): void {
    void this.overLink.detach('The user has limited Tabwire to shared tabs');
    for (const { target } of this.sessions.values()) target?.stopTracing();
  }
}
