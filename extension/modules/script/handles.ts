import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Session } from '../../session/session.ts';

/** The objects that one session owns. A handle is CDP's object id, which Puppeteer also passes to CDP commands. */
export class Handles {
  readonly #byRealm = new Map<Realm, Set<string>>();
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
    session.onEnd(() => {
      for (const [realm, handles] of this.#byRealm) this.disown(realm, [...handles]);
    });
  }

  /** Gives `remote` a handle to the object. A primitive has no id, and gets none. */
  own(realm: Realm, objectId: string | undefined, remote: Script.RemoteValue): void {
    if (objectId === undefined) return;
    Object.assign(remote, { handle: objectId });
    if (this.#session.signal.aborted) releaseObject(realm, objectId);
    else if (!realm.destroyed)
      this.#byRealm.set(realm, (this.#byRealm.get(realm) ?? new Set()).add(objectId));
  }

  /** Throws `no such handle`. */
  objectId(realm: Realm, handle: string): string {
    if (this.#byRealm.get(realm)?.has(handle)) return handle;
    throw new BidiError(
      'no such handle',
      `The realm has no object with the handle ${JSON.stringify(handle)}`,
    );
  }

  disown(realm: Realm, handles: string[]): void {
    for (const handle of handles) if (this.#byRealm.get(realm)?.delete(handle)) releaseObject(realm, handle);
  }

  /** Chrome has let go of the realm's objects by itself. */
  forget(realm: Realm): void {
    this.#byRealm.delete(realm);
  }
}
