import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import { realmOf } from '../../browser/frames/frame-realms.ts';
import { destroyRealm, type Realm } from '../../browser/frames/realm.ts';
import type { Session } from '../../session/session.ts';
import { NotStartedError } from './evaluate.ts';
import { eventsSent } from './outbox.ts';
import { isVisible, worldOf } from './realm-info.ts';

/** A page that does nothing but navigate must not keep a command going round for ever. */
const MAX_TRIES = 10;

/** The spec's "get a realm from a target". */
export async function realmOfTarget(
  browser: Browser,
  session: Session,
  target: Script.Target,
): Promise<Realm> {
  if ('context' in target)
    return realmOf(await session.frame(target.context), worldOf(session, target.sandbox));
  const realm = browser.realms.get(target.realm);
  if (!realm || !isVisible(realm, session)) {
    throw new BidiError('no such frame', `No realm has the id ${JSON.stringify(target.realm)}`);
  }
  if (realm.frame) await session.frame(realm.frame.id);
  return realm;
}

/**
 * Runs a script in a target, and resolves once the events that it caused have been sent. If a context's document is
 * replaced before the script starts, it runs in the new one.
 */
export async function inTarget<T>(
  browser: Browser,
  session: Session,
  target: Script.Target,
  work: (realm: Realm) => Promise<T>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    const realm = await realmOfTarget(browser, session, target);
    try {
      return await realm.target.tab.watchdog.untilStarted(realm.target, realm.frame, () => work(realm));
    } catch (error) {
      if (!(error instanceof NotStartedError)) throw error;
      destroyRealm(realm);
      if (!('context' in target) || tries === MAX_TRIES) throw error;
    } finally {
      await eventsSent(realm.target.tab);
    }
  }
}
