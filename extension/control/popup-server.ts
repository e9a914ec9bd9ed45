/** The worker's side of the popup and the welcome page. */

import { onMessage, sendMessage } from 'webext-bridge/background';
import { ignore } from '../../shared/async.ts';
import { messageOf } from '../../shared/errors.ts';
import { listen } from '../browser/tabs/chrome-tabs.ts';
import { harmless } from '../log.ts';
import { FRAME_GUARD_PORT } from '../page/control/port.ts';
import { profileId, profileName } from '../relay/profile.ts';
import type { Control } from './control.ts';
import { POPUP_PAGE, type TabView, type View, WELCOME_PAGE } from './messages.ts';
import { bugReport } from './report.ts';

/** What webext-bridge calls each of the pages. */
const ENDPOINTS = new Map<string, 'popup' | 'options'>([
  [chrome.runtime.getURL(POPUP_PAGE), 'popup'],
  [chrome.runtime.getURL(WELCOME_PAGE), 'options'],
]);

async function viewOf(control: Control): Promise<View> {
  await control.scope.loaded;
  const profile = { id: await profileId(), name: await profileName() };
  const infos = new Map((await chrome.tabs.query({})).map((info) => [info.id, info]));
  const tabView = (id: number | undefined, fallbackUrl = ''): TabView => {
    const { title = '', url = fallbackUrl } = infos.get(id) ?? {};
    return { id, title, url };
  };
  const { relay, settings, problem, siteAccess, sessions, tabs, scope } = control;
  return {
    relay,
    settings,
    problem,
    siteAccess,
    profile,
    clients: sessions.map((session) => ({
      session: session.id,
      name: session.settings.client,
      startTime: session.startTime,
      tabs: tabs.filter((tab) => session.uses(tab)).map((tab) => tabView(tab.tabId, tab.top.url)),
    })),
    shared: scope.ids.filter((id) => infos.has(id)).map((id) => tabView(id)),
  };
}

export function servePopup(control: Control): void {
  // Web pages and other extensions can reach only `onConnectExternal`, which nothing listens to. A content script
  // can reach this, and webext-bridge takes its word for who it is.
  chrome.runtime.onConnect.addListener((port) => {
    if (port.name === FRAME_GUARD_PORT) return;
    const endpoint = ENDPOINTS.get(port.sender?.url?.replace(/[?#].*/, '') ?? '');
    if (!endpoint) return port.disconnect();
    const show = (): void => {
      viewOf(control)
        .then((view) => sendMessage('show', view, endpoint))
        .catch(harmless('The page may close before it is drawn'));
    };
    const listeners = new DisposableStack();
    listeners.defer(control.on('changed', show));
    if (endpoint === 'popup')
      listeners.defer(listen(chrome.tabs.onUpdated, (_, { title, url }) => (title ?? url) && show()));
    port.onDisconnect.addListener(() => listeners.dispose());
    show();
    control.lookForRelay();
  });

  onMessage('act', ({ data }) => control.act(data).then(ignore, messageOf));
  onMessage('report', () => bugReport(control));
}
