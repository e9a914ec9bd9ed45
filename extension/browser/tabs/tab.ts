import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import type { Browser } from '../browser.ts';
import { Frame } from '../frames/frame.ts';
import type { Prompt } from '../prompts/prompt.ts';
import type { Target } from '../targets/target.ts';
import { Watchdog } from '../targets/watchdog.ts';
import { Attachment } from './attachment.ts';

export interface TabOptions {
  targetId: string;
  /** For a tab that was there before us. One that we see being born has none. */
  url?: string;
  userContext?: string;
}

/** A top-level context. */
export class Tab {
  readonly browser: Browser;
  readonly top: Frame;
  readonly userContext: string;
  /** Its page, cross-site frames and workers, while it is attached. */
  readonly targets = new Set<Target>();
  readonly attachment: Attachment = new Attachment(this);
  readonly watchdog: Watchdog = new Watchdog(this);
  /** Whatever it has loaded by the time we attach is news to clients. */
  seenFromBirth: boolean;
  targetId: string;
  /** The id in `chrome.tabs`. A tab of another user context has none. */
  tabId: number | undefined;
  windowId = -1;
  /** The context id of the frame that opened it. */
  opener: string | undefined;
  sleep: 'discarded' | 'frozen' | undefined;
  prompt: Prompt | undefined;
  /** How many reloads of its frames need the HTTP cache to be off. */
  cacheBypasses = 0;
  /** Whether `frameCreated` has fired for it. */
  announced = false;

  constructor(browser: Browser, { targetId, url, userContext = DEFAULT_USER_CONTEXT }: TabOptions) {
    this.browser = browser;
    this.targetId = targetId;
    this.userContext = userContext;
    this.seenFromBirth = url === undefined;
    this.top = new Frame(targetId, this, undefined, url);
  }

  /** The context id. */
  get id(): string {
    return this.top.id;
  }

  get closed(): boolean {
    return this.top.destroyed;
  }

  frameByCdpId(cdpId: string): Frame | undefined {
    if (cdpId === this.targetId) return this.closed ? undefined : this.top;
    const frame = this.browser.frames.get(cdpId);
    return frame?.tab === this ? frame : undefined;
  }

  announce(): void {
    if (this.announced || this.closed) return;
    this.announced = true;
    this.browser.frames.set(this.id, this.top);
    this.browser.emit('frameCreated', this.top);
    const source = this.browser.frames.get(this.opener ?? '')?.tab;
    if (source) this.browser.emit('popupOpened', { popup: this, source });
  }

  /** Takes the tab out of the model: it has closed, or left the scope. */
  remove(): void {
    this.browser.allTabs.delete(this);
    this.top.destroy();
    void this.attachment.detach('The tab has closed, or is no longer shared');
  }
}
