import { ignore } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import { readDataUrl } from '../network/data-url.ts';
import type { Tab } from '../tabs/tab.ts';
import { type Navigation, newLoaderId } from './navigation.ts';

/** A new tab does not wait for us, so its page has run without the preload scripts. It runs once more, with them. */
async function loadAgain(tab: Tab, navigation: Navigation): Promise<void> {
  const { attachment, browser, top } = tab;
  const stop = browser.on('targetAttached', ({ cdp, tab: owner }) => {
    if (owner === tab) cdp.send('Runtime.discardConsoleEntries').catch(ignore);
  });
  tab.seenFromBirth = false;
  await attachment.attach();
  stop();
  await tab.watchdog.check(top).catch(ignore);
  navigation.provisional = true;
  await top.requireTarget().cdp.sendWhenActive('Page.reload', {});
}

/**
 * Chrome aborts an extension's navigation to a `data:` URL, but opens one in a new tab. So the context moves to
 * a new tab in the same place, and loses its history.
 */
export async function moveToNewTab(tab: Tab, url: string): Promise<Navigation> {
  const { tabId, attachment, top } = tab;
  if (tabId === undefined) throw new BidiError('unknown error', 'The tab has no id in chrome.tabs');
  const [{ windowId, index, active, pinned, groupId }, data] = await Promise.all([
    chrome.tabs.get(tabId),
    url.startsWith('data:') ? readDataUrl(url) : undefined,
  ]);
  const navigation = top.navigations.started(newLoaderId(), url);

  const { target } = attachment;
  const oldTargetId = tab.targetId;
  const late = tab.browser.facets.some((facet) => facet.precedesDocument && facet.want(tab) !== undefined);
  // A second load is seen like any other.
  if (target && !late && url.startsWith('data:'))
    tab.browser.emit('unseenRequest', { target, navigation, data });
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
  const closed = target?.cdp.send('Target.closeTarget', { targetId: oldTargetId }).catch(ignore);
  void attachment.detach('The context has moved to another tab');
  if (late) await loadAgain(tab, navigation);
  else {
    navigation.provisional = true;
    await attachment.attach();
  }
  if (groupId !== -1 && tab.tabId !== undefined)
    await chrome.tabs.group({ groupId, tabIds: tab.tabId }).catch(ignore);
  await closed;
  chrome.tabs.remove(tabId).catch(ignore);
  return navigation;
}
