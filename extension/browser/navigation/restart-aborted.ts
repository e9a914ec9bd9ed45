import { ignoreGone } from '../../cdp/errors.ts';
import { log } from '../../log.ts';
import { loadedInChrome } from '../tabs/chrome-tabs.ts';

const isEmpty = ({ url, pendingUrl = '' }: chrome.tabs.Tab): boolean =>
  !url && /^(https?|file):/.test(pendingUrl);

async function restart(tabId: number): Promise<void> {
  const settled = new AbortController();
  const check = async (): Promise<unknown> =>
    (await chrome.tabs.get(tabId)).status === 'loading' || settled.abort();
  await loadedInChrome(tabId, settled.signal, check).catch(
    (error: unknown) => settled.signal.aborted || ignoreGone(error),
  );
  const tab = await chrome.tabs.get(tabId);
  if (tab.status !== 'complete' || !isEmpty(tab)) return;
  log.info('Loading a tab again whose first page Chrome dropped as it loaded the extension');
  await chrome.tabs.reload(tabId);
}

/**
 * When Chrome loads an extension that has `declarativeNetRequest` as it starts, it aborts the first navigation of its
 * tabs before any request is sent, and leaves them empty. That is our doing, so we mend it. Call it in the worker's first turn.
 * Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "the pages that Chrome starts with".
 */
export function restartAbortedNavigations(): void {
  chrome.runtime.onInstalled.addListener(async () => {
    for (const tab of await chrome.tabs.query({}))
      if (tab.id !== undefined && isEmpty(tab)) restart(tab.id).catch(ignoreGone);
  });
}
