/** The BiDi commands that the relay answers within a session. */
import { BidiError } from '../shared/errors.ts';
import type { Params, RelayMethod, Result } from '../shared/protocol/index.ts';
import type { Session } from './session.ts';

type Handlers = {
  [M in RelayMethod]: (session: Session, params: Params<M>) => Result<M> | Promise<Result<M>>;
};

async function end(session: Session): Promise<Record<string, never>> {
  await session.end('Its client ended it');
  return {};
}

function notYet(): never {
  throw new BidiError('unsupported operation', 'The relay does not serve this command');
}

const handlers: Handlers = {
  'session.status': (session) => session.relay.status(),
  'session.new': () => {
    throw new BidiError('session not created', 'This connection has a session. Open another for a new one.');
  },
  'session.end': end,
  // A launched Chrome quits with its session, and the user's own is not ours to close.
  'browser.close': end,
  'browser.createUserContext': notYet,
  'browser.getUserContexts': () => ({ userContexts: [{ userContext: 'default' }] }),
  'browser.removeUserContext': notYet,
  'browser.setDownloadBehavior': notYet,
  'webExtension.install': notYet,
  'webExtension.uninstall': notYet,
  'extensions.install': notYet,
};

/** `params` are those of `method`, already validated. */
export async function runCommand<M extends RelayMethod>(
  session: Session,
  method: M,
  params: unknown,
): Promise<Result<M>> {
  return handlers[method](session, params as Params<M>);
}
