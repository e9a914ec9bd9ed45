import { BidiError } from '../../../shared/errors.ts';
import { TargetGoneError } from '../../cdp/errors.ts';
import { NavigationTracker } from '../navigation/navigation-tracker.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Target } from '../targets/target.ts';
import { destroyRealm, type Realm } from './realm.ts';

/** A navigable. */
export class Frame {
  /** The context id. */
  readonly id: string;
  readonly tab: Tab;
  readonly parent: Frame | undefined;
  readonly children = new Set<Frame>();
  /** The realms of its document, by world. */
  readonly realms = new Map<string, Realm>();
  readonly navigations: NavigationTracker;
  /** The target whose process has its document. */
  target: Target | undefined;
  /** Of its document. */
  mimeType = '';
  destroyed = false;
  #cdpId: string;

  /** `url` is for a frame that was there before us; one that we see being born has none. */
  constructor(id: string, tab: Tab, parent: Frame | undefined, url: string | undefined) {
    this.id = id;
    this.#cdpId = id;
    this.tab = tab;
    this.parent = parent;
    this.navigations = new NavigationTracker(url ?? 'about:blank', url === undefined, (event) =>
      tab.browser.emit('navigation', { ...event, frame: this }),
    );
    parent?.children.add(this);
  }

  /** CDP's frame id. It differs from `id` in a tab whose page was discarded, or swapped for a prerendered one. */
  get cdpId(): string {
    return this.#cdpId;
  }

  /**
   * The frames inside Chrome's PDF viewer are its own business.
   * Seen in Chrome 156; test: e2e/real-web.test.ts, "a PDF has none".
   */
  get showsPdf(): boolean {
    return this.mimeType === 'application/pdf';
  }

  rename(cdpId: string): void {
    this.#cdpId = cdpId;
  }

  get url(): string {
    return this.navigations.url;
  }

  /** Tells the frame's documents apart. */
  get loaderId(): string | undefined {
    return this.navigations.current?.loaderId;
  }

  /** This frame and its descendants, parents first. */
  *subtree(): Generator<Frame> {
    yield this;
    for (const child of this.children) yield* child.subtree();
  }

  /** Wakes and attaches the tab if need be, and resolves once the page is known to respond. */
  async ready(signal: AbortSignal): Promise<void> {
    await this.tab.attachment.require(signal);
    await this.tab.watchdog.check(this.requireTarget(), this, signal);
    this.requireTarget();
  }

  throwIfDestroyed(): void {
    if (this.destroyed) throw new BidiError('no such frame', `The context ${this.id} has gone`);
  }

  requireTarget(): Target {
    this.throwIfDestroyed();
    if (!this.target || this.target.cdp.closed) throw this.tab.attachment.whyDetached();
    if (this.target.crashed) throw new TargetGoneError('The page has crashed. Reload it, or navigate.');
    return this.target;
  }

  destroy(): void {
    if (this.destroyed) return;
    const { browser } = this.tab;
    const subtree = [...this.subtree()];
    for (const frame of subtree) {
      frame.destroyed = true;
      frame.navigations.interrupt('The context was closed, so navigation canceled');
      for (const realm of [...frame.realms.values()]) destroyRealm(realm);
      if (browser.frames.get(frame.id) === frame) browser.frames.delete(frame.id);
    }
    this.parent?.children.delete(this);
    if (this.tab.announced) browser.emit('frameDestroyed', this);
  }

  destroyChildren(): void {
    for (const child of [...this.children]) child.destroy();
  }
}
