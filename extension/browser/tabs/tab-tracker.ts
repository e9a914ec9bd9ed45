import { BidiError } from '../../../shared/errors.ts';
import { ignoreGone } from '../../cdp/errors.ts';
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

  constructor(browser: Browser) {
    this.#browser = browser;
    const { tabs } = chrome;
    for (const dispose of [
      listen(tabs.onCreated, ({ id }) => this.#track(this.#admit(id))),
      listen(tabs.onUpdated, (id, change, info) => this.#updated(id, change, info)),
      listen(tabs.onAttached, (id, { newWindowId }) => this.#find(id)?.update({ windowId: newWindowId })),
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

  /** Opens a tab with `open`, and takes it into the scope. */
  async open(open: () => Promise<chrome.tabs.Tab>): Promise<Tab> {
    const opening = (async (): Promise<Tab> => {
      const { id: tabId, windowId } = await open();
      const targetId = (await targetIds()).get(tabId);
      if (tabId === undefined || !targetId)
        throw new BidiError('unknown error', 'The new tab closed at once');
      this.#browser.scope.include(tabId);
      return this.#find(tabId) ?? this.#browser.addTab({ targetId, tabId, windowId });
    })();
    this.#openings.add(opening);
    try {
      return await opening;
    } finally {
      this.#openings.delete(opening);
    }
  }

  #track(admission: Promise<void>): void {
    const done: Promise<unknown> = admission.catch(ignoreGone).finally(() => this.#admissions.delete(done));
    this.#admissions.add(done);
  }

  #find(tabId: number | undefined): Tab | undefined {
    for (const tab of this.#browser.allTabs) if (tab.tabId === tabId && tabId !== undefined) return tab;
    return undefined;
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
    if (!popup.opener) popup.openedBy(source.id);
    this.#browser.emit('popupOpened', { popup, source });
  }

  async #scan(): Promise<void> {
    // Before any wait, so that nothing more is done to a tab that the user has just taken back.
    for (const tab of [...this.#browser.allTabs]) {
      if (tab.tabId !== undefined && !this.#browser.scope.includes(tab.tabId)) tab.remove();
    }
    await Promise.allSettled(this.#openings);
    const [ids, infos] = await Promise.all([targetIds(), chrome.tabs.query({})]);
    await Promise.all(infos.map((info) => this.#add(info, ids.get(info.id), false)));
    await this.#browser.reconcile([]);
  }

  async #add(info: chrome.tabs.Tab, targetId: string | undefined, born: boolean): Promise<void> {
    const browser = this.#browser;
    // Private windows are the user's alone. The tabs of user contexts look the same, and come from the link.
    if (info.id === undefined || info.incognito || !targetId || this.#listeners.disposed) return;
    if (this.#find(info.id) || browser.policy.hides(info.pendingUrl ?? info.url ?? '')) return;
    const heldPopup = browser.tabByTargetId(targetId);
    if (heldPopup) {
      heldPopup.update({ tabId: info.id });
      return browser.scope.include(info.id);
    }
    if (!browser.scope.includes(info.id)) return;
    const { id: tabId, windowId, url } = info;
    // A tab that has only just been made is "unloaded" too.
    const sleep = born && !info.discarded && !url ? undefined : sleepOf(info);
    const tab = browser.addTab({
      targetId,
      tabId,
      windowId,
      sleep,
      url: born ? undefined : url || 'about:blank',
    });
    // Its opener is known only once it is attached.
    await tab.attachment.attach();
    tab.announce();
    if (!tab.attachment.target && info.url) tab.top.navigations.url = info.url;
  }

  #updated(tabId: number, change: chrome.tabs.OnUpdatedInfo, info: chrome.tabs.Tab): void {
    const tab = this.#find(tabId);
    const hidden = change.url !== undefined && this.#browser.policy.hides(change.url);
    if (hidden) tab?.remove();
    // It may have been hidden until now.
    else if (!tab && change.url && this.#browser.scope.includes(tabId)) this.#track(this.#admit(tabId));
    if (!tab || hidden) return;
    const { attachment, top } = tab;
    if ('discarded' in change || 'frozen' in change || tab.sleep) attachment.slept(sleepOf(info));
    if (attachment.target) return;
    if (change.url) top.destroyChildren();
    if (attachment.block && change.status === 'complete') top.navigations.loadedUnseen(info.url ?? top.url);
    // A new tab is announced with the about:blank that it was born with, however fast its first page is.
    else if (change.url && !attachment.block && tab.announced) top.navigations.url = change.url;
    attachment.retry();
  }

  async #removed(tabId: number): Promise<void> {
    const tab = this.#find(tabId);
    // Its last events may still be on their way.
    if (tab?.attachment.target?.cdp.carrier.kind === 'link') await this.#browser.link.caughtUp();
    tab?.remove();
  }

  #replaced(added: number, removed: number): void {
    const tab = this.#find(removed);
    if (!tab) return;
    tab.update({ tabId: added });
    this.#browser.scope.include(added);
    tab.attachment.slept('discarded');
    this.#track(
      Promise.all([targetIds(), chrome.tabs.get(added)]).then(([ids, info]) => {
        tab.update({ targetId: ids.get(added) ?? tab.targetId, windowId: info.windowId });
        tab.attachment.slept(sleepOf(info));
        tab.attachment.retry();
      }),
    );
  }
}
