/** Opening, closing and showing tabs. */

import { deferred, ignore, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import type { Browser } from '../browser.ts';
import type { Tab } from './tab.ts';

const CLOSE_REPEAT_MS = 1000;

export interface NewTab {
  newWindow: boolean;
  background: boolean;
  userContext: string;
  /** The new tab goes right after this one. */
  reference: Tab | undefined;
}

async function openInChrome({ newWindow, background, reference }: NewTab): Promise<chrome.tabs.Tab> {
  const url = 'about:blank';
  if (!newWindow) {
    const beside = reference?.tabId === undefined ? undefined : await chrome.tabs.get(reference.tabId);
    const windows = (await chrome.windows.getAll({ windowTypes: ['normal'] })).filter(
      ({ incognito }) => !incognito,
    );
    const host =
      windows.find(({ id }) => id === beside?.windowId) ??
      windows.find(({ focused }) => focused) ??
      windows[0];
    const index = beside && host?.id === beside.windowId ? beside.index + 1 : undefined;
    if (host) return chrome.tabs.create({ url, active: !background, windowId: host.id, index });
  }
  const [tab] = (await chrome.windows.create({ url, focused: !background }))?.tabs ?? [];
  if (!tab) throw new BidiError('unsupported operation', 'Chrome did not open a window');
  return tab;
}

/** Opens a blank tab. It is announced when it is first attached. */
export function openTab(browser: Browser, options: NewTab): Promise<Tab> {
  if (options.userContext === DEFAULT_USER_CONTEXT)
    return browser.chromeTabs.open(() => openInChrome(options));
  return browser.linkTabs.open(options.userContext, options.newWindow, options.background);
}

export async function activateTab(tab: Tab): Promise<void> {
  const { tabId, windowId, attachment } = tab;
  if (!tab.sleep) await attachment.attach();
  if (tabId !== undefined) {
    await Promise.all([
      chrome.tabs.update(tabId, { active: true }),
      chrome.windows.update(windowId, { focused: true }),
    ]);
  }
  await focusPage(tab);
}

/** Chrome gives a blank tab's focus to the address bar, and `chrome.tabs` cannot move it. */
export async function focusPage({ attachment }: Tab): Promise<void> {
  await attachment.target?.cdp.sendWhenActive('Page.bringToFront');
}

/** Brings the profile's last used window to the front, and changes no tab. */
export async function raiseWindow(): Promise<void> {
  const { id = chrome.windows.WINDOW_ID_CURRENT, focused } = await chrome.windows.getLastFocused();
  // A window whose bubble has taken the focus counts as focused, but not as the last one used.
  if (focused) await chrome.windows.update(id, { focused: false });
  await chrome.windows.update(id, { focused: true });
}

/** Chrome quits with its last tab, so that one gets a successor. */
async function keepChromeOpen(tab: Tab, closing: Set<number | undefined>): Promise<void> {
  const others = (await chrome.tabs.query({})).filter(({ id, incognito }) => !incognito && !closing.has(id));
  if (!others.length) await chrome.tabs.create({ windowId: tab.windowId, active: false, url: 'about:blank' });
}

/** The tabs that are being closed, so that closing the last two at once leaves a successor too. */
const closingTabs = new Set<number | undefined>();

/** Resolves when the tab has gone, or when its `beforeunload` prompt was answered with "stay". */
export async function closeTab(tab: Tab, promptUnload: boolean): Promise<void> {
  const { browser, tabId } = tab;
  const outcome = deferred();
  using cleanup = new DisposableStack();
  cleanup.defer(browser.on('frameDestroyed', (frame) => frame === tab.top && outcome.resolve()));
  cleanup.defer(
    browser.on('promptClosed', ({ prompt, accepted }) => {
      if (prompt.frame.tab === tab && prompt.type === 'beforeunload' && !accepted) outcome.resolve();
    }),
  );
  if (tabId !== undefined) {
    closingTabs.add(tabId);
    cleanup.defer(() => closingTabs.delete(tabId));
    await keepChromeOpen(tab, closingTabs);
  }
  if (!tab.sleep) await tab.attachment.attach();
  const cdp = tab.attachment.target?.cdp;
  const remove = (): unknown => tab.closed || tabId === undefined || chrome.tabs.remove(tabId);
  const close = (): Promise<unknown> | undefined =>
    promptUnload ? cdp?.send('Page.close') : cdp?.send('Target.closeTarget', { targetId: tab.targetId });
  // Chrome forgets a request to close if the tab's renderer changes meanwhile, so it is repeated.
  for (let waited = 0; !tab.closed; waited += promptUnload && tab.prompt ? 0 : CLOSE_REPEAT_MS) {
    if (waited >= DEADLINES.pageResponse) {
      throw new BidiError(
        'unknown error',
        `Chrome has not closed the tab after ${inSeconds(DEADLINES.pageResponse)}`,
      );
    }
    // Closing detaches, which may fail the very command that did it.
    if (tab.prompt?.type !== 'beforeunload' || !promptUnload)
      (close() ?? Promise.reject()).catch(remove).catch(ignore);
    if ((await within(CLOSE_REPEAT_MS, outcome.promise, () => 'waiting')) !== 'waiting') return;
  }
}
