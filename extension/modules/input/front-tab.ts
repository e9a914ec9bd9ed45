import { listen } from '../../browser/tabs/chrome-tabs.ts';
import { logUnexpected } from '../../log.ts';

/** The active tab of the focused window. Any other may be out of sight: Chrome does not say if a window is covered. */
export class FrontTab implements Disposable {
  readonly #listeners = new DisposableStack();
  readonly #changed: (tabIds: (number | undefined)[]) => void;
  #windowId: number | undefined;
  #tabId: number | undefined;

  /** `changed` gets the tab that has left the front, and the one that has come to it. */
  constructor(changed: (tabIds: (number | undefined)[]) => void) {
    this.#changed = changed;
    const refresh = (): void => void this.#read().catch(logUnexpected);
    this.#listeners.defer(listen(chrome.windows.onFocusChanged, refresh));
    this.#listeners.defer(listen(chrome.windows.onBoundsChanged, refresh));
    this.#listeners.defer(
      listen(
        chrome.tabs.onActivated,
        ({ tabId, windowId }) => windowId === this.#windowId && this.#set(tabId),
      ),
    );
    refresh();
  }

  is(tabId: number | undefined): boolean {
    return tabId !== undefined && tabId === this.#tabId;
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }

  async #read(): Promise<void> {
    const [windows, tabs] = await Promise.all([chrome.windows.getAll(), chrome.tabs.query({ active: true })]);
    this.#windowId = windows.find(({ focused, state }) => focused && state !== 'minimized')?.id;
    this.#set(tabs.find(({ windowId }) => windowId === this.#windowId)?.id);
  }

  #set(tabId: number | undefined): void {
    const before = this.#tabId;
    this.#tabId = tabId;
    if (before !== tabId) this.#changed([before, tabId]);
  }
}
