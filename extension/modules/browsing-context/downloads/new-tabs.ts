import { deferred } from '../../../../shared/async.ts';
import type { Browser } from '../../../browser/browser.ts';
import { listen } from '../../../browser/tabs/chrome-tabs.ts';
import type { Tab } from '../../../browser/tabs/tab.ts';

export interface NewTab {
  tabId: number;
  url: string;
  source: Tab;
  /** If it is in the model by now. */
  tab: Tab | undefined;
}

/** The tabs that attached pages have opened, until they have a document: each may yet turn out to be a download. */
export class NewTabs implements Disposable {
  readonly #browser: Browser;
  readonly #listeners = new DisposableStack();
  readonly #waiting = new Map<number, Omit<NewTab, 'tab'>>();

  constructor(browser: Browser) {
    this.#browser = browser;
    const { onCreatedNavigationTarget, onCommitted } = chrome.webNavigation;
    this.#listeners.defer(
      listen(onCreatedNavigationTarget, ({ tabId, url, sourceTabId }) => {
        const source = this.#find(sourceTabId);
        if (source?.attachment.target) this.#waiting.set(tabId, { tabId, url, source });
      }),
    );
    this.#listeners.defer(listen(onCommitted, ({ tabId }) => void this.#waiting.delete(tabId)));
    this.#listeners.defer(listen(chrome.tabs.onRemoved, (tabId) => void this.#waiting.delete(tabId)));
  }

  take(matches: (opened: Omit<NewTab, 'tab'>) => boolean): NewTab | undefined {
    const opened = [...this.#waiting.values()].find(matches);
    if (!opened) return undefined;
    this.#waiting.delete(opened.tabId);
    return { ...opened, tab: this.#find(opened.tabId) };
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }

  #find(tabId: number): Tab | undefined {
    return [...this.#browser.allTabs].find((tab) => tab.tabId === tabId);
  }
}

/** `chrome.downloads` has only the name on disk, once that is chosen, with a number if the name was taken. */
export async function suggestedNameOf(id: number): Promise<string> {
  const path = deferred<string>();
  const check = async (): Promise<void> => {
    const [item] = await chrome.downloads.search({ id });
    if (item?.filename || item?.state !== 'in_progress') path.resolve(item?.filename ?? '');
  };
  using listeners = new DisposableStack();
  listeners.defer(listen(chrome.downloads.onChanged, (change) => void (change.id === id && check())));
  await check();
  return await path.promise.then((full) => full.replace(/^.*[/\\]/, '').replace(/ \(\d+\)(?=(\.\w+)*$)/, ''));
}
