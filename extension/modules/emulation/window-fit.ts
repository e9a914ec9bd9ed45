/**
 * Chrome resizes a background tab only when it comes to the front, so a client that sizes its window would go on in the
 * old viewport. Until then such a tab gets the front tab's size as an override.
 * Seen in Chrome 156; test: e2e/classic/window-rect.test.ts, "a background tab".
 */
import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import { listen } from '../../browser/tabs/chrome-tabs.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { PerSession, type Session } from '../../session/session.ts';
import type { ModuleContext } from '../module.ts';

const sizes = new PerSession(() => new WeakMap<Tab, BrowsingContext.Viewport>());

/** A client of the CDP endpoint sets the same override in its own way. */
export function fittedSize({ sessions }: ModuleContext, tab: Tab): BrowsingContext.Viewport | undefined {
  const size = sessions.all.map((session) => sizes.of(session).get(tab)).findLast(Boolean);
  return size && !sessions.hasCdpClient(tab) ? size : undefined;
}

async function fit(
  { browser }: ModuleContext,
  session: Session,
  windowId: number,
  chosen: (tab: Tab) => boolean,
): Promise<void> {
  const tabs = browser.tabs.filter((tab) => tab.windowId === windowId && chosen(tab));
  if (!tabs.length) return;
  const [{ id, width, height } = {}] = await chrome.tabs.query({ windowId, active: true });
  for (const tab of tabs) {
    if (tab.tabId === id) sizes.of(session).delete(tab);
    else if (width && height) sizes.of(session).set(tab, { width, height });
  }
  await browser.reconcile(tabs);
}

/** The session has resized the window. Tabs that it does not use stay as they are. */
export const fitToWindow = (context: ModuleContext, session: Session, windowId: number): Promise<void> =>
  fit(context, session, windowId, (tab) => session.uses(tab));

/** A tab that was fitted goes on following its window, until it comes to the front. */
export function keepFitted(context: ModuleContext): void {
  const refit = (windowId: number = chrome.windows.WINDOW_ID_NONE): void => {
    for (const session of context.sessions.all)
      fit(context, session, windowId, (tab) => sizes.of(session).has(tab)).catch(ignoreGone);
  };
  context.lifetime.defer(listen(chrome.windows.onBoundsChanged, ({ id }) => refit(id)));
  context.lifetime.defer(listen(chrome.tabs.onActivated, ({ windowId }) => refit(windowId)));
}
