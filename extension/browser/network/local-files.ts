import { ignoreGone } from '../../cdp/errors.ts';
import type { Tab, TabHost } from '../tabs/tab.ts';

/**
 * The tabs that have shown a local page since they were attached. Only such a page can ask for other files, so
 * only their `file:` requests are paused for the policy.
 */
export class LocalFiles {
  readonly #tabs = new WeakSet<Tab>();
  readonly #reconcile: (tab: Tab) => Promise<void>;

  constructor(browser: TabHost, reconcile: (tab: Tab) => Promise<void>) {
    this.#reconcile = reconcile;
    const isFile = (url: string): boolean => browser.policy.kindOf(url) === 'file';
    browser.on('targetAttached', ({ cdp, tab, kind, info }) => {
      if (kind !== 'page') return;
      const opener = browser.frames.get(tab.opener ?? '')?.tab;
      if (isFile(info.url) || (opener && this.has(opener))) this.#tabs.add(tab);
      cdp.on('Page.frameStartedNavigating', ({ url }) => isFile(url) && this.watch(tab).catch(ignoreGone));
      cdp.on('closed', () => this.#tabs.delete(tab));
    });
  }

  has(tab: Tab): boolean {
    return this.#tabs.has(tab);
  }

  /** Resolves when the tab's `file:` requests are being paused. */
  async watch(tab: Tab): Promise<void> {
    if (this.has(tab) || !tab.attachment.target) return;
    this.#tabs.add(tab);
    await this.#reconcile(tab);
  }
}
