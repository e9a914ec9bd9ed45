import type { Protocol } from 'devtools-protocol';
import { ignore, sleep, within } from '../../../shared/async.ts';
import { BidiError, messageOf } from '../../../shared/errors.ts';
import { FOREIGN_FRAME, isForeignFrameRefusal } from '../../cdp/debugger.ts';
import { TargetGoneError } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Navigation } from '../navigation/navigation.ts';
import { clearStranded } from '../prompts/stranded-prompt.ts';
import { Target } from '../targets/target.ts';
import { type Block, blockOf, isOwnPage, linkMayEnter, OWN_PAGE } from './blocks.ts';
import type { Tab } from './tab.ts';
import { wake } from './wake.ts';

/** Chrome has no event for the end of some blocks, such as another extension's frame going away. */
const RETRY_MS = 250;
const SLOW_RETRY_MS = 2000;
/** How many of those a command waits for. */
const COMMAND_RETRIES = 4;

/** Keeps one tab attached for as long as it is wanted and Chrome allows it. */
export class Attachment {
  readonly #tab: Tab;
  #target: Target | undefined;
  #attaching: Promise<void> | undefined;
  #detaching: Promise<void> | undefined;
  #waking: Promise<void> | undefined;
  #block: Block | undefined;
  /** The id of another extension's frame that made Chrome detach us. */
  #intruder: string | undefined;
  /** The navigation that was pending when Chrome detached us. */
  #interrupted: Navigation | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** It has kept us waiting, and has not caught up since. */
  #lagging = false;

  constructor(tab: Tab) {
    this.#tab = tab;
  }

  /** The tab's page, while it is attached. */
  get target(): Target | undefined {
    return this.#target;
  }

  /** Why Chrome refused the last attempt to attach. */
  get block(): Block | undefined {
    return this.#block;
  }

  /** Attaches or detaches, and applies what has changed. It waits for the tab up to `patience` milliseconds. */
  async reconcile(patience: number): Promise<void> {
    const work = this.#reconcile();
    if (this.#lagging || this.#tab.prompt || (this.#target && this.#tab.top.navigations.pending)) {
      work.catch(ignore);
      return;
    }
    await within(patience, work, () => {
      this.#lagging = true;
      void work.catch(ignore).then(() => {
        this.#lagging = false;
      });
    });
  }

  /** For a command: wakes the tab, tries again if it was blocked, and turns to the link if there is one. */
  async require({ useLink = true } = {}): Promise<Target> {
    const tab = this.#tab;
    if (tab.sleep || this.#waking) {
      this.#waking ??= wake(tab).finally(() => {
        this.#waking = undefined;
      });
      await this.#waking;
    }
    if (!this.#target) await this.attach();
    for (let tries = 0; this.#block?.passing && tries < COMMAND_RETRIES && !tab.browser.link.root; tries++) {
      await sleep(RETRY_MS);
      await this.attach();
    }
    if (!this.#target && useLink && tab.browser.link.available && linkMayEnter(tab.browser, tab.top.url))
      await this.attach(() => this.#overLink());
    if (!this.#target) throw this.whyDetached();
    return this.#target;
  }

  whyDetached(): BidiError {
    if (this.#tab.closed) return new BidiError('no such frame', `The context ${this.#tab.id} has closed`);
    return this.#block?.error ?? new TargetGoneError('Chrome has detached Tabwire from the tab');
  }

  /** Never rejects: a refusal is kept as `block`. A `held` session is one that Chrome attached for us and paused. */
  attach(open?: () => Promise<CdpSession>, held = false): Promise<void> {
    // A command that outlives its session must not attach again: the user may just have pressed Cancel.
    if (this.#target || (!open && !this.#tab.browser.wants(this.#tab))) return Promise.resolve();
    this.#attaching ??= this.#attach(open ?? (() => this.#open()), held)
      .catch((error: unknown) => this.#refused(error))
      .finally(() => {
        this.#attaching = undefined;
        this.#tab.announce();
      });
    return this.#attaching;
  }

  async detach(reason?: string): Promise<void> {
    clearTimeout(this.#retry);
    this.#block = undefined;
    const target = this.#target;
    this.#target = undefined;
    if (target) {
      const tab = this.#tab;
      const leave = (): Promise<void> => target.cdp.detach(reason).catch(ignore);
      this.#detaching = tab.prompt ? clearStranded(target.cdp, () => !!tab.prompt).then(leave) : leave();
      tab.top.destroyChildren();
    }
    await this.#detaching;
  }

  /** Something has changed in the tab, so a block may be over. */
  retry(): void {
    clearTimeout(this.#retry);
    const { sleep: asleep, browser } = this.#tab;
    if (this.#target || asleep) return;
    void this.attach().then(() => {
      if (this.#block?.passing && browser.link.root && browser.wants(this.#tab))
        return this.attach(() => this.#overLink());
    });
  }

  async #reconcile(): Promise<void> {
    const tab = this.#tab;
    if (!tab.browser.wants(tab)) {
      await this.#attaching;
      if (tab.browser.wants(tab)) return;
      tab.top.navigations.interrupt('The tab was released');
      return this.detach();
    }
    if (!this.#target && !tab.sleep && !this.#block) await this.attach();
    // Frames that attach meanwhile have their own frames to tell of. Workers may be busy for ever.
    const seen = new Set<Target>();
    for (
      let fresh = [...tab.targets];
      fresh.length;
      fresh = [...tab.targets].filter((target) => !seen.has(target))
    ) {
      for (const target of fresh) seen.add(target);
      await Promise.all(fresh.map((target) => (target.crashed ? undefined : target.reconcile())));
    }
  }

  #open(): Promise<CdpSession> {
    const { tabId, browser } = this.#tab;
    return tabId === undefined ? this.#overLink() : browser.debugger.attach({ tabId });
  }

  async #overLink(): Promise<CdpSession> {
    if (!linkMayEnter(this.#tab.browser, this.#tab.top.url)) throw new Error('The tab scope is restricted');
    return this.#tab.browser.link.attach(this.#tab.targetId, 'A tab that is closed to extensions');
  }

  async #attach(open: () => Promise<CdpSession>, held: boolean): Promise<void> {
    const tab = this.#tab;
    await this.#detaching;
    const cdp = await open();
    if (cdp.carrier.kind === 'debugger') await this.#avoidIntruder(cdp);
    const { targetInfo: info } = await cdp.send('Target.getTargetInfo', {});
    if (tab.closed || !tab.browser.wants(tab)) return cdp.detach();
    if (isOwnPage(info.url)) {
      await cdp.detach();
      throw new Error(OWN_PAGE);
    }
    tab.targetId = info.targetId;
    if (info.openerFrameId) tab.opener = tab.browser.contextIdOf(info.openerFrameId);
    tab.announce();
    this.#block = undefined;
    this.#lagging = false;
    const interrupted = this.#interrupted;
    this.#interrupted = undefined;
    const target = new Target({ tab, cdp, kind: 'page', info, held });
    this.#target = target;
    cdp.on('Page.frameNavigated', ({ frame }) => {
      const overLink = cdp.carrier.kind === 'link' && !frame.parentId && !frame.unreachableUrl;
      if (overLink ? !linkMayEnter(tab.browser, frame.url) : isOwnPage(frame.url)) cdp.detach().catch(ignore);
    });
    cdp.on('closed', (error) => this.#target === target && this.#lost(error));
    void target.started.then(() => {
      if (cdp.closed) return;
      tab.seenFromBirth = true;
      for (const frame of [...tab.top.subtree()])
        if (frame.parent && frame.target?.cdp.closed) frame.destroy();
      if (interrupted) this.#checkNavigation(interrupted).catch(ignore);
    });
  }

  /** The tab may have closed, or just be off limits for a while. Trying again tells which. */
  #lost(error: BidiError): void {
    this.#target = undefined;
    this.#block = { error, passing: true };
    this.#interrupted = this.#tab.top.navigations.pending;
    for (const { parent, id, navigations } of this.#tab.top.subtree()) {
      // Chrome hides from us the URL of another extension's frame.
      if (parent && navigations.pending?.url === '') this.#intruder = id;
      if (parent) navigations.fail('Chrome detached Tabwire from the tab');
    }
    this.#retry = setTimeout(() => this.retry(), this.#intruder ? RETRY_MS : 0);
  }

  /**
   * Chrome detaches us when another extension's frame starts to load, but refuses to attach only once it has loaded.
   * An attachment made in between could be neither used nor ended, and would leave what it pauses stuck.
   */
  async #avoidIntruder(cdp: CdpSession): Promise<void> {
    const id = this.#intruder;
    if (!id) return;
    const holds = ({ frame, childFrames = [] }: Protocol.Page.FrameTree): boolean =>
      (frame.id === id && /^:?$/.test(frame.url)) || childFrames.some(holds);
    const answer = await within(RETRY_MS * COMMAND_RETRIES, cdp.send('Page.getFrameTree'), ignore);
    if (answer && holds(answer.frameTree)) {
      await cdp.detach();
      throw new Error(FOREIGN_FRAME);
    }
    this.#intruder = undefined;
  }

  /** A navigation may have been given up while we were away, as one to an unknown scheme is. */
  async #checkNavigation(navigation: Navigation): Promise<void> {
    const { tabId, top } = this.#tab;
    if (tabId === undefined || (await chrome.tabs.get(tabId)).status === 'loading') return;
    if (top.navigations.pending === navigation) top.navigations.stopped(navigation);
  }

  #refused(error: unknown): void {
    const tab = this.#tab;
    this.#block = blockOf(messageOf(error), tab.top.url);
    clearTimeout(this.#retry);
    // A policy or the Web Store may block a tab for good.
    const delay = isForeignFrameRefusal(messageOf(error)) ? RETRY_MS : SLOW_RETRY_MS;
    if (this.#block.passing && !tab.closed) this.#retry = setTimeout(() => this.retry(), delay);
  }
}
