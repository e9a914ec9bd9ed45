import type { Protocol } from 'devtools-protocol';
import { deferred, ignore, unlessAborted, within } from '../../../../../shared/async.ts';
import { ERROR_PAGE } from '../../../../browser/navigation/detours.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import type { Target } from '../../../../browser/targets/target.ts';
import { ignoreGone, isGone, TargetGoneError } from '../../../../cdp/errors.ts';
import { harmless } from '../../../../log.ts';
import { untilDrawn } from '../../../input/first-paint.ts';
import { cdpNetworkClients } from '../../../network/cdp-clients.ts';
import { needsOwnSession } from '../../link-sessions.ts';
import { type CdpEvent, SharedTarget } from '../../shared-target.ts';
import { domainOf } from '../../states.ts';
import { type Client, LINK_STREAM, type Sender } from '../client.ts';
import type { Command } from '../params.ts';
import { modelTargetOf } from '../targets/target-list.ts';
import { Additions } from './additions.ts';
import { DetourFilter } from './detour-filter.ts';
import { EventOrder } from './event-order.ts';
import { assistScript, putsInUse, runsScript, waitsForUse } from './guest.ts';
import { HeldInput } from './held-input.ts';
import { History } from './history.ts';
import { KnownFrames } from './known-frames.ts';
import { navigateInModel, stagesOfRestored } from './navigation.ts';
import { NetworkClient } from './network-client.ts';
import { Subscriptions } from './subscriptions.ts';

/** Chrome detaches us before it says whether the tab has closed, and clients must hear of that before any error. */
const FATE_MS = 1000;

const refusedLate = harmless('A setting that was put off, or sent again, has no command to fail');

/** The CDP session that it serves. */
interface Owner extends Sender {
  readonly id: string | undefined;
  readonly connection: Client;
  readonly closed: boolean;
}

/** A client's session to a page, frame or worker. It stands on the model's session, which all clients share. */
export class TargetSession {
  readonly order = new EventOrder((event) => this.#deliver(event));
  readonly #owner: Owner;
  readonly #tab: Tab;
  readonly #network: NetworkClient;
  readonly #additions = new Additions((command) => this.#sendShared(command));
  readonly #subscriptions = new Subscriptions();
  readonly #detours = new DetourFilter();
  readonly #frames = new KnownFrames();
  readonly #input = new HeldInput();
  readonly #listeners = new DisposableStack();
  /** What waits for the tab to be in use, by method. */
  readonly #putOff = new Map<string, Command>();
  /** The last attachment. A page's may be over, with another to come. */
  #shared: SharedTarget | undefined;
  #stopListening: (() => void) | undefined;
  #attaching: Promise<unknown> | undefined;
  /** Resolves when the page is attached again, or the session is over. */
  #fate = deferred();
  #firstTree: 'unasked' | 'asked' | 'given' = 'unasked';
  #inUse: boolean;

  constructor(owner: Owner, tab: Tab) {
    const { browser, session, context } = owner.connection;
    this.#owner = owner;
    this.#tab = tab;
    this.#inUse = session.uses(tab);
    this.#network = new NetworkClient(
      tab,
      () => this.#shared?.target,
      (method, params) => owner.emit(method, params),
    );
    cdpNetworkClients.of(session).add(this.#network);
    this.#listeners.defer(context.sessions.events.on('changed', () => session.uses(tab) && this.#beginUse()));
    if (owner.listed.type === 'page')
      this.#listeners.defer(
        browser.on(
          'targetAttached',
          (target) => target.kind === 'page' && target.tab === tab && this.#moveTo(target),
        ),
      );
    const target = modelTargetOf(owner.listed);
    if (target) this.#listenTo(target);
  }

  async send(command: Command): Promise<object> {
    const { method, params } = command;
    const { connection, listed } = this.#owner;
    const tab = this.#tab;
    if (!connection.options.all || putsInUse(method)) connection.session.use(tab);
    if (method === 'Page.getFrameTree' && this.#firstTree === 'unasked') {
      this.#firstTree = 'asked';
      this.order.hold();
    }
    try {
      const navigated =
        method === 'Page.navigate' && (await navigateInModel(connection.session, tab, listed.id, params));
      if (navigated) return navigated;
      if (this.#attaching || (listed.type === 'page' && (tab.sleep || !tab.attachment.target)))
        await this.#attached();
      const answer = this.#run(this.#withChromesIds(command));
      return await (this.#inUse || !runsScript(method)
        ? answer
        : assistScript(tab, answer, () => connection.session.use(tab)));
    } catch (error) {
      if (isGone(error) && !tab.attachment.target) await within(FATE_MS, this.#fate.promise, ignore);
      throw error;
    }
  }

  /** The answer to this command is on its way to the client. */
  answered(method: string): void {
    if (method !== 'Page.getFrameTree' || this.#firstTree !== 'asked') return;
    this.#firstTree = 'given';
    this.order.release();
  }

  /** A trace covers processes that other tabs share. */
  stopTracing(): void {
    if (!this.#shared?.state.heldBy(this).some(({ method }) => method === 'Tracing.start')) return;
    this.#sendShared({ method: 'Tracing.end', params: {} }).catch(ignoreGone);
    this.#subscriptions.note({ method: 'Tracing.disable', params: {} });
  }

  async close(): Promise<void> {
    const { connection, id = '' } = this.#owner;
    const shared = this.#shared;
    this.#listeners.dispose();
    this.#stopListening?.();
    this.#fate.resolve();
    cdpNetworkClients.of(connection.session).delete(this.#network);
    await Promise.all([
      shared && !shared.target.cdp.closed && this.#input.release(shared.target),
      this.#network.release(),
      shared?.state.release(this),
      connection.overLink.detachBehind(id),
    ]);
    if (!this.#tab.closed && !shared?.target.cdp.closed) this.#reconcile();
  }

  /** Commands line up behind one attempt, and so keep their order. */
  #attached(): Promise<unknown> {
    const { session } = this.#owner.connection;
    this.#attaching ??= this.#tab.attachment.require(session.signalFor(this.#tab)).finally(() => {
      this.#attaching = undefined;
    });
    return this.#attaching;
  }

  #withChromesIds(command: Command): Command {
    const { id, top } = this.#tab;
    return command.params.frameId === id
      ? { ...command, params: { ...command.params, frameId: top.cdpId } }
      : command;
  }

  async #run(command: Command): Promise<object> {
    const { method } = command;
    const { target } = this.#current();
    if (!this.#inUse && waitsForUse(method)) {
      this.#putOff.delete(method);
      this.#putOff.set(method, command);
      return {};
    }
    if (this.#network.configure(command)) {
      this.#subscriptions.note(command);
      this.#reconcile();
      return target.reconcile().then(() => ({}));
    }
    if (method.startsWith('Fetch.')) return this.#network.answer(command, target);
    if (this.#goesOverLink(command) && target.cdp.carrier.kind === 'debugger')
      return this.#sendOverLink(command, target);
    for (const domain of this.#subscriptions.note(command)) this.#replay(domain);
    const drawn = method.startsWith('Input.') && this.#untilDrawn(method, target);
    if (drawn) await drawn;
    const result = await (this.#input.answer(command, target) ??
      this.#additions.answer(command) ??
      this.#sendShared(command));
    if (method === 'Page.getFrameTree' && this.#firstTree === 'asked') {
      const { frameTree } = result as Protocol.Page.GetFrameTreeResponse;
      this.order.catchUpWith(frameTree);
      this.#frames.noteTree(frameTree);
    }
    return result;
  }

  #untilDrawn(method: string, target: Target): Promise<void> | undefined {
    const { session } = this.#owner.connection;
    const drawn =
      session.settings.launched || method.startsWith('Input.set') ? undefined : untilDrawn(target);
    return drawn && unlessAborted(session.signalFor(this.#tab), drawn);
  }

  #current(): SharedTarget {
    if (!this.#shared || this.#owner.closed) throw new TargetGoneError('The session has been detached');
    return this.#shared;
  }

  async #sendShared(command: Command): Promise<object> {
    if (!this.#shared) throw new TargetGoneError('The session has been detached');
    return this.#shared.state.send(this, command);
  }

  /**
   * An extension's trace has only the renderer's events, and so no screenshots, which Lighthouse needs for its score.
   * Seen in Chrome 156; test: e2e/cdp/link.test.ts, "a trace has".
   */
  #goesOverLink(command: Command): boolean {
    const { method, params } = command;
    if (method.startsWith('Tracing.')) return this.#owner.connection.browser.link.available;
    return (
      needsOwnSession(command) || (method.startsWith('IO.') && String(params.handle).startsWith(LINK_STREAM))
    );
  }

  async #sendOverLink({ method, params }: Command, target: Target): Promise<object> {
    const { connection, id = '' } = this.#owner;
    // What was never on needs no link to be off.
    if (method.endsWith('.disable') && !connection.overLink.isBehind(id)) return {};
    // Lighthouse enables it only to learn the names of animations, and would drop a dozen audits for a refusal.
    // Seen in Chrome 156; test: e2e/cdp/endpoint.test.ts, "bad messages get".
    if (method === 'Animation.enable' && !connection.browser.link.available) return {};
    const own = await connection.overLink.behind(id, target.info.targetId, method);
    const given = method.startsWith('IO.')
      ? { ...params, handle: String(params.handle).slice(LINK_STREAM.length) }
      : params;
    return own.until(connection.session.signalFor(this.#tab)).sendRaw(method, given) as Promise<object>;
  }

  #reconcile(): void {
    this.#owner.connection.browser.reconcile([this.#tab]).catch(ignoreGone);
  }

  /** What Chrome would report to a session of the client's own that had just enabled the domain. */
  #replay(domain: string): void {
    const shared = this.#current();
    for (const event of [...shared.catchUp(`${domain}.enable`), ...History.of(shared.target, domain)])
      this.#receive(event);
  }

  #beginUse(): void {
    if (this.#inUse) return;
    this.#inUse = true;
    for (const command of this.#putOff.values()) this.#sendShared(command).catch(refusedLate);
    this.#putOff.clear();
    // A dialog that is open was kept from the client.
    if (this.#shared && !this.#owner.closed) this.#replay('Page');
  }

  #listenTo(target: Target): void {
    this.#stopListening?.();
    this.#shared = SharedTarget.of(target);
    this.#stopListening = target.cdp.on('event', (event) => {
      const shown = this.#detours.filter(event);
      if (shown) this.#receive(shown);
    });
  }

  #receive(event: CdpEvent): void {
    const { method, params } = event;
    if (!this.#subscriptions.hears(method)) return;
    if (method === 'Runtime.bindingCalled' && !this.#additions.hasBinding(Reflect.get(params, 'name')))
      return;
    if (!this.#inUse && /^Page\.(javascriptDialog|fileChooser)/.test(method)) return;
    this.order.push(event);
    if (method === 'Page.frameNavigated') for (const stage of stagesOfRestored(event)) this.#receive(stage);
  }

  #deliver(event: CdpEvent): void {
    if (domainOf(event.method) === 'Page') this.#frames.note(event);
    this.#owner.emit(event.method, event.params);
  }

  /** Clients take a detach for the end of the page, so the session goes on, with all that it has set. */
  #moveTo(target: Target): void {
    const old = this.#shared;
    this.#receive({ method: 'Runtime.executionContextsCleared', params: {} });
    this.#listenTo(target);
    this.order.hold();
    for (const { method, params } of old?.state.heldBy(this) ?? [])
      this.#sendShared({ method, params: { ...params } }).catch(refusedLate);
    this.#additions.addAgain();
    this.#fate.resolve();
    this.#fate = deferred();
    // Later, behind the model's own first commands.
    Promise.resolve()
      .then(() => target.cdp.send('Page.getFrameTree'))
      .then(({ frameTree }) => this.#tellMissed(frameTree), ignoreGone)
      .finally(() => this.order.release());
  }

  #tellMissed(tree: Protocol.Page.FrameTree): void {
    this.order.catchUpWith(tree);
    if (this.#owner.closed || !this.#subscriptions.hears('Page.frameNavigated')) return;
    // The model is taking the tab off a page that is closed to extensions, and the real destination follows.
    if (tree.frame.unreachableUrl === ERROR_PAGE) return;
    const missed = this.#frames.hasMissed(tree);
    for (const event of this.#frames.changesTo(tree))
      if (this.#subscriptions.hears(event.method)) this.#deliver(event);
    if (!missed) return;
    this.#additions.runLate();
    const { navigations } = this.#tab.top;
    if (
      navigations.current?.has('load') &&
      !this.order.holds(({ method }) => method === 'Page.loadEventFired')
    ) {
      for (const method of ['Page.domContentEventFired', 'Page.loadEventFired'])
        this.#receive({ method, params: { timestamp: 0 } });
    }
  }
}
