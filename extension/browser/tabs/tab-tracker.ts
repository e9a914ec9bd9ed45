import { ignore } from '../../../shared/async.ts';
import type { Browser } from '../browser.ts';
import { listen, sleepOf, targetIds } from './chrome-tabs.ts';
import type { Tab } from './tab.ts';

/** Mirrors the tabs of the default user context from `chrome.tabs`, without attaching to them. */
export class TabTracker implements Disposable {
  readonly #browser: Browser;
  readonly #listeners = new DisposableStack();
  /** Tabs that we are opening. Chrome reports them before it tells us that they are ours. */
  readonly #openings = new Set<Promise<unknown>>();
  readonly #admissions = new Set<Promise<unknown>>();
  /** Tabs that Chrome still has, but that we are closing after moving their context to another. */
  readonly #retired = new Set<number>();

  constructor(browser: Browser) {
    this.#browser = browser;
    const { tabs } = chrome;
    for (const dispose of [
      listen(tabs.onCreated, ({ id }) => this.#track(this.#admit(id))),
      listen(tabs.onUpdated, (id, change, info) => this.#updated(id, change, info)),
      listen(tabs.onAttached, (id, { newWindowId }) =>
        Object.assign(this.#find(id) ?? {}, { windowId: newWindowId }),
      ),
      listen(chrome.webNavigation.onCreatedNavigationTarget, ({ tabId, sourceTabId }) =>
        this.#track(this.#linkPopup(tabId, sourceTabId)),
      ),
      listen(tabs.onReplaced, (added, removed) => this.#replaced(added, removed)),
      listen(tabs.onRemoved, (id) => this.#track(this.#removed(id))),
      browser.scope.on('changed', () => this.#track(this.#scan())),
    ]) {
      this.#listeners.defer(dispose);
    }
    this.#track(this.#scan());
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }

  /** Resolves when every tab that Chrome has reported so far is in the model. */
  async upToDate(): Promise<void> {
    await Promise.all(this.#admissions);
  }

  /** Opens a tab with `open`. It becomes a new context, or the new home of `existing`. */
  async open(open: () => Promise<chrome.tabs.Tab>, existing?: Tab): Promise<Tab> {
    const opening = (async (): Promise<Tab> => {
      const info = await open();
      const targetId = existing?.targetId ?? (await targetIds()).get(info.id);
      if (info.id === undefined || !targetId) throw new Error('The new tab closed at once');
      if (existing?.tabId !== undefined) this.#retired.add(existing.tabId);
      const tab = existing ?? this.#browser.addTab({ targetId });
      this.#bind(tab, info);
      tab.sleep = undefined;
      this.#browser.scope.include(info.id);
      return tab;
    })();
    this.#openings.add(opening);
    try {
      return await opening;
    } finally {
      this.#openings.delete(opening);
    }
  }

  #track(admission: Promise<void>): void {
    const done: Promise<unknown> = admission.catch(ignore).finally(() => this.#admissions.delete(done));
    this.#admissions.add(done);
  }

  #find(tabId: number | undefined): Tab | undefined {
    for (const tab of this.#browser.allTabs) if (tab.tabId === tabId && tabId !== undefined) return tab;
    return undefined;
  }

  #bind(tab: Tab, info: chrome.tabs.Tab): void {
    tab.tabId = info.id;
    tab.windowId = info.windowId;
    tab.sleep = sleepOf(info);
  }

  async #admit(tabId: number | undefined): Promise<void> {
    await Promise.allSettled(this.#openings);
    if (tabId === undefined || this.#find(tabId)) return;
    // A popup that the link holds is the link's to attach.
    await this.#browser.linkTabs.caughtUp();
    // The tab is read last, so that one that closes meanwhile is not let in.
    const [ids, info] = await Promise.all([targetIds(), chrome.tabs.get(tabId)]);
    await this.#add(info, ids.get(tabId), true);
  }

  /** Tells of a popup's opener without attaching to it. Unlike `openerTabId`, this leaves out the tabs that the user opens. */
  async #linkPopup(tabId: number, sourceTabId: number): Promise<void> {
    const source = this.#find(sourceTabId);
    if (!source) return;
    await Promise.all(this.#admissions);
    const popup = this.#find(tabId);
    if (!popup) return;
    popup.opener ??= source.id;
    this.#browser.emit('popupOpened', { popup, source });
  }

  async #scan(): Promise<void> {
    await Promise.allSettled(this.#openings);
    const [ids, infos] = await Promise.all([targetIds(), chrome.tabs.query({})]);
    for (const tab of [...this.#browser.allTabs]) {
      if (tab.tabId !== undefined && !this.#browser.scope.includes(tab.tabId)) tab.remove();
    }
    await Promise.all(infos.map((info) => this.#add(info, ids.get(info.id), false)));
    await this.#browser.reconcile([]);
  }

  async #add(info: chrome.tabs.Tab, targetId: string | undefined, born: boolean): Promise<void> {
    const browser = this.#browser;
    // Private windows are the user's alone. The tabs of user contexts look the same, and come from the link.
    if (info.id === undefined || info.incognito || !targetId || this.#listeners.disposed) return;
    if (this.#find(info.id) || this.#retired.has(info.id)) return;
    const heldPopup = browser.tabByTargetId(targetId);
    if (heldPopup) {
      heldPopup.tabId = info.id;
      return browser.scope.include(info.id);
    }
    if (!browser.scope.includes(info.id)) return;
    const tab = browser.addTab({ targetId, url: born ? undefined : info.url || 'about:blank' });
    this.#bind(tab, info);
    if (born && tab.sleep === 'discarded' && !info.discarded && !info.url) tab.sleep = undefined;
    // Its opener is known only once it is attached.
    if (!tab.sleep) await tab.attachment.attach();
    tab.announce();
    if (!tab.attachment.target && info.url) tab.top.navigations.url = info.url;
  }

  #updated(tabId: number, change: chrome.tabs.OnUpdatedInfo, info: chrome.tabs.Tab): void {
    const tab = this.#find(tabId);
    if (!tab) return;
    const { attachment, top } = tab;
    if ('discarded' in change || 'frozen' in change || tab.sleep) tab.sleep = sleepOf(info);
    if (change.discarded) void attachment.detach('Chrome has discarded the tab');
    if (attachment.target) return;
    if (change.url) top.destroyChildren();
    if (attachment.block && change.status === 'complete') top.navigations.loadedUnseen(info.url ?? top.url);
    else if (change.url && !attachment.block) top.navigations.url = change.url;
    attachment.retry();
  }

  async #removed(tabId: number): Promise<void> {
    this.#retired.delete(tabId);
    const tab = this.#find(tabId);
    // Its last events may still be on their way.
    if (tab?.attachment.target?.cdp.carrier.kind === 'link') await this.#browser.link.caughtUp();
    tab?.remove();
  }

  #replaced(added: number, removed: number): void {
    const tab = this.#find(removed);
    if (!tab) return;
    tab.tabId = added;
    tab.sleep = 'discarded';
    this.#browser.scope.include(added);
    void tab.attachment.detach('Chrome has discarded the tab');
    this.#track(
      Promise.all([targetIds(), chrome.tabs.get(added)]).then(([ids, info]) => {
        tab.targetId = ids.get(added) ?? tab.targetId;
        this.#bind(tab, info);
        tab.attachment.retry();
      }),
    );
  }
}
