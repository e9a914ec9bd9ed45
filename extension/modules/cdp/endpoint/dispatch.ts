/** Decides who answers a command: the endpoint from the model, the session's target, or the browser over the link. */
import { BidiError } from '../../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../../shared/protocol/index.ts';
import { type CdpReplyTo, cdpErrorMessage } from '../../../../shared/wire/cdp.ts';
import { CdpError } from '../../../cdp/errors.ts';
import { checkSparesProfile } from '../../../policy/clearing.ts';
import type { CdpRoute } from '../../../policy/policy.ts';
import { toClientError } from '../../run-command.ts';
import { domainOf } from '../states.ts';
import type { Connection } from './connection.ts';
import { browserCommands } from './domains/browser.ts';
import type { Answer } from './domains/commands.ts';
import { cookieCommands } from './domains/cookies.ts';
import { targetCommands } from './domains/target.ts';
import { type Command, type Params, required } from './params.ts';
import type { ClientSession } from './sessions/client-session.ts';

interface Message extends CdpReplyTo {
  method: string;
  params?: Params | null;
}

const OWN_COMMANDS = new Map(Object.entries({ ...targetCommands, ...browserCommands, ...cookieCommands }));

/** The domains that Chrome has on its browser target, but for Target: a link session could enter Tabwire's own worker. */
const BROWSER_DOMAINS = /^(Browser|Extensions|Fetch|IO|Memory|PWA|Security|Storage|SystemInfo|Tracing)$/;

/** Only the cookie commands of Storage name one. Chrome ignores the field in the others. */
function userContextOf({ connection, listed, target }: ClientSession, { method, params }: Command): string {
  if (method === 'Storage.clearCookies') return connection.contexts.named(params, listed.tab?.userContext);
  return (target && listed.tab?.userContext) ?? DEFAULT_USER_CONTEXT;
}

/** Asks the policy, and waits only if that has to ask in its turn, so that commands keep their order. */
function checked(
  { connection }: ClientSession,
  command: Command,
  route: CdpRoute,
  run: () => Answer,
): Answer {
  return connection.browser.policy.checkCdp(command, route)?.then(run) ?? run();
}

function dispatch(from: ClientSession, command: Command): Answer {
  const { method, params } = command;
  const { connection, target } = from;
  const domain = domainOf(method);
  if (
    !connection.options.allowClearingProfile &&
    !connection.contexts.isClientsOwn(userContextOf(from, command))
  )
    checkSparesProfile(command);
  // In Chrome's words, which clients look for. The policy would refuse it too.
  if (method === 'Page.navigate' && !URL.canParse(required(params, 'url', 'string')))
    throw new CdpError('Cannot navigate to invalid URL');
  const own = OWN_COMMANDS.get(method);
  if (own) return checked(from, command, { reach: 'model' }, () => own(params, from));
  if (domain === 'Target')
    throw new BidiError(
      'unsupported operation',
      `${method.slice(0, 200)} is not served: use flat sessions, from Target.attachToTarget`,
    );
  if (target && domain !== 'Browser' && domain !== 'SystemInfo') {
    const ask: CdpRoute['ask'] = (question) => target.send({ method: question, params: {} });
    return checked(from, command, { reach: domain === 'Fetch' ? 'model' : 'tab', ask }, () =>
      target.send(command),
    );
  }
  if (BROWSER_DOMAINS.test(domain)) return connection.sendToBrowser(from, command);
  throw new BidiError('unknown command', `'${method.slice(0, 200)}' wasn't found`);
}

/** What a command has to tell Chrome, it tells before this returns, so that commands keep their order. */
export async function answer(
  connection: Connection,
  message: Message,
  reply: (json: string) => void,
): Promise<void> {
  const { id, method } = message;
  const sessionId = message.sessionId || undefined;
  const from = connection.sessions.get(sessionId);
  try {
    if (!from) throw new BidiError('invalid session id', 'Session with given id not found.');
    const result = await dispatch(from, { method, params: message.params ?? {} });
    reply(from.serialize({ id, result, sessionId }));
  } catch (error) {
    reply(cdpErrorMessage({ id, sessionId }, toClientError(error)));
  }
  from?.target?.answered(method);
}
