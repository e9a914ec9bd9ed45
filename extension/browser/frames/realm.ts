import type { Protocol } from 'devtools-protocol';
import { CdpError } from '../../cdp/errors.ts';
import type { CdpMethod, CdpParams, CdpResult } from '../../cdp/session.ts';
import type { Target } from '../targets/target.ts';
import type { Frame } from './frame.ts';

/** The page's own world. */
export const MAIN_WORLD = '';
/** An isolated world for Tabwire's in-page code: untouched built-ins, and out of the page's sight. */
export const UTILITY_WORLD = 'tabwire';

/** A JavaScript realm: a world of a frame's document, or a worker. */
export class Realm {
  readonly id: string;
  readonly target: Target;
  readonly executionContextId: number;
  /** A worker has none. */
  readonly frame: Frame | undefined;
  /** `MAIN_WORLD`, or the name of an isolated world. Other extensions' content scripts have worlds too. */
  readonly world: string;
  readonly origin: string;
  destroyed = false;
  readonly #pending = new Set<(error: unknown) => void>();

  constructor(
    target: Target,
    context: Protocol.Runtime.ExecutionContextDescription,
    frame: Frame | undefined,
  ) {
    this.id = context.uniqueId;
    this.target = target;
    this.executionContextId = context.id;
    this.frame = frame;
    this.world = !frame || context.auxData?.isDefault ? MAIN_WORLD : context.name || this.id;
    this.origin = context.origin;
  }

  /** Like `target.cdp.send`, for a command that must not outlive the realm. */
  send<M extends CdpMethod>(method: M, params: CdpParams<M>, signal?: AbortSignal): Promise<CdpResult<M>> {
    return new Promise((resolve, reject) => {
      this.#pending.add(reject);
      (this.target.cdp.sendRaw(method, params, signal) as Promise<CdpResult<M>>)
        .then(resolve, reject)
        .finally(() => this.#pending.delete(reject));
    });
  }

  /** A script may end its own realm and still return, so Chrome gets one more round trip in which to answer. */
  abandonCommands(): void {
    if (!this.#pending.size) return;
    void this.target.cdp.roundTrip().then(() => {
      for (const reject of this.#pending) reject(new CdpError('Execution context was destroyed.'));
    });
  }
}

export function destroyRealm(realm: Realm): void {
  if (realm.destroyed) return;
  realm.destroyed = true;
  const { target, frame } = realm;
  if (target.realms.get(realm.executionContextId) === realm) target.realms.delete(realm.executionContextId);
  if (frame?.realms.get(realm.world) === realm) frame.realms.delete(realm.world);
  const { browser } = target.tab;
  if (browser.realms.get(realm.id) === realm) browser.realms.delete(realm.id);
  realm.abandonCommands();
  browser.emit('realmDestroyed', realm);
}

export function destroyRealmsOf(target: Target): void {
  for (const realm of [...target.realms.values()]) destroyRealm(realm);
}
