import type { Params as BidiParams, Method, Result } from '../../../../shared/protocol/index.ts';
import type { CdpConnectionOptions } from '../../../../shared/wire/cdp.ts';
import type { Browser } from '../../../browser/browser.ts';
import type { Session } from '../../../session/session.ts';
import type { ModuleContext } from '../../module.ts';
import { LinkSessions } from '../link-sessions.ts';
import type { Command } from './params.ts';
import { type Listed, TargetList } from './targets/target-list.ts';

/** Marks the handle of a stream that belongs to the link session behind a page's. */
export const LINK_STREAM = 'link:';

/** The CDP session that a command came by. */
export interface Sender {
  readonly listed: Listed;
  emit(method: string, params: object): void;
}

/** One client of the CDP endpoint, as the model sees it: its session, what it is shown, and its ways to Chrome. */
export class Client {
  readonly context: ModuleContext;
  readonly browser: Browser;
  readonly session: Session;
  readonly options: CdpConnectionOptions;
  /** For listeners, which end with the client. */
  readonly lifetime = new DisposableStack();
  readonly targets: TargetList;
  readonly overLink: LinkSessions;
  /** The session that last sent the browser a command over the link, and so gets the browser's events. */
  #linkUser: Sender | undefined;

  /** `find` gives one of its CDP sessions by id. */
  constructor(
    context: ModuleContext,
    session: Session,
    options: CdpConnectionOptions,
    find: (id: string) => Sender | undefined,
  ) {
    const { browser } = context;
    this.context = context;
    this.browser = browser;
    this.session = session;
    this.options = options;
    this.targets = new TargetList(browser, this.lifetime);
    this.overLink = new LinkSessions(browser.link, browser.policy, ({ method, params }, id) => {
      // The link's own sessions and targets are not the client's to know.
      if (method.startsWith('Target.')) return;
      if (id === undefined) return this.#linkUser?.emit(method, params);
      const stream = method === 'Tracing.tracingComplete' && Reflect.get(params, 'stream');
      find(id)?.emit(method, stream ? { ...params, stream: LINK_STREAM + stream } : params);
    });
  }

  /** Runs a BiDi command in the client's session. */
  bidi<M extends Method>(method: M, params: BidiParams<M>): Promise<Result<M>> {
    const { session } = this;
    const caller = { session, route: { channel: {}, own: true }, signal: session.signal };
    return this.context.execute(method, params, caller) as Promise<Result<M>>;
  }

  async sendToBrowser(from: Sender, command: Command): Promise<object> {
    const { policy } = this.browser;
    // What can be refused without asking Chrome raises no dialog for the link.
    await policy.checkCdp(command, { reach: 'browser' });
    const { sendRaw } = (await this.overLink.browser(command.method)).until(this.session.signal);
    await policy.checkCdp(command, { reach: 'browser', ask: sendRaw });
    this.#linkUser = from;
    return sendRaw(command.method, command.params) as Promise<object>;
  }
}
