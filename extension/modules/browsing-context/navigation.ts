import { deferred } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { realmOf } from '../../browser/frames/frame-realms.ts';
import { callInPage } from '../../browser/frames/page-call.ts';
import { UTILITY_WORLD } from '../../browser/frames/realm.ts';
import { navigate } from '../../browser/navigation/navigate.ts';
import type { Navigation } from '../../browser/navigation/navigation.ts';
import { reload } from '../../browser/navigation/reload.ts';
import { traverseHistory } from '../../browser/navigation/traverse-history.ts';
import { baseUrl } from '../../page/document.ts';
import type { Sessions } from '../../session/sessions.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { promptHandlerFor } from './prompts.ts';

const EVENTS = {
  started: 'browsingContext.navigationStarted',
  committed: 'browsingContext.navigationCommitted',
  domContentLoaded: 'browsingContext.domContentLoaded',
  load: 'browsingContext.load',
  fragment: 'browsingContext.fragmentNavigated',
  aborted: 'browsingContext.navigationAborted',
  failed: 'browsingContext.navigationFailed',
} as const;

const MILESTONES = { none: 'committed', interactive: 'domContentLoaded', complete: 'load' } as const;

async function resolveUrl(frame: Frame, url: string, signal: AbortSignal): Promise<string> {
  const absolute = URL.parse(url);
  if (absolute) return absolute.href;
  await frame.ready(signal);
  const base = await callInPage(await realmOf(frame, UTILITY_WORLD), baseUrl);
  const relative = URL.parse(url, base);
  if (!relative)
    throw new BidiError(
      'invalid argument',
      `${JSON.stringify(url)} is not a URL, alone or relative to ${base}`,
    );
  return relative.href;
}

/** Starts a navigation, and waits for it as far as the client asked. */
async function follow(
  sessions: Sessions,
  frame: Frame,
  start: () => Promise<Navigation>,
  wait: BrowsingContext.ReadinessState = 'none',
): Promise<BrowsingContext.NavigateResult> {
  const { tab } = frame;
  // A client that chose not to wait is not kept waiting by a prompt that only it can answer.
  const prompted = deferred<Navigation>();
  const stop = tab.browser.on('promptOpened', (prompt) => {
    const { pending } = frame.navigations;
    if (wait !== 'none' || !pending || prompt.frame.tab !== tab || prompt.type !== 'beforeunload') return;
    if (promptHandlerFor(sessions, tab, 'beforeUnload') === 'ignore') prompted.resolve(pending);
  });
  const reached = start().then((navigation) => navigation.reached(MILESTONES[wait]).then(() => navigation));
  const { id, url } = await Promise.race([reached, prompted.promise]).finally(stop);
  return { navigation: id, url };
}

type NavigationMethod = `browsingContext.${'navigate' | 'reload' | 'traverseHistory'}`;

function describe({ id, tab }: Frame, url: string): BrowsingContext.HistoryUpdatedParameters {
  return { context: id, url, timestamp: Date.now(), userContext: tab.userContext };
}

export function navigationHandlers({
  browser,
  sessions,
  subscribeSteps,
}: ModuleContext): Handlers<NavigationMethod> {
  browser.on('navigation', (event) => {
    const { frame, url } = event;
    if (event.stage === 'history')
      sessions.emit('browsingContext.historyUpdated', describe(frame, url), frame.tab);
    else
      sessions.emit(
        EVENTS[event.stage],
        { ...describe(frame, url), navigation: event.navigation.id },
        frame.tab,
      );
  });
  subscribeSteps['browsingContext.navigationStarted'] = (tabs, emit) => {
    for (const { top } of tabs) {
      const { pending } = top.navigations;
      if (pending && !pending.quiet) emit({ ...describe(top, pending.url), navigation: pending.id });
    }
  };

  return {
    async 'browsingContext.navigate'({ context, url, wait }, { session, signal }) {
      const frame = browser.frame(context);
      session.use(frame.tab);
      return follow(
        sessions,
        frame,
        async () => navigate(browser, frame, await resolveUrl(frame, url, signal), signal),
        wait,
      );
    },

    async 'browsingContext.reload'({ context, ignoreCache = false, wait }, { session, signal }) {
      const frame = browser.frame(context);
      session.use(frame.tab);
      return follow(sessions, frame, () => reload(browser, frame, ignoreCache, signal), wait);
    },

    async 'browsingContext.traverseHistory'({ context, delta }, { session, signal }) {
      await traverseHistory(browser, await session.tab(context), delta, signal);
    },
  };
}
