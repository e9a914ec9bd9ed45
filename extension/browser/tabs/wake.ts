import { ignore } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { loadedInChrome } from './chrome-tabs.ts';
import type { Tab } from './tab.ts';

/** Wakes a discarded or frozen tab. It is attached first, so that the sessions' settings reach its document. */
export async function wake(tab: Tab): Promise<void> {
  const { sleep, tabId, attachment } = tab;
  await attachment.attach();
  if (sleep === 'discarded' && tabId !== undefined) {
    await loadedInChrome(tabId, DEADLINES.pageResponse, () => chrome.tabs.reload(tabId));
  } else {
    attachment.target?.cdp.send('Page.setWebLifecycleState', { state: 'active' }).catch(ignore);
  }
  tab.sleep = undefined;
}
