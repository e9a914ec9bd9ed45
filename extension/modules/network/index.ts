import { Requests } from '../../browser/network/requests.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { cdpClientsOf } from './cdp-clients.ts';
import { Collectors } from './collectors.ts';
import { NETWORK_EVENTS } from './events.ts';
import {
  bufferFor,
  type FetchState,
  fetchFacet,
  largestOf,
  type NetworkState,
  networkFacet,
  pausesNothing,
} from './facets.ts';
import { NetworkIdle } from './idle.ts';
import { interceptionHandlers } from './interception.ts';
import { Intercepts } from './intercepts.ts';
import { NetworkSettings } from './settings.ts';
import { ignoreCanceled } from './turn.ts';
import { Turns } from './turns.ts';

const CHALLENGE_EVENTS = ['network.responseStarted', 'network.authRequired'] as const;

export function networkModule(
  context: ModuleContext,
): ModuleHandlers<'network.' | 'emulation.setNetworkConditions' | 'tabwire:page.waitForNetworkIdle'> {
  const { browser, sessions } = context;
  const intercepts = new Intercepts(sessions);
  const turns = new Turns(sessions, intercepts);
  const collectors = new Collectors(context);
  const settings = new NetworkSettings(context);

  /**
   * Chrome reports a challenge only for a request that was paused. For a mere listener, the user's other tabs are not
   * slowed. Seen in Chrome 156; test: e2e/network/events.test.ts, "report a challenge that nobody intercepts".
   */
  const hearsChallenges = (tab: Tab): boolean =>
    sessions.all.some((session) => session.uses(tab) && session.subscribed(CHALLENGE_EVENTS, tab));
  // `Network.setExtraHTTPHeaders` would cause CORS preflights, and cannot overwrite Cookie.
  // Seen in Chrome 156; test: e2e/network/events.test.ts, "reaches redirects, cross-site frames and workers".
  const pausesAll = (tab: Tab): boolean => hearsChallenges(tab) || settings.extraHeaders(tab).length > 0;

  function wantFetch(tab: Tab): FetchState | undefined {
    const challenged = intercepts.globs('authRequired', tab);
    const files = browser.localFiles.has(tab) ? ['file:*'] : [];
    const state = {
      requests: pausesAll(tab)
        ? ['*']
        : [...intercepts.globs('beforeRequestSent', tab), ...challenged, ...files],
      responses: intercepts.globs('responseStarted', tab),
      challenges: challenged.length > 0 || hearsChallenges(tab),
    };
    // Turning Fetch off would let go of the requests that are blocked.
    // Seen in Chrome 156; test: e2e/network/interception.test.ts, "can still be continued when its intercept".
    return !pausesNothing(state) || requests.of(tab).some(({ pause }) => pause) ? state : undefined;
  }

  function wantNetwork(tab: Tab): NetworkState | undefined {
    const buffer = bufferFor(collectors.maxSize(tab));
    const cdp = largestOf(cdpClientsOf(sessions, tab).flatMap(({ buffers }) => buffers ?? []));
    const needed =
      buffer ||
      cdp ||
      sessions.subscribed(NETWORK_EVENTS, tab) ||
      idle.wants(tab) ||
      settings.facets.some((facet) => facet.want(tab)) ||
      wantFetch(tab);
    return needed ? { buffer, cdp } : undefined;
  }

  const facets = {
    Network: networkFacet(wantNetwork, (tab) => requests.abandon(tab)),
    Fetch: fetchFacet(wantFetch),
  };
  browser.facets.push(facets.Network, facets.Fetch, ...settings.facets);

  const requests: Requests = new Requests(browser, {
    enabled: (target, domain) => !!target.applied<unknown>(facets[domain]),
    holds: (request, url) =>
      /^(https?|file):/.test(url) &&
      (settings.extraHeaders(request.tab).length > 0 ||
        intercepts.blocks('beforeRequestSent', request, url) ||
        intercepts.blocks('authRequired', request, url) ||
        intercepts.cdpMayBlock('beforeRequestSent', request, url)),
    wantsCookies: (tab) => sessions.subscribed('network.beforeRequestSent', tab),
  });
  const idle = new NetworkIdle(context, requests, (target) => !!target.applied(facets.Network));

  function dropLingeringFetch({ tab }: { tab: Tab }): void {
    const applied = tab.attachment.target?.applied(facets.Fetch);
    if (applied && pausesNothing(applied)) browser.reconcile([tab]).catch(ignoreGone);
  }

  requests.on('step', (step) => {
    const { stage, request, hop, pause, again } = step;
    if (stage === 'beforeRequestSent' && pause && !again)
      hop.requestEdit.headers = settings.withExtraHeaders(request.tab, () => hop.requestHeaders);
    collectors.observe(step);
    turns.begin(step).catch(ignoreCanceled);
  });
  requests.on('released', dropLingeringFetch);
  requests.on('closed', (request) => {
    collectors.close(request);
    dropLingeringFetch(request);
  });

  return {
    ...interceptionHandlers(browser, intercepts, turns),
    ...collectors.handlers(),
    ...settings.handlers(),
    'tabwire:page.waitForNetworkIdle': (params, { session }) => idle.wait(params, session),
  };
}
