import { ignore } from '../../shared/async.ts';
import { BidiError } from '../../shared/errors.ts';
import { type Navigation, newLoaderId } from './navigation.ts';
import type { Tab } from './tab.ts';

/**
 * Chrome aborts an extension's navigation to a `data:` URL, but opens one in a new tab. So the context moves to
 * a new tab in the same place, and loses its history.
 */
export async function replaceWithDataUrl(tab: Tab, url: string): Promise<Navigation> {
  const { tabId, attachment, top } = tab;
  if (tabId === undefined) throw new BidiError('unknown error', 'The tab has no id in chrome.tabs');
  const { windowId, index, active, pinned, groupId } = await chrome.tabs.get(tabId);
  const navigation = top.navigations.started(newLoaderId(), url);
  navigation.provisional = true;
  const old = attachment.target?.cdp;
  const oldTargetId = tab.targetId;
  try {
    await tab.browser.chromeTabs.open(
      () => chrome.tabs.create({ url, windowId, index, active, pinned }),
      tab,
    );
  } catch (error) {
    top.navigations.fail('Chrome refused the URL');
    throw error;
  }
  // Unlike chrome.tabs.remove, this does not ask the page whether it may go.
  const closed = old?.send('Target.closeTarget', { targetId: oldTargetId }).catch(ignore);
  void attachment.detach('The context has moved to another tab');
  await attachment.attach();
  if (groupId !== -1 && tab.tabId !== undefined)
    await chrome.tabs.group({ groupId, tabIds: tab.tabId }).catch(ignore);
  await closed;
  chrome.tabs.remove(tabId).catch(ignore);
  return navigation;
}
