import type { Protocol } from 'devtools-protocol';
import { ignore } from '../../../shared/async.ts';
import { ignoreGone, unlessGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { log } from '../../log.ts';
import { FrameTracker } from '../frames/frame-tracker.ts';
import { type Realm, trackRealms } from '../frames/realm.ts';
import { trackPrompts } from '../prompts/prompt.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Facet } from './facet.ts';
import { adoptWorker } from './workers.ts';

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
  crashed = false;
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
      this.crashed = true;
    });
    cdp.on('Inspector.targetReloadedAfterCrash', () => {
      this.crashed = false;
    });
    cdp.on('Target.attachedToTarget', (event) => this.#adopt(event));
    trackRealms(this);
    const frames = kind === 'page' || kind === 'iframe' ? new FrameTracker(this) : undefined;
    if (frames) trackPrompts(this);
    tab.browser.emit('targetAttached', this);

    // A held target may have no renderer to answer until it is resumed, so nothing here waits for an answer.
    const known = frames?.start(held);
    const children = cdp.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
    });
    this.started = Promise.all([known, children]).then(ignore, ignore);
    this.reconcile().catch((error: unknown) => log.error(`A setting did not apply to a new ${kind}`, error));
    if (held) this.#dropHold();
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
      const done: Promise<unknown> = change.catch(ignore).finally(() => this.#applying.delete(done));
      this.#applying.add(done);
      changes.push(change);
    }
    await Promise.all([...changes, ...this.#applying, this.started]);
  }

  #adopt({
    sessionId,
    targetInfo: info,
    waitingForDebugger: held,
  }: Protocol.Target.AttachedToTargetEvent): void {
    const options = { tab: this.tab, cdp: this.cdp.child(sessionId), info, parent: this, held };
    const worker = WORKER_KINDS.find((kind) => kind === info.type);
    if (worker) adoptWorker({ ...options, kind: worker });
    else if (info.type === 'iframe') new Target({ ...options, kind: 'iframe' });
    else release(options.cdp);
  }
}

/** Lets go of a target that we have no use for. */
export function release(cdp: CdpSession): void {
  cdp.send('Runtime.runIfWaitingForDebugger').catch(ignore);
  cdp.detach().catch(ignore);
}
