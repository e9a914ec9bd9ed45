/** The part of the Browser domain that needs no link. */
import type { Protocol } from 'devtools-protocol';
import type { Browser as Bidi } from '../../../../../shared/protocol/index.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import { CdpError } from '../../../../cdp/errors.ts';
import { describeBrowser } from '../../../../relay/describe.ts';
import type { Connection } from '../connection.ts';
import { oneOf, optional, type Params, required } from '../params.ts';
import type { Commands } from './commands.ts';
import { namedTarget } from './target.ts';

const STATES = ['normal', 'minimized', 'maximized', 'fullscreen'] as const;

/** A window exists for a client only while it is shown one of its tabs. */
function tabInWindow({ targets }: Connection, params: Params): Tab {
  const id = required(params, 'windowId', 'number');
  const tab = targets.all.find((listed) => listed.tab?.windowId === id)?.tab;
  if (!tab) throw new CdpError('Browser window not found');
  return tab;
}

async function windowOf(connection: Connection, { windowId }: Tab): Promise<Bidi.ClientWindowInfo> {
  const { clientWindows } = await connection.bidi('browser.getClientWindows', {});
  const window = clientWindows.find(({ clientWindow }) => clientWindow === String(windowId));
  if (!window) throw new CdpError('Browser window not found');
  return window;
}

function boundsOf({ x: left, y: top, width, height, state }: Bidi.ClientWindowInfo): Protocol.Browser.Bounds {
  return { left, top, width, height, windowState: state };
}

export const browserCommands: Commands = {
  async 'Browser.getVersion'() {
    const { browserVersion, userAgent } = await describeBrowser();
    // An extension is told neither the revision nor V8's version.
    return {
      protocolVersion: '1.3',
      product: `Chrome/${browserVersion}`,
      revision: '',
      userAgent,
      jsVersion: '',
    };
  },

  async 'Browser.getWindowForTarget'(params, from) {
    const { tab } = await namedTarget(params, from);
    if (!tab) throw new CdpError('No web contents in the target');
    return { windowId: tab.windowId, bounds: boundsOf(await windowOf(from.connection, tab)) };
  },

  'Browser.getWindowBounds': async (params, { connection }) => ({
    bounds: boundsOf(await windowOf(connection, tabInWindow(connection, params))),
  }),

  async 'Browser.setWindowBounds'(params, { connection }) {
    const bounds = required(params, 'bounds', 'object');
    const state = oneOf(optional(bounds, 'windowState', 'string') ?? 'normal', 'windowState', STATES);
    const [x, y, width, height] = ['left', 'top', 'width', 'height'].map((side) =>
      optional(bounds, side, 'number'),
    );
    const clientWindow = String(tabInWindow(connection, params).windowId);
    await connection.bidi('browser.setClientWindowState', {
      clientWindow,
      ...(state === 'normal' ? { state, x, y, width, height } : { state }),
    });
    return {};
  },

  async 'Browser.setContentsSize'(params, { connection }) {
    const tab = tabInWindow(connection, params);
    const window = await windowOf(connection, tab);
    const [contents] = await chrome.tabs.query({ windowId: tab.windowId, active: true });
    if (!contents)
      throw new CdpError("The size of the window's contents is not known. Use Browser.setWindowBounds.");
    const [width, height] = (['width', 'height'] as const).map((side) => {
      const wanted = optional(params, side, 'number');
      return wanted === undefined ? undefined : wanted + window[side] - (contents[side] ?? 0);
    });
    await connection.bidi('browser.setClientWindowState', {
      clientWindow: window.clientWindow,
      state: 'normal',
      width,
      height,
    });
    return {};
  },

  'Browser.setDownloadBehavior': (params, from) => from.connection.downloads.set(params, from),
  'Page.setDownloadBehavior': (params, from) =>
    from.connection.downloads.set({ ...params, browserContextId: from.listed.tab?.userContext }, from),
  'Browser.cancelDownload': (params, from) => from.connection.downloads.cancel(params, from),

  'Browser.grantPermissions': (params, from) => from.connection.permissions.grant(params, from),
  'Browser.setPermission': (params, from) => from.connection.permissions.set(params, from),
  'Browser.resetPermissions': (params, from) => from.connection.permissions.reset(params, from),
};
