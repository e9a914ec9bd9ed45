import type { Protocol } from 'devtools-protocol';
import { type Deferred, deferred, ignore, within } from '../../../../shared/async.ts';
import { Emitter } from '../../../../shared/emitter.ts';
import { DEFAULT_USER_CONTEXT } from '../../../../shared/protocol/index.ts';
import type { Browser } from '../../../browser/browser.ts';
import type { Frame } from '../../../browser/frames/frame.ts';
import type { Navigation } from '../../../browser/navigation/navigation.ts';
import { listen } from '../../../browser/tabs/chrome-tabs.ts';
import type { Tab } from '../../../browser/tabs/tab.ts';
import type { Target } from '../../../browser/targets/target.ts';
import { ignoreGone } from '../../../cdp/errors.ts';
import type { Link } from '../../../cdp/link.ts';
import { NewTabs, suggestedNameOf } from './new-tabs.ts';

type Item = chrome.downloads.DownloadItem;

/** How far apart CDP and `chrome.downloads` may report the same thing. */
const SKEW_MS = 1000;
/** Shorter than the time after which the model takes a stopped navigation to have failed. */
const REDIRECT_LIMIT_MS = 200;

export type Outcome = { status: 'complete'; filepath: string | null } | { status: 'canceled' };

export interface Download {
  id: string;
  frame: Frame;
  /** The tab whose page asked for it. It is not the frame's if the download opened a tab of its own. */
  source: Tab;
  url: string;
  suggestedFilename: string;
  navigation: Navigation | undefined;
  outcome: Promise<Outcome>;
  /** Its id in `chrome.downloads`. It never resolves in another user context than the default one. */
  itemId: Promise<number>;
}

interface Running {
  url: string;
  userContext: string;
  since: number;
  item: Deferred<Item>;
  itemId?: number;
  outcome: Deferred<Outcome>;
}

/**
 * Joins Chrome's accounts of a download. The page's knows the frame but not the file, and stops when the tab
 * closes. `chrome.downloads` knows the file but not the tab, and has no id in common with it. The link's has both
 * the page's id and the file, but only after `browser.setDownloadBehavior`.
 */
export class DownloadTracker extends Emitter<{ began: Download }> implements Disposable {
  readonly #link: Link;
  readonly #listeners = new DisposableStack();
  readonly #newTabs: NewTabs;
  readonly #running = new Map<string, Running>();
  /** Items that came without a download: the user's own, or one whose page we hear of later, over the link. */
  readonly #strays = new Set<Item>();
  readonly #paired = new WeakSet<Item>();
  readonly #stopped = new WeakSet<Navigation>();

  constructor(browser: Browser) {
    super();
    this.#link = browser.link;
    this.#newTabs = this.#listeners.use(new NewTabs(browser));
    browser.on('targetAttached', (target) => this.#watch(target));
    browser.on('userContextRemoved', (id) => {
      for (const { userContext, outcome } of this.#running.values())
        if (userContext === id) outcome.resolve({ status: 'canceled' });
    });
    browser.link.on('connected', (root) =>
      root.on('Browser.downloadProgress', (event) => this.#progressed(event)),
    );
    this.#listeners.defer(listen(chrome.downloads.onCreated, (item) => this.#created(item)));
    this.#listeners.defer(
      listen(chrome.downloads.onChanged, ({ id, state }) => void (state && this.#check(id))),
    );
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }

  #watch(target: Target): void {
    const { cdp, tab } = target;
    cdp.on('Page.frameStoppedLoading', ({ frameId }) => {
      const pending = tab.frameByCdpId(frameId)?.navigations.pending;
      if (pending) this.#stopped.add(pending);
    });
    cdp.on('Page.downloadWillBegin', (event) => void this.#begin(target, event));
    cdp.on('Page.downloadProgress', (event) => this.#progressed(event));
  }

  #track(id: string, url: string, userContext: string): Running {
    const running: Running = {
      url,
      userContext,
      since: performance.now(),
      item: deferred(),
      outcome: deferred(),
    };
    this.#running.set(id, running);
    void running.outcome.promise.then(() => this.#running.delete(id));
    return running;
  }

  async #begin({ tab, cdp }: Target, event: Protocol.Page.DownloadWillBeginEvent): Promise<void> {
    const { guid: id, url, suggestedFilename, frameId } = event;
    if (this.#running.has(id)) return;
    const frame = tab.frameByCdpId(frameId) ?? tab.top;
    const running = this.#track(id, url, tab.userContext);
    // Through `chrome.debugger` the page's account always comes first, so an earlier item is somebody else's.
    const overtaken = cdp.carrier.kind === 'link' && tab.userContext === DEFAULT_USER_CONTEXT;
    const item = overtaken && [...this.#strays].find(({ finalUrl }) => finalUrl === url);
    if (item) this.#pair(running, item);

    const { pending } = frame.navigations;
    let own = pending?.url === url;
    if (pending && !own && /^https?:/.test(url)) {
      // It has been redirected, or the page has begun an unrelated download meanwhile. An item has the first URL.
      const first = await within(REDIRECT_LIMIT_MS, running.item.promise, ignore);
      own = first ? first.url === pending.url : this.#stopped.has(pending);
    }
    const navigation = own ? pending : undefined;
    // A tab that has shown nothing yet was opened for the download.
    const opener = tab.top.navigations.initial ? tab.browser.frames.get(tab.opener ?? '')?.tab : undefined;
    const source = this.#newTabs.take(({ tabId }) => tabId === tab.tabId)?.source ?? opener ?? tab;
    this.emit('began', {
      id,
      frame,
      source,
      url,
      suggestedFilename,
      navigation,
      outcome: running.outcome.promise,
      itemId: running.item.promise.then((known) => known.id),
    });
    if (navigation && frame.navigations.pending === navigation) frame.navigations.downloaded();
  }

  #created(item: Item): void {
    if (item.incognito) return;
    const now = performance.now();
    const running = [...this.#running.values()].find(
      ({ url, itemId, userContext, since }) =>
        url === item.finalUrl &&
        itemId === undefined &&
        userContext === DEFAULT_USER_CONTEXT &&
        now - since < SKEW_MS,
    );
    if (running) {
      this.#pair(running, item);
      return;
    }
    this.#strays.add(item);
    setTimeout(() => this.#strays.delete(item), SKEW_MS);
    this.#beginUnseen(item).catch(ignoreGone);
  }

  /** A link with a target opens a tab for its download, and Chrome may close that before we are attached. */
  async #beginUnseen(item: Item): Promise<void> {
    const opened = this.#newTabs.take(({ url }) => url === item.url);
    if (!opened) return;
    // Over the link, the page's account may be on its way.
    if (this.#link.root) await this.#link.caughtUp();
    if (this.#paired.has(item)) return;
    const { source, tab } = opened;
    const id = crypto.randomUUID();
    const running = this.#track(id, item.finalUrl, source.userContext);
    this.#pair(running, item);
    const frame = (tab?.announced ? tab : source).top;
    const navigation = frame === tab?.top ? frame.navigations.downloaded() : undefined;
    const suggestedFilename = await suggestedNameOf(item.id);
    this.emit('began', {
      id,
      frame,
      source,
      url: item.finalUrl,
      suggestedFilename,
      navigation,
      outcome: running.outcome.promise,
      itemId: running.item.promise.then((known) => known.id),
    });
  }

  #pair(running: Running, item: Item): void {
    this.#strays.delete(item);
    this.#paired.add(item);
    running.itemId = item.id;
    running.item.resolve(item);
    void this.#check(item.id);
  }

  async #check(id: number): Promise<void> {
    const running = [...this.#running.values()].find(({ itemId }) => itemId === id);
    if (!running) return;
    const [item] = await chrome.downloads.search({ id });
    if (item?.state === 'complete')
      running.outcome.resolve({ status: 'complete', filepath: item.filename || null });
    else if (item?.state === 'interrupted') running.outcome.resolve({ status: 'canceled' });
  }

  #progressed({ guid, state, filePath }: Protocol.Browser.DownloadProgressEvent): void {
    const outcome = this.#running.get(guid)?.outcome;
    if (!outcome || state === 'inProgress') return;
    if (state === 'canceled') outcome.resolve({ status: 'canceled' });
    else if (filePath) outcome.resolve({ status: 'complete', filepath: filePath });
    // One of the other accounts should follow with the path.
    else setTimeout(() => outcome.resolve({ status: 'complete', filepath: null }), SKEW_MS * 3);
  }
}
