import type { Emitter } from '../../../shared/emitter.ts';
import { BidiError } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import type { Debugger } from '../../cdp/debugger.ts';
import type { Link } from '../../cdp/link.ts';
import type { Policy } from '../../policy/policy.ts';
import { Frame } from '../frames/frame.ts';
import type { Realm } from '../frames/realm.ts';
import type { NavigationEvent } from '../navigation/navigation.ts';
import { type Prompt, Prompts } from '../prompts/prompt.ts';
import type { Facet } from '../targets/facet.ts';
import type { Target, TargetOptions } from '../targets/target.ts';
import { Watchdog } from '../targets/watchdog.ts';
import { Attachment } from './attachment.ts';
import type { Sleep } from './chrome-tabs.ts';

/** What happens in a tab. */
export interface TabEvents {
  /** Fires before any command is sent to the target, so that listeners on `target.cdp` miss nothing. */
  targetAttached: Target;
  frameCreated: Frame;
  /** It may fire twice for one popup, as Chrome has two ways to tell, and neither covers all. */
  popupOpened: { popup: Tab; source: Tab };
  /** Once for a subtree, whose children are still in place. A top frame's is the end of its tab. */
  frameDestroyed: Frame;
  /** Chrome has put a prerendered page in the tab, so its top frame has another `cdpId`. */
  topFrameSwapped: Frame;
  navigation: NavigationEvent & { frame: Frame };
  realmCreated: Realm;
  realmDestroyed: Realm;
  promptOpened: Prompt;
  promptClosed: { prompt: Prompt; accepted: boolean; userText: string };
  /** It has left the model, announced or not. */
  tabRemoved: Tab;
}

/** What a tab and its parts need of the browser around them. */
export interface TabHost extends Pick<Emitter<TabEvents>, 'on' | 'emit'> {
  readonly debugger: Debugger;
  readonly link: Link;
  readonly policy: Policy;
  readonly facets: readonly Facet[];
  readonly frames: Map<string, Frame>;
  readonly realms: Map<string, Realm>;
  wants(tab: Tab): boolean;
  contextIdOf(cdpFrameId: string): string;
  startTarget(options: TargetOptions): Target;
  upToDate(): Promise<void>;
}

/** Chrome's names for a tab. They change when it discards or moves the tab. */
export interface TabIds {
  targetId: string;
  /** The id in `chrome.tabs`. A tab of another user context has none. */
  tabId: number | undefined;
  windowId: number;
}

export interface TabOptions extends Partial<TabIds> {
  targetId: string;
  /** For a tab that was there before us. One that we see being born has none. */
  url?: string;
  userContext?: string;
  sleep?: Sleep;
}

/** A top-level context. */
export class Tab {
  readonly browser: TabHost;
  readonly top: Frame;
  readonly userContext: string;
  /** Its page, cross-site frames and workers, while it is attached. */
  readonly targets = new Set<Target>();
  readonly attachment: Attachment;
  readonly prompts = new Prompts(this);
  readonly watchdog: Watchdog;
  readonly #removal = new AbortController();
  #ids: TabIds;
  #opener: string | undefined;
  #announced = false;

  constructor(browser: TabHost, options: TabOptions) {
    const { targetId, tabId, windowId = -1, url, userContext = DEFAULT_USER_CONTEXT } = options;
    this.browser = browser;
    this.#ids = { targetId, tabId, windowId };
    this.userContext = userContext;
    this.top = new Frame(targetId, this, undefined, url);
    this.attachment = new Attachment(this, options.sleep, url === undefined);
    this.watchdog = new Watchdog(this);
  }

  /** The context id. */
  get id(): string {
    return this.top.id;
  }

  get targetId(): string {
    return this.#ids.targetId;
  }

  get tabId(): number | undefined {
    return this.#ids.tabId;
  }

  get windowId(): number {
    return this.#ids.windowId;
  }

  /** The context id of the frame that opened it. */
  get opener(): string | undefined {
    return this.#opener;
  }

  get sleep(): Sleep | undefined {
    return this.attachment.sleep;
  }

  get prompt(): Prompt | undefined {
    return this.prompts.open;
  }

  /** Whether `frameCreated` has fired for it. */
  get announced(): boolean {
    return this.#announced;
  }

  get closed(): boolean {
    return this.top.destroyed;
  }

  /** Aborts when the tab closes or leaves the scope. */
  get signal(): AbortSignal {
    return this.#removal.signal;
  }

  /** Takes note of what Chrome calls the tab now. */
  update(ids: Partial<TabIds>): void {
    if (ids.targetId && ids.targetId !== this.targetId) this.top.rename(ids.targetId);
    this.#ids = { ...this.#ids, ...ids };
  }

  /** A tab outside the scope does not exist, even as an id. */
  openedBy(context: string): void {
    if (this.browser.policy.showsAllTabs || this.browser.frames.has(context)) this.#opener = context;
  }

  frameByCdpId(cdpId: string): Frame | undefined {
    if (cdpId === this.top.cdpId || cdpId === this.targetId) return this.closed ? undefined : this.top;
    const frame = this.browser.frames.get(cdpId);
    return frame?.tab === this ? frame : undefined;
  }

  announce(): void {
    if (this.#announced || this.closed) return;
    this.#announced = true;
    this.browser.frames.set(this.id, this.top);
    this.browser.emit('frameCreated', this.top);
    const source = this.browser.frames.get(this.#opener ?? '')?.tab;
    if (source) this.browser.emit('popupOpened', { popup: this, source });
  }

  /** Takes the tab out of the model: it has closed, or left the scope. */
  remove(): void {
    if (this.closed) return;
    this.browser.emit('tabRemoved', this);
    this.top.destroy();
    this.#removal.abort(new BidiError('no such frame', `The context ${this.id} has closed`));
    this.attachment.close();
  }
}
