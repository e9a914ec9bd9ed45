/** Opening, closing and showing tabs. */

import { deferred, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import { ignoreGone, unlessGone } from '../../cdp/errors.ts';
import type { Browser } from '../browser.ts';
import { callChrome } from './chrome-tabs.ts';
import type { Tab } from './tab.ts';

const CLOSE_REPEAT_MS = 1000;

export interface NewTab {
  newWindow: boolean;
  background: boolean;
  userContext: string;
  /** The new tab goes right after this one. */
  reference: Tab | undefined;
}

async function openInChrome(
  { newWindow, background, reference }: NewTab,
  signal: AbortSignal,
): Promise<chrome.tabs.Tab> {
  const url = 'about:blank';
  if (!newWindow) {
    const beside = reference?.tabId === undefined ? undefined : await chrome.tabs.get(reference.tabId);
    const windows = (await chrome.windows.getAll({ windowTypes: ['normal'] })).filter(
      ({ incognito }) => !incognito,
    );
    // No window is `focused` while another program is in front.
    // Seen in Chrome 156; test: e2e/context-tree.test.ts, "opens a tab in the window that was used last".
    const last =
      windows.length > 1 ? await chrome.windows.getLastFocused({ windowTypes: ['normal'] }) : undefined;
    const host =
      windows.find(({ id }) => id === beside?.windowId) ??
      windows.find(({ id }) => id === last?.id) ??
      windows[0];
    const index = beside && host?.id === beside.windowId ? beside.index + 1 : undefined;
    if (host)
      return callChrome(signal, () =>
        chrome.tabs.create({ url, active: !background, windowId: host.id, index }),
      );
  }
  const [tab] =
    (await callChrome(signal, () => chrome.windows.create({ url, focused: !background })))?.tabs ?? [];
  if (!tab) throw new BidiError('unsupported operation', 'Chrome did not open a window');
  return tab;
}

/** Opens a blank tab. It is announced when it is first attached. */
export function openTab(browser: Browser, options: NewTab, signal: AbortSignal): Promise<Tab> {
  if (options.userContext === DEFAULT_USER_CONTEXT)
    return browser.chromeTabs.open(() => openInChrome(options, signal));
  return browser.linkTabs.open(options.userContext, options.newWindow, options.background, signal);
}

export async function activateTab(tab: Tab, signal: AbortSignal): Promise<void> {
  const { tabId, windowId, attachment } = tab;
  await attachment.attach();
  if (tabId !== undefined) {
    await Promise.all([
      callChrome(signal, () => chrome.tabs.update(tabId, { active: true })),
      callChrome(signal, () => chrome.windows.update(windowId, { focused: true })),
    ]);
  }
  await focusPage(tab, signal);
}

/**
 * Chrome gives a blank tab's focus to the address bar, and `chrome.tabs` cannot move it.
 * Seen in Chrome 156; test: e2e/link-tabs.test.ts, "the page of a new or activated tab has the focus".
 */
export async function focusPage({ attachment }: Tab, signal: AbortSignal): Promise<void> {
  await attachment.target?.cdp.until(signal).sendWhenActive('Page.bringToFront').catch(unlessGone);
}

/** Brings the profile's last used window to the front, and changes no tab. */
export async function raiseWindow(): Promise<void> {
  const { id = chrome.windows.WINDOW_ID_CURRENT, focused } = await chrome.windows.getLastFocused();
  // A window whose bubble has taken the focus counts as focused, but not as the last one used.
  // Seen in Chrome 156; no test, as it needs a window manager and two profiles.
  if (focused) await chrome.windows.update(id, { focused: false });
  await chrome.windows.update(id, { focused: true });
}

/**
 * Chrome quits with its last tab, so that one gets a successor.
 * Seen in Chrome 156; test: e2e/context-tree.test.ts, "of every tab at once does not quit Chrome".
 */
async function keepChromeOpen(
  tab: Tab,
  closing: Set<number | undefined>,
  signal: AbortSignal,
): Promise<void> {
  const others = (await chrome.tabs.query({})).filter(({ id, incognito }) => !incognito && !closing.has(id));
  if (!others.length)
    await callChrome(signal, () =>
      chrome.tabs.create({ windowId: tab.windowId, active: false, url: 'about:blank' }),
    );
}

/** The tabs that are being closed, so that closing the last two at once leaves a successor too. */
const closingTabs = new Set<number | undefined>();

/** Resolves when the tab has gone, or when its `beforeunload` prompt was answered with "stay". */
export async function closeTab(tab: Tab, promptUnload: boolean, signal: AbortSignal): Promise<void> {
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
    await keepChromeOpen(tab, closingTabs, signal);
  }
  await tab.attachment.attach();
  const cdp = tab.attachment.target?.cdp.until(signal);
  const remove = (): unknown =>
    tab.closed || tabId === undefined || callChrome(signal, () => chrome.tabs.remove(tabId));
  const close = (): Promise<unknown> | undefined =>
    promptUnload ? cdp?.send('Page.close') : cdp?.send('Target.closeTarget', { targetId: tab.targetId });
  // Chrome forgets a request to close if the tab's renderer changes meanwhile, so it is repeated.
  // Seen in Chrome 156; test: e2e/navigation.test.ts, "fails when its tab closes".
  for (let waited = 0; !tab.closed; waited += promptUnload && tab.prompt ? 0 : CLOSE_REPEAT_MS) {
    signal.throwIfAborted();
    if (waited >= DEADLINES.pageResponse) {
      throw new BidiError(
        'unknown error',
        `Chrome has not closed the tab after ${inSeconds(DEADLINES.pageResponse)}`,
      );
    }
    // Closing detaches, which may fail the very command that did it.
    if (tab.prompt?.type !== 'beforeunload' || !promptUnload)
      (close() ?? Promise.reject()).catch(remove).catch(ignoreGone);
    if ((await within(CLOSE_REPEAT_MS, outcome.promise, () => 'waiting')) !== 'waiting') return;
  }
}
