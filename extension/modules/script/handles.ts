import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Session } from '../../session/session.ts';

/** The objects that one session owns. A handle is CDP's object id, which Puppeteer also passes to CDP commands. */
export class Handles {
  /** Each handle, with its shared id if it is a node's. */
  readonly #byRealm = new Map<Realm, Map<string, string | undefined>>();
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
    session.onEnd(() => {
      for (const [realm, handles] of this.#byRealm) this.disown(realm, [...handles.keys()]);
    });
  }

  /** Gives `remote` a handle to the object. A primitive has no id, and gets none. */
  own(realm: Realm, objectId: string | undefined, remote: Script.RemoteValue): void {
    if (objectId === undefined) return;
    Object.assign(remote, { handle: objectId });
    const sharedId = remote.type === 'node' ? remote.sharedId : undefined;
    if (this.#session.signal.aborted) releaseObject(realm, objectId);
    else if (!realm.destroyed)
      this.#byRealm.set(realm, (this.#byRealm.get(realm) ?? new Map()).set(objectId, sharedId));
  }

  /** Throws `no such handle`. */
  objectId(realm: Realm, handle: string): string {
    if (this.#byRealm.get(realm)?.has(handle)) return handle;
    throw new BidiError(
      'no such handle',
      `The realm has no object with the handle ${JSON.stringify(handle)}`,
    );
  }

  /** Whether the reference's handle will do. A shared id comes first, but may be that of the same node. */
  covers(realm: Realm, { handle = '', sharedId }: Script.RemoteReference): boolean {
    if (sharedId === undefined) return true;
    // Whether a node of another document is still within reach is for Chrome to say.
    const isLocal = sharedId.startsWith(`${realm.frame?.loaderId}.`);
    return isLocal && this.#byRealm.get(realm)?.get(handle) === sharedId;
  }

  disown(realm: Realm, handles: string[]): void {
    for (const handle of handles) if (this.#byRealm.get(realm)?.delete(handle)) releaseObject(realm, handle);
  }

  /** Chrome has let go of the realm's objects by itself. */
  forget(realm: Realm): void {
    this.#byRealm.delete(realm);
  }
}
