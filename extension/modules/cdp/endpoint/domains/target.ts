/** The Target domain, answered from the model. No id that a client gives reaches Chrome. */
import { BidiError } from '../../../../../shared/errors.ts';
import { navigate } from '../../../../browser/navigation/navigate.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import { CdpError, ignoreGone } from '../../../../cdp/errors.ts';
import { harmless } from '../../../../log.ts';
import { invalidParameter, optional, type Params, required } from '../params.ts';
import type { ClientSession } from '../sessions/client-session.ts';
import { readFilter } from '../targets/filter.ts';
import type { Listed } from '../targets/target-list.ts';
import type { Commands } from './commands.ts';

/** The target that a command names, or else that of its session. */
export async function namedTarget(params: Params, { connection, listed }: ClientSession): Promise<Listed> {
  const id = optional(params, 'targetId', 'string');
  if (id === undefined) return listed;
  await connection.tabs.listed();
  return connection.targets.get(id);
}

async function namedTab(params: Params, from: ClientSession): Promise<Tab> {
  required(params, 'targetId', 'string');
  const { type, tab } = await namedTarget(params, from);
  if (!tab || (type !== 'page' && type !== 'tab'))
    throw new CdpError(`This takes a page or a tab, not a target of type ${type}`);
  return tab;
}

function checkFlat(params: Params): void {
  if (!optional(params, 'flatten', 'boolean'))
    throw new BidiError('unsupported operation', 'Only flat sessions are served: pass flatten: true');
}

export const targetCommands: Commands = {
  async 'Target.getTargets'(params, from) {
    const { targets, tabs } = from.connection;
    const filter = readFilter(params);
    await tabs.listed();
    await Promise.all(targets.all.map((listed) => targets.refresh(listed)));
    return {
      targetInfos: from.inOrder().flatMap((listed) => (filter(listed.type) ? [targets.infoOf(listed)] : [])),
    };
  },

  async 'Target.getTargetInfo'(params, from) {
    const listed = await namedTarget(params, from);
    await from.connection.targets.refresh(listed);
    return { targetInfo: from.connection.targets.infoOf(listed) };
  },

  async 'Target.setDiscoverTargets'(params, from) {
    const filter = required(params, 'discover', 'boolean') ? readFilter(params) : undefined;
    await from.connection.tabs.listed();
    from.setDiscovery(filter);
    return {};
  },

  async 'Target.setAutoAttach'(params, from) {
    const on = required(params, 'autoAttach', 'boolean');
    const wait = required(params, 'waitForDebuggerOnStart', 'boolean');
    if (on) checkFlat(params);
    const filter = readFilter(params);
    if (from.listed.type === 'browser') await from.connection.tabs.listed();
    from.setAutoAttach(on ? { filter, wait } : undefined);
    return {};
  },

  async 'Target.attachToTarget'(params, from) {
    required(params, 'targetId', 'string');
    checkFlat(params);
    const listed = await namedTarget(params, from);
    if (from.closed) throw new BidiError('invalid session id', 'Session with given id not found.');
    return { sessionId: from.attach(listed).id };
  },

  'Target.attachToBrowserTarget': (_, from) => ({
    sessionId: from.attach(from.connection.targets.browser).id,
  }),

  'Target.detachFromTarget'(params, { connection }) {
    const session = connection.sessions.get(required(params, 'sessionId', 'string'));
    if (!session) throw new BidiError('invalid argument', 'No session with given id');
    // Undoing waits for the page, which may be stuck. Its commands are ahead of any later one.
    void session.detach();
    return {};
  },

  'Runtime.runIfWaitingForDebugger'(_, from) {
    from.resume();
    return {};
  },

  async 'Target.createTarget'(params, { connection }) {
    const url = URL.parse(required(params, 'url', 'string') || 'about:blank')?.href;
    if (!url) throw invalidParameter('url', 'expected an absolute URL');
    const options = {
      type: optional(params, 'newWindow', 'boolean') ? ('window' as const) : ('tab' as const),
      background: optional(params, 'background', 'boolean') || optional(params, 'focus', 'boolean') === false,
      userContext: connection.contexts.named(params),
    };
    const forTab = optional(params, 'forTab', 'boolean');
    const tab = await connection.tabs.open(async () => {
      const { context } = await connection.bidi('browsingContext.create', options);
      return connection.browser.tab(context);
    });
    if (url !== 'about:blank')
      navigate(connection.browser, tab.top, url, connection.session.signalFor(tab)).catch(
        harmless('As in Chrome, a new tab is there whether or not its URL loads'),
      );
    const page = connection.targets.get(tab.id);
    return { targetId: (forTab ? page.parent : page)?.id };
  },

  async 'Target.closeTarget'(params, from) {
    await from.connection.bidi('browsingContext.close', { context: (await namedTab(params, from)).id });
    return { success: true };
  },

  // Chrome's own would quit with its last tab.
  'Page.close'(_, { connection, listed: { type, id } }) {
    if (type !== 'page') throw new CdpError('Command can only be executed on top-level targets');
    connection.bidi('browsingContext.close', { context: id, promptUnload: true }).catch(ignoreGone);
    return {};
  },

  'Target.activateTarget': async (params, from) =>
    from.connection.bidi('browsingContext.activate', { context: (await namedTab(params, from)).id }),

  // DevTools is another target that a client is never shown.
  'Target.getDevToolsTarget': () => ({}),

  'Target.getBrowserContexts': (_, { connection }) => connection.contexts.list(),
  'Target.createBrowserContext': (params, { connection }) => connection.contexts.create(params),
  'Target.disposeBrowserContext': (params, { connection }) => connection.contexts.dispose(params),
};
