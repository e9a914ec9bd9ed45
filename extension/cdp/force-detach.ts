/**
 * Where it locks us out, Chrome may keep us attached, but take no command and no detach, so a request that we pause would
 * hang. It does detach when a frame of the tab starts a navigation to what it keeps from extensions.
 */

import { deferred, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { harmless } from '../log.ts';
import { ignoreGone } from './errors.ts';

/** A navigation to it fails with `net::ERR_ABORTED`. */
export const ABORTED_PAGE = 'chrome://network-error/-3';

/** Runs in the page. The sandbox keeps Chrome from offering to open an application for the scheme. */
function addPassingFrame(): void {
  const frame = document.createElement('iframe');
  frame.setAttribute('sandbox', '');
  frame.src = 'tabwire-detach://frame';
  frame.style.display = 'none';
  document.documentElement.append(frame);
  setTimeout(() => frame.remove(), 100);
}

/** Tells when Chrome detaches us from a tab. */
export class DetachWatch {
  readonly #tabId: number;
  readonly #detached = deferred<true>();
  readonly #listener = ({ tabId }: chrome.debugger.Debuggee): unknown =>
    tabId === this.#tabId && this.#detached.resolve(true);

  constructor(tabId: number) {
    this.#tabId = tabId;
    chrome.debugger.onDetach.addListener(this.#listener);
  }

  /** Whether it has, at the latest after `ms`. */
  after(ms: number): Promise<boolean> {
    return within(ms, this.#detached.promise, () => false);
  }

  /**
   * By a frame that is gone again at once, which neither stops the page's loading nor asks its `beforeunload`.
   * Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "a frame of an extension that is not installed".
   */
  async forceByFrame(): Promise<boolean> {
    chrome.scripting
      .executeScript({ target: { tabId: this.#tabId }, func: addPassingFrame, injectImmediately: true })
      .catch(harmless('Chrome runs no script of an extension in some pages, such as about:blank'));
    return this.after(DEADLINES.foreignFrame);
  }

  /**
   * By a navigation that is aborted, so that the page stays.
   * Seen in Chrome 156; test: e2e/real-web.test.ts, "a certificate warning".
   */
  async forceByNavigation(): Promise<boolean> {
    await chrome.tabs.update(this.#tabId, { url: ABORTED_PAGE }).catch(ignoreGone);
    return this.after(DEADLINES.foreignFrame);
  }

  stop(): void {
    chrome.debugger.onDetach.removeListener(this.#listener);
  }
}
