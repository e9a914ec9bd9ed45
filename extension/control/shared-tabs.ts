import { Emitter } from '../../shared/emitter.ts';
import { isRecord } from '../../shared/protocol/validate.ts';
import { log } from '../log.ts';
import type { TabScope } from '../policy/scope.ts';

const VERSION = 1;
const KEY = 'sharedTabs';

/** Session storage outlives the worker but not the browser, after whose restart tab ids mean other tabs. */
async function loadIds(): Promise<number[]> {
  const stored = (
    await chrome.storage.session.get(KEY).catch((error) => log.warn('Could not read the shared tabs', error))
  )?.[KEY];
  if (!isRecord(stored) || stored.version !== VERSION || !Array.isArray(stored.ids)) return [];
  return stored.ids.filter(Number.isInteger);
}

/** The tab scope. Until it is told otherwise it is restricted, and holds no tab. */
export class SharedTabs extends Emitter<{ changed: undefined; listChanged: undefined }> implements TabScope {
  readonly #ids = new Set<number>();
  readonly #loaded: Promise<unknown>;
  #restricted = true;

  /** Call it in the worker's first turn. `restricted` is the stored mode. */
  constructor(restricted: Promise<boolean>) {
    super();
    this.#loaded = Promise.all([restricted, loadIds()]).then(([mode, ids]) => {
      this.#restricted = mode;
      for (const id of mode ? ids : []) this.#ids.add(id);
      this.emit('changed', undefined);
    });
    // `openerTabId` would also let in the tab that the user opens with Ctrl+T.
    chrome.webNavigation.onCreatedNavigationTarget.addListener(async ({ sourceTabId, tabId }) => {
      await this.#loaded;
      if (this.#ids.has(sourceTabId)) this.share(tabId, true);
    });
    chrome.tabs.onReplaced.addListener(async (added, removed) => {
      await this.#loaded;
      if (this.#ids.delete(removed)) this.include(added);
    });
    chrome.tabs.onRemoved.addListener(async (id) => {
      await this.#loaded;
      if (this.#ids.delete(id)) this.#save();
    });
  }

  get loaded(): Promise<unknown> {
    return this.#loaded;
  }

  get restricted(): boolean {
    return this.#restricted;
  }

  /** Empty while the scope is not restricted. */
  get ids(): number[] {
    return [...this.#ids];
  }

  includes(tabId: number): boolean {
    return !this.#restricted || this.#ids.has(tabId);
  }

  include(tabId: number): void {
    // The model also calls this for the user's own tabs, when Chrome gives them new ids.
    if (this.includes(tabId)) return;
    this.#ids.add(tabId);
    this.#save();
  }

  share(tabId: number, shared: boolean): void {
    if (!this.#restricted) return;
    if (shared) this.#ids.add(tabId);
    else this.#ids.delete(tabId);
    this.#save();
    this.emit('changed', undefined);
  }

  /** A restriction starts with `kept` as its only tabs. */
  restrict(restricted: boolean, kept: number[]): void {
    if (restricted === this.#restricted) return;
    this.#restricted = restricted;
    this.#ids.clear();
    for (const id of restricted ? kept : []) this.#ids.add(id);
    this.#save();
    this.emit('changed', undefined);
  }

  #save(): void {
    chrome.storage.session
      .set({ [KEY]: { version: VERSION, ids: this.ids } })
      .catch((error) => log.warn('Could not store the shared tabs', error));
    this.emit('listChanged', undefined);
  }
}
