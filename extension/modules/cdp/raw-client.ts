import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import { cdpEventSpellings } from '../../../shared/protocol/legacy.ts';
import type { Browser } from '../../browser/browser.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { navigate, preparePageNavigate } from '../../browser/navigation/navigate.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Target } from '../../browser/targets/target.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { CdpRoute } from '../../policy/policy.ts';
import type { Session } from '../../session/session.ts';
import { LinkSessions, needsOwnSession } from './link-sessions.ts';
import { SharedSession } from './shared-session.ts';
import { type CdpEvent, type SharedTarget, sessionIdOf } from './shared-target.ts';
import type { CdpCommand } from './states.ts';

/** Chrome answers these on a tab's session too, but not when that is an extension's. */
const FOR_THE_BROWSER = /^(Browser|SystemInfo|Target)\./;

/** The raw CDP of one BiDi session. */
export class RawClient {
  readonly #browser: Browser;
  readonly #session: Session;
  readonly #sharedTarget: (target: Target) => SharedTarget;
  readonly #shared = new Map<string, SharedSession>();
  readonly #overLink: LinkSessions;

  constructor(browser: Browser, session: Session, sharedTarget: (target: Target) => SharedTarget) {
    this.#browser = browser;
    this.#session = session;
    this.#sharedTarget = sharedTarget;
    this.#overLink = new LinkSessions(browser.link, browser.policy, (event, id, targetId = '') => {
      if (browser.scope.restricted) return;
      this.#emit(event, id, browser.tabByTargetId(targetId) ?? browser.frames.get(targetId)?.tab);
    });
    session.onEnd(() => this.#release('The session has ended'));
  }

  async send(command: CdpCommand, id: string | undefined): Promise<object> {
    if (id === undefined) return this.#sendToBrowser(command);
    const own = this.#overLink.find(id);
    if (own) return this.#sendOverLink(own, command);
    return this.#sendShared(this.#find(id), command);
  }

  /** Passes on an event of one of the model's targets. */
  forward(shared: SharedTarget, event: CdpEvent): void {
    const { target } = shared;
    const main = sessionIdOf(target);
    this.#emit(event, main, target.tab);
    for (const raw of this.#shared.values()) {
      if (raw.id !== main && raw.hears(shared, event.method)) this.#emit(event, raw.id, target.tab);
    }
  }

  /** Drops the sessions whose frame or worker has gone, and carries the others over a re-attach. */
  targetAttached(shared: SharedTarget): void {
    const { kind, tab } = shared.target;
    for (const raw of this.#shared.values()) {
      if (raw.gone) void this.#detach(raw.id);
      else if (kind === 'page' && raw.subject === tab.top) raw.moveTo(shared);
    }
  }

  /** What it began before may reach other tabs, so the client has to start again. */
  scopeRestricted(): void {
    void this.#release('The user has limited Tabwire to shared tabs');
  }

  async #release(reason: string): Promise<void> {
    await Promise.all([
      this.#overLink.detach(reason),
      ...[...this.#shared.keys()].map((id) => this.#detach(id)),
    ]);
  }

  #emit({ method: event, params }: CdpEvent, id: string | undefined, tab: Tab | undefined): void {
    const session = this.#session;
    for (const spelling of cdpEventSpellings(event)) {
      for (const route of session.subscriptions.routes(spelling.names, tab)) {
        session.deliver(
          route,
          spelling.method,
          spelling.params({ event, params: { ...params }, session: id }),
        );
      }
    }
  }

  /** Only what is in the model, and so in scope. */
  #subject(id: string): Frame | Target | undefined {
    const browser = this.#browser;
    return (
      browser.frames.get(browser.contextIdOf(id)) ??
      browser.tabs.flatMap((tab) => [...tab.targets]).find(({ info }) => info.targetId === id)
    );
  }

  #open(id: string, subject: Frame | Target): SharedSession {
    const raw = new SharedSession(id, subject, (event) => this.#emit(event, id, subject.tab));
    this.#shared.set(id, raw);
    return raw;
  }

  #find(id: string): SharedSession {
    const known = this.#shared.get(id);
    if (known && !known.gone) return known;
    const subject = this.#subject(id);
    if (subject) return this.#open(id, subject);
    throw new BidiError(
      'invalid argument',
      `No CDP session has the id ${JSON.stringify(id)}. Get one from goog:cdp.getSession.`,
    );
  }

  async #detach(id: string): Promise<void> {
    const raw = this.#shared.get(id);
    this.#shared.delete(id);
    await Promise.all([raw?.release(), this.#overLink.detachBehind(id)]);
  }

  async #sendToBrowser(command: CdpCommand): Promise<object> {
    // What can be refused without asking Chrome raises no dialog for the link.
    await this.#browser.policy.checkCdp(command, { reach: 'browser' });
    return this.#sendOverLink(await this.#overLink.browser(command.method), command);
  }

  async #sendOverLink(cdp: CdpSession, command: CdpCommand): Promise<object> {
    const { sendRaw } = cdp.until(this.#session.signal);
    const check = this.#browser.policy.checkCdp(command, { reach: 'browser', ask: sendRaw });
    if (check) await check;
    return sendRaw(command.method, command.params) as Promise<object>;
  }

  /** Resolves with `undefined` if Chrome's own `Page.navigate` is safe for the URL. */
  async #navigate(
    target: Target,
    { url, frameId }: { url?: unknown; frameId?: unknown },
    signal: AbortSignal,
  ): Promise<Protocol.Page.NavigateResponse | undefined> {
    const frame = target.tab.frameByCdpId(String(frameId || target.info.targetId));
    if (!frame) throw new BidiError('unknown error', 'No frame with given id found');
    const href = URL.parse(String(url))?.href;
    if (!href || (await preparePageNavigate(this.#browser, frame, href))) return undefined;
    const navigation = await navigate(this.#browser, frame, href, signal);
    await navigation.reached('committed');
    return { frameId: frame.cdpId, loaderId: navigation.loaderId };
  }

  async #sendShared(raw: SharedSession, command: CdpCommand): Promise<object> {
    const { method, params = {} } = command;
    const { targetId, sessionId } = params as { targetId?: unknown; sessionId?: unknown };
    const { link, scope, policy } = this.#browser;
    if (method === 'Target.detachFromTarget' && !this.#overLink.find(String(sessionId))) {
      const { id, tab } = this.#find(String(sessionId));
      await this.#detach(id);
      this.#emit({ method: 'Target.detachedFromTarget', params: { sessionId: id } }, raw.id, tab);
      return {};
    }
    if (method === 'Target.attachToTarget' && (scope.restricted || !link.available)) {
      const subject = this.#subject(String(targetId));
      if (!subject) throw new BidiError('unknown error', 'No target with given id found');
      return { sessionId: this.#open(crypto.randomUUID(), subject).id };
    }
    const aboutItself =
      method === 'Target.setAutoAttach' || (method === 'Target.getTargetInfo' && targetId === undefined);
    if (!aboutItself && FOR_THE_BROWSER.test(method)) {
      // A context id stops being the target's id when Chrome replaces the tab's contents.
      const named = targetId ?? (method === 'Browser.getWindowForTarget' ? raw.tab.id : undefined);
      const frame = this.#browser.frames.get(String(named));
      return this.#sendToBrowser({
        method,
        params: frame ? { ...params, targetId: frame.parent ? frame.cdpId : frame.tab.targetId } : params,
      });
    }
    const signal = this.#session.signalFor(raw.tab);
    const ask: CdpRoute['ask'] = async (...question) => (await raw.target(signal)).cdp.sendRaw(...question);
    const check = policy.checkCdp(command, { reach: aboutItself ? 'model' : 'tab', ask });
    this.#session.use(raw.tab);
    if (check) await check;
    const target = await raw.target(signal);
    const navigated = method === 'Page.navigate' && (await this.#navigate(target, params, signal));
    if (navigated) return navigated;
    signal.throwIfAborted();
    if (!needsOwnSession(command)) return raw.send(this.#sharedTarget(target), command);
    // What was never on needs no link to be off.
    if (method.endsWith('.disable') && !this.#overLink.isBehind(raw.id)) return {};
    const own = await this.#overLink.behind(raw.id, target.info.targetId, method);
    return own.until(signal).sendRaw(method, params) as Promise<object>;
  }
}
