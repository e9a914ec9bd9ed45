import type { CdpConnectionOptions } from '../../../../shared/wire/cdp.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import type { Session } from '../../../session/session.ts';
import type { ModuleContext } from '../../module.ts';
import { Client } from './client.ts';
import { BrowserContexts } from './domains/browser-contexts.ts';
import { Downloads } from './domains/downloads.ts';
import { Permissions } from './domains/permissions.ts';
import { ClientSession } from './sessions/client-session.ts';
import { ShownTabs } from './targets/shown-tabs.ts';
import type { Listed } from './targets/target-list.ts';

/** A client with all that it owns: its CDP sessions, browser contexts, download rules and permissions. */
export class Connection extends Client {
  readonly send: (event: string) => void;
  /** By id. That of the socket itself is `undefined`. */
  readonly sessions = new Map<string | undefined, ClientSession>();
  readonly tabs = new ShownTabs(this);
  readonly contexts = new BrowserContexts(this);
  readonly downloads = new Downloads(this, this.contexts);
  readonly permissions = new Permissions(this, this.contexts);

  constructor(
    context: ModuleContext,
    session: Session,
    options: CdpConnectionOptions,
    send: (event: string) => void,
  ) {
    const { browser } = context;
    const page = options.page === undefined ? undefined : browser.tab(options.page);
    super(context, session, options, (id) => this.sessions.get(id));
    this.send = send;
    session.cdpConnections++;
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
