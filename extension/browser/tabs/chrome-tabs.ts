/** Small helpers around `chrome.tabs`. */
import { deferred, ignore, within } from '../../../shared/async.ts';

interface ChromeEvent<Listener> {
  addListener(listener: Listener): void;
  removeListener(listener: Listener): void;
}

/** Adds a listener to a `chrome.*` event, and returns the disposer. */
export function listen<Listener>(event: ChromeEvent<Listener>, listener: Listener): () => void {
  event.addListener(listener);
  return () => event.removeListener(listener);
}

/** Runs `start`, and waits up to `limit` milliseconds for the tab to finish loading or to close. */
export async function loadedInChrome(
  tabId: number,
  limit: number,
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
  await within(limit, loaded.promise, ignore);
}

/** CDP's target ids by tab id. It attaches to nothing and wakes nothing. */
export async function targetIds(): Promise<Map<number | undefined, string>> {
  const targets = await chrome.debugger.getTargets();
  return new Map(targets.filter(({ type }) => type === 'page').map(({ tabId, id }) => [tabId, id]));
}

export function sleepOf({ discarded, frozen, status }: chrome.tabs.Tab): 'discarded' | 'frozen' | undefined {
  // A restored tab that has not been looked at yet is unloaded.
  if (discarded || status === 'unloaded') return 'discarded';
  return frozen ? 'frozen' : undefined;
}
