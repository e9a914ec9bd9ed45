import { sleep } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError, messageOf } from '../../../shared/errors.ts';
import { originOnly } from '../../../shared/wire/log.ts';
import { isForeignFrameRefusal } from '../../cdp/debugger.ts';
import { ignoreGone, TargetGoneError } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { log } from '../../log.ts';
import { Refusal } from '../../policy/policy.ts';
import type { Navigation } from '../navigation/navigation.ts';
import { clearStranded } from '../prompts/stranded-prompt.ts';
import type { Target } from '../targets/target.ts';
import { type Block, blockOf } from './blocks.ts';
import { callChrome, loadedInChrome, type Sleep } from './chrome-tabs.ts';
import { avoidForeignFrame } from './foreign-frame.ts';
import type { Tab } from './tab.ts';

/** Chrome has no event for the end of some blocks, such as another extension's frame going away. */
const RETRY_MS = 250;
const SLOW_RETRY_MS = 2000;

/** A tab's life. */
export type TabState =
  /** Only a command to it wakes it. */
  | { name: 'asleep'; sleep: Sleep }
  /** Awake, and nobody wants it. */
  | { name: 'detached' }
  | { name: 'attaching'; done: Promise<void>; lastBlock: Block | undefined }
  | { name: 'attached'; target: Target; frozen: boolean }
  | { name: 'crashed'; target: Target }
  | { name: 'blocked'; block: Block }
  /** Closed, or out of the scope. */
  | { name: 'closed' };

/** What was under way in a tab when Chrome detached us. */
interface Interruption {
  navigation: Navigation | undefined;
  /** The id of another extension's frame that was the cause. */
  foreignFrame: string | undefined;
}

/** Owns a tab's state, and keeps the tab attached for as long as it is wanted and Chrome allows it. */
export class Attachment {
  readonly #tab: Tab;
  #state: TabState;
  /** The last attach or detach. Chrome takes one at a time. */
  #inChrome: Promise<unknown> = Promise.resolve();
  #waking: Promise<void> | undefined;
  #interruption: Interruption | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** Whatever the tab has loaded by the time we attach is news to clients. */
  #followed: boolean;
  #lastRefusal = '';

  constructor(tab: Tab, sleep: Sleep | undefined, seenFromBirth: boolean) {
    this.#tab = tab;
    this.#state = sleep ? { name: 'asleep', sleep } : { name: 'detached' };
    this.#followed = seenFromBirth;
  }

  get state(): TabState {
    return this.#state;
  }

  /** The tab's page, while it is attached. */
  get target(): Target | undefined {
    return 'target' in this.#state ? this.#state.target : undefined;
  }

  /** Why the last attempt to attach has failed. */
  get block(): Block | undefined {
    const state = this.#state;
    return state.name === 'blocked' ? state.block : state.name === 'attaching' ? state.lastBlock : undefined;
  }

  get sleep(): Sleep | undefined {
    const state = this.#state;
    if (state.name === 'asleep') return state.sleep;
    return state.name === 'attached' && state.frozen ? 'frozen' : undefined;
  }

  get followed(): boolean {
    return this.#followed;
  }

  /** Attaches or detaches, as the tab is wanted or not. */
  async reconcile(): Promise<void> {
    const tab = this.#tab;
    if (tab.browser.wants(tab)) {
      if (!this.block) await this.attach();
      return;
    }
    if (this.#state.name === 'attaching') await this.#state.done;
    if (tab.browser.wants(tab)) return this.attach();
    tab.top.navigations.interrupt('The tab was released');
    await this.#leave(
      this.sleep ? { name: 'asleep', sleep: this.sleep } : { name: 'detached' },
      'The tab was released',
    );
  }

  /** For a command: wakes the tab, tries again if it was blocked, and turns to the link if there is one. */
  async require(signal: AbortSignal, { useLink = true } = {}): Promise<Target> {
    const { browser } = this.#tab;
    // Another command's wake-up may be called off, which leaves the tab asleep.
    for (let own = false; (this.sleep && !own) || this.#waking; ) {
      signal.throwIfAborted();
      own ||= !this.#waking;
      this.#waking ??= this.#wake(signal).finally(() => {
        this.#waking = undefined;
      });
      await this.#waking;
    }
    signal.throwIfAborted();
    if (!this.target) await this.attach();
    for (let waited = 0; waited < DEADLINES.foreignFrame; waited += RETRY_MS) {
      if (this.block?.ends !== 'unannounced' || browser.link.root) break;
      await sleep(RETRY_MS, signal);
      await this.attach();
    }
    signal.throwIfAborted();
    if (!this.target && useLink && browser.link.available && this.#linkMayEnter())
      await this.#attachOverLink();
    signal.throwIfAborted();
    if (!this.target) throw this.whyDetached();
    return this.target;
  }

  /** For a tab that is about to show what `chrome.debugger` may not see. */
  async moveToLink(signal: AbortSignal, purpose: string): Promise<Target> {
    await this.#tab.browser.link.open(purpose);
    signal.throwIfAborted();
    if (this.target?.cdp.carrier.kind === 'debugger')
      void this.#leave({ name: 'detached' }, 'The tab has moved to the link');
    await this.#attachOverLink();
    return this.require(signal);
  }

  whyDetached(): BidiError {
    if (this.#tab.closed) return new BidiError('no such frame', `The context ${this.#tab.id} has closed`);
    return this.block?.error ?? new TargetGoneError('Chrome has detached Tabwire from the tab');
  }

  /** Never rejects: a refusal is kept as `block`. A `held` session is one that Chrome attached for us and paused. */
  attach(open?: () => Promise<CdpSession>, held = false): Promise<void> {
    const tab = this.#tab;
    const state = this.#state;
    if (state.name === 'attaching') return state.done;
    // A command that outlives its session must not attach again: the user may just have pressed Cancel.
    if ((state.name !== 'detached' && state.name !== 'blocked') || (!open && !tab.browser.wants(tab)))
      return Promise.resolve();
    const isCurrent = (): boolean => this.#state.name === 'attaching' && this.#state.done === done;
    const done: Promise<void> = this.#inChrome
      .then(() => (isCurrent() ? this.#attach(open ?? (() => this.#open()), held, isCurrent) : undefined))
      .catch((error: unknown) => void (isCurrent() && this.#refused(error)))
      .finally(() => tab.announce());
    this.#become({ name: 'attaching', done, lastBlock: this.block });
    this.#inChrome = done;
    return done;
  }

  /** Something has changed in the tab, so a block may be over. */
  retry(): void {
    const tab = this.#tab;
    void this.attach().then(() => {
      const { link } = tab.browser;
      if (this.block?.ends === 'unannounced' && link.root && tab.browser.wants(tab) && this.#linkMayEnter())
        return this.#attachOverLink();
    });
  }

  /** Takes note of what `chrome.tabs` says. */
  slept(sleep: Sleep | undefined): void {
    const state = this.#state;
    if (this.#waking || sleep === this.sleep) return;
    if (state.name === 'attached' && sleep !== 'discarded') this.#become({ ...state, frozen: !!sleep });
    else
      void this.#leave(
        sleep ? { name: 'asleep', sleep } : { name: 'detached' },
        `Chrome has ${sleep} the tab`,
      );
  }

  /** Lets go of a tab that shows what the policy refuses. */
  refuse(refusal: Refusal): void {
    void this.#leave({ name: 'blocked', block: { ends: 'navigation', error: refusal } }, refusal.message);
  }

  close(): void {
    void this.#leave({ name: 'closed' }, 'The tab has closed, or is no longer shared');
  }

  #become(state: TabState): void {
    clearTimeout(this.#retry);
    if (this.#state.name !== 'closed') this.#state = state;
  }

  /** Goes to a state that has no target. */
  async #leave(state: TabState, reason: string): Promise<void> {
    const { target } = this;
    const tab = this.#tab;
    this.#become(state);
    if (target) {
      log.info(`Detached from tab ${tab.id}: ${reason}`);
      const detach = (): Promise<void> => target.cdp.detach(reason).catch(ignoreGone);
      this.#inChrome = tab.prompt ? clearStranded(target.cdp, () => !!tab.prompt).then(detach) : detach();
      tab.top.destroyChildren();
    }
    await this.#inChrome;
  }

  /** It is attached first, so that the sessions' settings reach its document. */
  async #wake(signal: AbortSignal): Promise<void> {
    const tab = this.#tab;
    const { sleep = 'frozen', target } = this;
    this.#become(target ? { name: 'attached', target, frozen: false } : { name: 'detached' });
    await this.attach();
    const { tabId } = tab;
    if (signal.aborted)
      return this.#leave({ name: 'asleep', sleep }, 'The command that woke it was canceled');
    if (sleep === 'discarded' && tabId !== undefined) {
      const reload = (): Promise<void> => callChrome(signal, () => chrome.tabs.reload(tabId));
      await loadedInChrome(tabId, signal, reload).catch(
        (error: unknown) => signal.aborted || ignoreGone(error),
      );
    } else this.target?.cdp.send('Page.setWebLifecycleState', { state: 'active' }).catch(ignoreGone);
  }

  #linkMayEnter(): boolean {
    const { browser, top } = this.#tab;
    return !(this.block?.error instanceof Refusal) && browser.policy.allowsLinkIn(top.url);
  }

  #open(): Promise<CdpSession> {
    const { tabId, browser } = this.#tab;
    return tabId === undefined ? this.#openOverLink() : browser.debugger.attach({ tabId });
  }

  async #openOverLink(): Promise<CdpSession> {
    const { browser, targetId, top } = this.#tab;
    if (!browser.policy.allowsLinkIn(top.url)) throw new Error('The tab scope is restricted');
    return browser.link.attach(targetId, 'A tab that is closed to extensions');
  }

  /** An attempt that is under way may be one through `chrome.debugger`. */
  async #attachOverLink(): Promise<void> {
    if (this.#state.name === 'attaching') await this.#state.done;
    await this.attach(() => this.#openOverLink());
  }

  async #attach(open: () => Promise<CdpSession>, held: boolean, isCurrent: () => boolean): Promise<void> {
    const tab = this.#tab;
    const { browser } = tab;
    const cdp = await open();
    try {
      const foreignFrame = this.#interruption?.foreignFrame;
      if (foreignFrame && cdp.carrier.kind === 'debugger') await avoidForeignFrame(cdp, foreignFrame);
      const { targetInfo: info } = await cdp.send('Target.getTargetInfo', {});
      await browser.policy.checkDocument(info.url);
      if (isCurrent() && !browser.wants(tab)) this.#become({ name: 'detached' });
      if (!isCurrent()) return await cdp.detach();
      if (cdp.closed) throw new TargetGoneError('Chrome has detached Tabwire from the tab');
      tab.update({ targetId: info.targetId });
      if (info.openerFrameId) tab.openedBy(browser.contextIdOf(info.openerFrameId));
      tab.announce();
      log.info(`Attached to tab ${tab.id} by the ${cdp.carrier.kind}, at ${originOnly(info.url)}`);
      this.#hold(browser.startTarget({ tab, cdp, kind: 'page', info, held }));
    } catch (error) {
      await cdp.detach().catch(ignoreGone);
      throw error;
    }
  }

  #hold(target: Target): void {
    const tab = this.#tab;
    const { cdp } = target;
    const interrupted = this.#interruption?.navigation;
    this.#interruption = undefined;
    this.#lastRefusal = '';
    this.#become({ name: 'attached', target, frozen: false });
    const whileOurs = (react: () => void) => (): unknown => this.target === target && react();
    cdp.on(
      'Inspector.targetCrashed',
      whileOurs(() => {
        log.warn(`The page of tab ${tab.id} has crashed`);
        this.#become({ name: 'crashed', target });
      }),
    );
    cdp.on(
      'Inspector.targetReloadedAfterCrash',
      whileOurs(() => this.#become({ name: 'attached', target, frozen: false })),
    );
    cdp.on('closed', (error) => this.target === target && this.#lost(error));
    void target.started.then(() => {
      if (cdp.closed) return;
      this.#followed = true;
      for (const frame of [...tab.top.subtree()])
        if (frame.parent && frame.target?.cdp.closed) frame.destroy();
      if (interrupted) this.#checkNavigation(interrupted).catch(ignoreGone);
    });
  }

  /** The tab may have closed, or just be off limits for a while. Trying again tells which. */
  #lost(error: BidiError): void {
    const { top, id } = this.#tab;
    log.info(`Lost tab ${id}: ${error.message}`);
    this.#become({ name: 'blocked', block: { error, ends: 'unannounced' } });
    const frames = [...top.subtree()].filter(({ parent }) => parent);
    // Chrome hides from us the URL of another extension's frame.
    // Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "another extension's frame, added".
    const foreignFrame = frames.find(({ navigations }) => navigations.pending?.url === '')?.id;
    this.#interruption = { navigation: top.navigations.pending, foreignFrame };
    for (const { navigations } of frames) navigations.fail('Chrome detached Tabwire from the tab');
    this.#retry = setTimeout(() => this.retry(), foreignFrame ? RETRY_MS : 0);
  }

  /** A navigation may have been given up while we were away, as one to an unknown scheme is. */
  async #checkNavigation(navigation: Navigation): Promise<void> {
    const { tabId, top } = this.#tab;
    if (tabId === undefined || (await chrome.tabs.get(tabId)).status === 'loading') return;
    if (top.navigations.pending === navigation) top.navigations.stopped(navigation);
  }

  #refused(error: unknown): void {
    const { browser, top, id } = this.#tab;
    const refusal = messageOf(error);
    const block = blockOf(error, top.url, browser.policy.kindOf(top.url));
    if (refusal !== this.#lastRefusal) log.warn(`Cannot attach to tab ${id}`, error);
    this.#lastRefusal = refusal;
    this.#become({ name: 'blocked', block });
    if (block.ends === 'unannounced')
      this.#retry = setTimeout(() => this.retry(), isForeignFrameRefusal(refusal) ? RETRY_MS : SLOW_RETRY_MS);
  }
}
