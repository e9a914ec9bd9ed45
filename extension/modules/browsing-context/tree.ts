import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { activateTab, closeTab, focusPage, openTab } from '../../browser/tabs/tab-actions.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { contextInfo } from './info.ts';
import { TabGroups } from './tab-groups.ts';

type TreeMethod = `browsingContext.${'getTree' | 'create' | 'close' | 'activate'}`;

/**
 * Chrome reaches a new tab's `about:blank` by a navigation, which would destroy the realm of a first command.
 * Seen in Chrome 156; test: e2e/context-tree.test.ts, "announces a blank tab before it answers".
 */
async function blankPageLoaded(tab: Tab, signal: AbortSignal): Promise<void> {
  await tab.top.ready(signal);
  const { pending, current } = tab.top.navigations;
  await within(DEADLINES.pageResponse, Promise.allSettled([(pending ?? current)?.reached('load')]), ignore);
}

/** The tree of contexts: reading it, changing it, and its events. */
export function treeHandlers({ browser, sessions, subscribeSteps }: ModuleContext): Handlers<TreeMethod> {
  const groups = new TabGroups();

  browser.on('frameCreated', (frame) => {
    sessions.emit('browsingContext.contextCreated', contextInfo(frame, 0), frame.tab);
  });
  browser.on('popupOpened', ({ popup, source }) => {
    for (const session of sessions.all.filter(({ opened }) => opened.has(source))) {
      session.opened.add(popup);
      session.use(popup);
    }
  });
  browser.on('frameDestroyed', (frame) => {
    sessions.emit('browsingContext.contextDestroyed', contextInfo(frame, Infinity), frame.tab);
  });
  subscribeSteps['browsingContext.contextCreated'] = (tabs, emit) => {
    for (const tab of tabs) for (const frame of tab.top.subtree()) emit(contextInfo(frame, 0));
  };

  return {
    async 'browsingContext.getTree'({ root, maxDepth = Infinity }, { session, route }) {
      await browser.upToDate();
      const named = root === undefined ? undefined : [browser.frame(root).tab];
      // The top frames are known without attaching.
      if (maxDepth > 0) await (session.watch(named) ?? browser.reconcile(named, 'frames'));
      // A classic client's window handles are its own tabs, so that "close all the others" spares the user's.
      const listed = (tab: Tab): boolean =>
        !route.own || session.settings.launched || session.opened.has(tab);
      const frames =
        root === undefined ? browser.tabs.filter(listed).map((tab) => tab.top) : [browser.frame(root)];
      return { contexts: frames.map((frame) => contextInfo(frame, maxDepth)) };
    },

    async 'browsingContext.create'(
      { type, referenceContext, background = false, ...params },
      { session, signal },
    ) {
      const reference = referenceContext === undefined ? undefined : browser.tab(referenceContext);
      const userContext = browser.userContext(
        params.userContext ?? reference?.userContext ?? DEFAULT_USER_CONTEXT,
      );
      const tab = await openTab(
        browser,
        {
          newWindow: type === 'window',
          background,
          userContext,
          reference,
        },
        signal,
      );
      // Nobody will ever be told of this tab.
      if (signal.aborted) await closeTab(tab, false, tab.signal);
      signal.throwIfAborted();
      session.opened.add(tab);
      session.use(tab);
      const shown = blankPageLoaded(tab, session.signalFor(tab)).then(() =>
        background ? undefined : focusPage(tab, signal),
      );
      await Promise.all([shown, session.settings.launched || groups.add(tab, session)]);
      return { context: tab.id, userContext };
    },

    async 'browsingContext.close'({ context, promptUnload = false }, { session, signal }) {
      const tab = browser.tab(context);
      // Only an attached tab can be closed without its prompt.
      session.use(tab);
      await closeTab(tab, promptUnload, signal);
    },

    async 'browsingContext.activate'({ context }, { session, signal }) {
      const tab = browser.tab(context);
      session.use(tab);
      await activateTab(tab, signal);
    },
  };
}
