import type { Protocol } from 'devtools-protocol';
import { deferred, ignore } from '../../../shared/async.ts';
import { ignoreGone, unlessGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Realm } from '../frames/realm.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Facet } from './facet.ts';

export const DOCUMENT_KINDS = ['page', 'iframe'] as const;
export const WORKER_KINDS = ['worker', 'shared_worker', 'service_worker'] as const;
export const ALL_KINDS = [...DOCUMENT_KINDS, ...WORKER_KINDS] as const;
export type TargetKind = (typeof ALL_KINDS)[number];

export interface TargetOptions {
  tab: Tab;
  cdp: CdpSession;
  kind: TargetKind;
  info: Protocol.Target.TargetInfo;
  parent?: Target;
  /** Chrome holds it until we resume it. */
  held: boolean;
}

/** A page, cross-site frame or worker that we are attached to. A worker of many tabs counts as one tab's. */
export class Target {
  readonly tab: Tab;
  readonly cdp: CdpSession;
  readonly kind: TargetKind;
  readonly info: Protocol.Target.TargetInfo;
  readonly parent: Target | undefined;
  /** By CDP's execution context id. */
  readonly realms = new Map<number, Realm>();
  /** Resolves once the renderer has answered the first commands, and the target's frames are known. */
  readonly started: Promise<void>;
  readonly #started = deferred();
  #crashed = false;
  /** How many reasons there are not to resume it yet. */
  #holds: number;
  readonly #applied = new Map<Facet, { value: unknown; json: string | undefined }>();
  readonly #applying = new Set<Promise<unknown>>();

  constructor({ tab, cdp, kind, info, parent, held }: TargetOptions) {
    this.tab = tab;
    this.cdp = cdp;
    this.kind = kind;
    this.info = info;
    this.parent = parent;
    this.#holds = held ? 1 : 0;
    tab.targets.add(this);
    cdp.on('closed', () => tab.targets.delete(this));
    cdp.on('Inspector.targetCrashed', () => {
      this.#crashed = true;
    });
    cdp.on('Inspector.targetReloadedAfterCrash', () => {
      this.#crashed = false;
    });
    this.started = this.#started.promise;
  }

  get crashed(): boolean {
    return this.#crashed;
  }

  /**
   * Sends the first commands. `framesKnown` is for a target that has frames. A held target may have no renderer to
   * answer until it is resumed, so nothing here waits for an answer.
   */
  start(framesKnown: Promise<void> | undefined): void {
    const children = this.cdp.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
    });
    this.#started.resolve(Promise.all([framesKnown, children]).then(ignore, ignoreGone));
    this.reconcile().catch(ignoreGone);
    if (this.held) this.#dropHold();
  }

  /** Whether it is new, and has run nothing yet. */
  get held(): boolean {
    return this.#holds > 0;
  }

  /** Keeps a target that is `held` from running until `until` settles. Call it first on `targetAttached`. */
  hold(until: Promise<unknown>): void {
    if (!this.held) return;
    this.#holds++;
    void until.finally(() => this.#dropHold());
  }

  #dropHold(): void {
    if (--this.#holds === 0) this.cdp.send('Runtime.runIfWaitingForDebugger').catch(ignoreGone);
  }

  /** What a facet has applied here. */
  applied<T>(facet: Facet<T>): T | undefined {
    return this.#applied.get(facet)?.value as T | undefined;
  }

  /** Applies what has changed, and resolves when nothing is under way. Rejects if Chrome refuses one of these changes. */
  async reconcile(): Promise<void> {
    const changes = [];
    for (const facet of this.tab.browser.facets) {
      if (!facet.kinds.includes(this.kind)) continue;
      const value = facet.want(this.tab);
      const json = JSON.stringify(value);
      const previous = this.#applied.get(facet);
      if (json === previous?.json) continue;
      this.#applied.set(facet, { value, json });
      const change = facet.apply(this, value, previous?.value).catch(unlessGone);
      const done: Promise<unknown> = Promise.allSettled([change]).then(() => this.#applying.delete(done));
      this.#applying.add(done);
      changes.push(change);
    }
    await Promise.all([...changes, ...this.#applying, this.started]);
  }
}
