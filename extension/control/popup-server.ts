/** The worker's side of the popup. */
import { onMessage, sendMessage } from 'webext-bridge/background';
import { ignore } from '../../shared/async.ts';
import { messageOf } from '../../shared/errors.ts';
import { listen } from '../browser/tabs/chrome-tabs.ts';
import type { Control } from './control.ts';
import { FRAME_GUARD_PORT, type TabView, type View } from './messages.ts';

const POPUP = 'popup.html';

async function viewOf(control: Control): Promise<View> {
  await control.scope.loaded;
  const infos = new Map((await chrome.tabs.query({})).map((info) => [info.id, info]));
  const tabView = (id: number | undefined, fallbackUrl = ''): TabView => {
    const { title = '', url = fallbackUrl } = infos.get(id) ?? {};
    return { id, title, url };
  };
  const { relay, settings, problem, sessions, tabs, scope } = control;
  return {
    relay,
    settings,
    problem,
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
  const show = (): void => {
    viewOf(control)
      .then((view) => sendMessage('show', view, 'popup'))
      .catch(ignore);
  };

  // Web pages and other extensions can reach only `onConnectExternal`, which nothing listens to. A content script
  // can reach this, and webext-bridge takes its word for who it is.
  chrome.runtime.onConnect.addListener((port) => {
    if (port.name === FRAME_GUARD_PORT) return;
    if (port.sender?.url !== chrome.runtime.getURL(POPUP)) return port.disconnect();
    const listeners = new DisposableStack();
    listeners.defer(control.on('changed', show));
    listeners.defer(listen(chrome.tabs.onUpdated, (_, { title, url }) => (title ?? url) && show()));
    port.onDisconnect.addListener(() => listeners.dispose());
    show();
  });

  onMessage('act', ({ data }) => control.act(data).then(ignore, messageOf));
}
