/** The BiDi commands that the relay answers within a session. */

import { BidiError, toBidiError } from '../../shared/errors.ts';
import type { Params, RelayMethod, Result } from '../../shared/protocol/index.ts';
import { sayIfLinked } from '../browser/link-failure.ts';
import type { Session } from './session.ts';

type Handlers = {
  [M in RelayMethod]: (session: Session, params: Params<M>) => Result<M> | Promise<Result<M>>;
};

const empty = (): Record<string, never> => ({});
const end = (session: Session): Promise<Record<string, never>> =>
  session.end('Its client ended it').then(empty);

async function createUserContext(
  session: Session,
  params: Params<'browser.createUserContext'>,
): Promise<Result<'browser.createUserContext'>> {
  const { userContexts, certificates, downloads } = session.browser;
  const userContext = await userContexts.create(session, params, session.requested.proxy?.proxyType);
  try {
    await Promise.all([certificates.apply(), downloads.apply()]);
  } catch (error) {
    await userContexts
      .remove(userContext)
      .catch(sayIfLinked(session.browser.link, 'A user context was not removed'));
    throw error;
  }
  return { userContext };
}

/** The draft spelling of `webExtension.install`. */
async function installDraft(
  session: Session,
  { extension }: Params<'extensions.install'>,
): Promise<Result<'extensions.install'>> {
  const { installPath: given, allowPrivateBrowsing } = extension;
  const data = given.type === 'archive-path' ? ({ type: 'archivePath', path: given.path } as const) : given;
  try {
    return { extensionId: await session.browser.extensions.install(session, data, allowPrivateBrowsing) };
  } catch (error) {
    const { code, message } = toBidiError(error);
    throw code === 'invalid web extension' ? new BidiError('invalid extension', message) : error;
  }
}

const handlers: Handlers = {
  'session.status': (session) => session.relayStatus(),
  'session.new': () => {
    throw new BidiError('session not created', 'This connection has a session. Open another for a new one.');
  },
  'session.end': end,
  // A launched Chrome quits with its session, and the user's own is not ours to close.
  'browser.close': end,
  'browser.createUserContext': createUserContext,
  'browser.getUserContexts': ({ browser }) => ({
    userContexts: browser.userContexts.ids.map((userContext) => ({ userContext })),
  }),
  'browser.removeUserContext': ({ browser }, { userContext }) =>
    browser.userContexts.remove(userContext).then(empty),
  'browser.setDownloadBehavior': (session, params) =>
    session.browser.downloads.set(session, params).then(empty),
  'webExtension.install': async (session, { extensionData }) => ({
    extension: await session.browser.extensions.install(session, extensionData),
  }),
  'webExtension.uninstall': ({ browser }, { extension }) =>
    browser.extensions.uninstall(extension).then(empty),
  'extensions.install': installDraft,
};

/** `params` are those of `method`, already validated. */
export async function runCommand<M extends RelayMethod>(
  session: Session,
  method: M,
  params: unknown,
): Promise<Result<M>> {
  return handlers[method](session, params as Params<M>);
}
