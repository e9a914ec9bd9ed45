import type { Protocol } from 'devtools-protocol';
import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import { harmless } from '../../log.ts';
import type { Handlers } from '../module.ts';
import { editRequest, editResponse } from './edits.ts';
import type { Intercepts } from './intercepts.ts';
import type { Phase, Turn } from './turn.ts';
import type { Turns } from './turns.ts';
import { parseUrlPattern } from './url-pattern.ts';

type InterceptionMethod = `network.${
  | `${'add' | 'remove'}Intercept`
  | `continue${'Request' | 'Response' | 'WithAuth'}`
  | 'provideResponse'
  | 'failRequest'}`;

const COMMANDS: Record<Phase, string> = {
  beforeRequestSent: 'continueRequest, provideResponse or failRequest',
  responseStarted: 'continueResponse, provideResponse or failRequest',
  authRequired: 'continueWithAuth, continueResponse or provideResponse',
};

function inPhase(turn: Turn, ...phases: Phase[]): Turn {
  if (phases.includes(turn.phase)) return turn;
  throw new BidiError(
    'invalid argument',
    `The request is blocked in the phase ${turn.phase}: use ${COMMANDS[turn.phase]}`,
  );
}

const withCredentials = (credentials?: Network.AuthCredentials): Protocol.Fetch.AuthChallengeResponse => ({
  response: 'ProvideCredentials',
  username: credentials?.username ?? '',
  password: credentials?.password ?? '',
});

/** A challenge that is given neither credentials nor another response is tried again, and so comes back. */
function respond(
  turn: Turn,
  decision: 'next' | 'respond',
  changes: Omit<Network.ProvideResponseParameters, 'request'>,
  credentials?: Network.AuthCredentials,
): Promise<void> {
  const { hop, phase } = turn;
  const edit = editResponse(hop, phase === 'beforeRequestSent', changes);
  if (phase === 'authRequired' && (credentials || !Object.keys(edit).length))
    return turn.end(withCredentials(credentials));
  hop.responseEdit = edit;
  return turn.end(phase === 'authRequired' ? 'respond' : decision);
}

/** Only the link holds a popup, whose first request would otherwise put Chrome's own password dialog before the user. */
async function holdPopups({ link, policy }: Browser): Promise<void> {
  if (!link.available || link.root || !policy.showsAllTabs) return;
  const opening = link
    .open("Intercepting a popup's challenge")
    .catch(harmless('An intercept works without the link'));
  await within(DEADLINES.tabInUse, opening, ignore);
}

export function interceptionHandlers(
  browser: Browser,
  intercepts: Intercepts,
  turns: Turns,
): Handlers<InterceptionMethod> {
  return {
    async 'network.addIntercept'({ phases, contexts, urlPatterns = [] }, { session }) {
      const tabs = contexts?.map((id) => browser.tab(id));
      const patterns = urlPatterns.length ? urlPatterns.map(parseUrlPattern) : [{}];
      if (!tabs && phases.includes('authRequired')) await holdPopups(browser);
      const intercept = intercepts.add(session, { phases, contexts, patterns });
      await browser.reconcile(tabs);
      return { intercept };
    },

    async 'network.removeIntercept'({ intercept }, { session }) {
      intercepts.remove(session, intercept);
      await browser.reconcile();
    },

    async 'network.continueRequest'(params, { session }) {
      const check = params.url !== undefined && browser.policy.checkDocument(params.url);
      if (check) await check;
      const turn = inPhase(turns.turnOf(session, params.request), 'beforeRequestSent');
      turn.hop.requestEdit = editRequest(turn.hop, params);
      return turn.end('next');
    },

    'network.continueResponse'(
      { request, credentials, statusCode, reasonPhrase, headers, cookies },
      { session },
    ) {
      const turn = inPhase(turns.turnOf(session, request), 'responseStarted', 'authRequired');
      return respond(turn, 'next', { statusCode, reasonPhrase, headers, cookies }, credentials);
    },

    'network.provideResponse': (params, { session }) =>
      respond(turns.turnOf(session, params.request), 'respond', params),

    'network.continueWithAuth'(params, { session }) {
      const turn = inPhase(turns.turnOf(session, params.request), 'authRequired');
      if (params.action === 'provideCredentials') return turn.end(withCredentials(params.credentials));
      return turn.end(params.action === 'cancel' ? { response: 'CancelAuth' } : 'next');
    },

    'network.failRequest': ({ request }, { session }) =>
      inPhase(turns.turnOf(session, request), 'beforeRequestSent', 'responseStarted').end({
        errorReason: 'Failed',
      }),
  };
}
