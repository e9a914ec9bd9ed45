/** Small helpers around `chrome.tabs`. */

import { deferred, ignore, sleep, unlessAborted, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError, messageOf } from '../../../shared/errors.ts';

interface ChromeEvent<Listener> {
  addListener(listener: Listener): void;
  removeListener(listener: Listener): void;
}

/** Adds a listener to a `chrome.*` event, and returns the disposer. */
export function listen<Listener>(event: ChromeEvent<Listener>, listener: Listener): () => void {
  event.addListener(listener);
  return () => event.removeListener(listener);
}

/** Chrome has no event for the end of a drag. */
const DRAG_RETRY_MS = 100;

/**
 * Makes a `chrome.*` call that changes a tab or window for a command, unless `signal` has aborted. Chrome refuses
 * such calls while the user drags a tab: https://github.com/GoogleChrome/developer.chrome.com/pull/863
 * Seen in Chrome 156; test: extension/browser/tabs/chrome-tabs.test.ts, "a call is repeated".
 */
export async function callChrome<T>(signal: AbortSignal, call: () => Promise<T>): Promise<T> {
  for (let waited = 0; ; waited += DRAG_RETRY_MS) {
    signal.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      if (!messageOf(error).startsWith('Tabs cannot be edited right now')) throw error;
      if (waited >= DEADLINES.tabDrag) throw new BidiError('unknown error', messageOf(error));
    }
    await sleep(DRAG_RETRY_MS, signal);
  }
}

/** Runs `start`, and waits a bounded time for the tab to finish loading or to close. */
export async function loadedInChrome(
  tabId: number,
  signal: AbortSignal,
  start: () => Promise<unknown>,
): Promise<void> {
  const loaded = deferred();
  using listeners = new DisposableStack();
  listeners.defer(
    listen(
      chrome.tabs.onUpdated,
      (id, { status }) => id === tabId && status === 'complete' && loaded.resolve(),
    ),
  );
  listeners.defer(listen(chrome.tabs.onRemoved, (id) => id === tabId && loaded.resolve()));
  await start();
  await within(DEADLINES.pageResponse, unlessAborted(signal, loaded.promise), ignore);
}

/** CDP's target ids by tab id. It attaches to nothing and wakes nothing. */
export async function targetIds(): Promise<Map<number | undefined, string>> {
  const targets = await chrome.debugger.getTargets();
  return new Map(targets.filter(({ type }) => type === 'page').map(({ tabId, id }) => [tabId, id]));
}

export type Sleep = 'discarded' | 'frozen';

export function sleepOf({ discarded, frozen, status }: chrome.tabs.Tab): Sleep | undefined {
  // A restored tab that has not been looked at yet is unloaded.
  if (discarded || status === 'unloaded') return 'discarded';
  return frozen ? 'frozen' : undefined;
}
