import type { Protocol } from 'devtools-protocol';
import { Emitter } from '../../../shared/emitter.ts';
import type { Target } from '../../browser/targets/target.ts';
import { SharedState } from './shared-state.ts';

export interface CdpEvent {
  method: string;
  params: object;
}

/** The id under which clients know the model's session to a target. A page's is its context id, and so outlives it. */
export function sessionIdOf(target: Target): string {
  return target.kind === 'page' ? target.tab.id : target.info.targetId;
}

const shared = new WeakMap<Target, SharedTarget>();

/** One of the model's targets, as raw CDP sees it. Its events have the session ids of `goog:cdp`. */
export class SharedTarget extends Emitter<{ event: CdpEvent }> {
  readonly target: Target;
  readonly state: SharedState;
  readonly #contexts = new Map<number, Protocol.Runtime.ExecutionContextCreatedEvent>();
  /** Our ids of the children, by Chrome's. */
  readonly #children = new Map<string, Protocol.Target.AttachedToTargetEvent>();

  /** The first call for a target must come on `targetAttached`. */
  static of(target: Target): SharedTarget {
    const known = shared.get(target) ?? new SharedTarget(target);
    shared.set(target, known);
    return known;
  }

  private constructor(target: Target) {
    super();
    const { cdp } = target;
    this.target = target;
    this.state = new SharedState(cdp);
    cdp.on('Runtime.executionContextCreated', (event) => this.#contexts.set(event.context.id, event));
    cdp.on('Runtime.executionContextDestroyed', (event) => this.#contexts.delete(event.executionContextId));
    cdp.on('Runtime.executionContextsCleared', () => this.#contexts.clear());
    cdp.on('sent', ({ method }) => method === 'Runtime.disable' && this.#contexts.clear());
    cdp.on('event', ({ method, params }) => {
      const shown = method.startsWith('Target.') ? this.#withOurIds(method, params) : params;
      if (shown) this.emit('event', { method, params: shown });
    });
  }

  /** What Chrome would report in answer to this command, had the model not sent it first. */
  catchUp(method: string): CdpEvent[] {
    if (method === 'Target.setAutoAttach') {
      return [...this.#children.values()].map((params) => ({ method: 'Target.attachedToTarget', params }));
    }
    if (method !== 'Runtime.enable' || !this.state.isSet(method)) return [];
    return [...this.#contexts.values()].map((params) => ({
      method: 'Runtime.executionContextCreated',
      params,
    }));
  }

  #withOurIds(method: string, params: object): object | undefined {
    if (method === 'Target.attachedToTarget') {
      const { sessionId, targetInfo } = params as Protocol.Target.AttachedToTargetEvent;
      if (![...this.target.tab.targets].some(({ cdp }) => cdp.sessionId === sessionId)) return undefined;
      // The model has resumed it already.
      const event = { sessionId: targetInfo.targetId, targetInfo, waitingForDebugger: false };
      this.#children.set(sessionId, event);
      return event;
    }
    if (method !== 'Target.detachedFromTarget') return params;
    const { sessionId } = params as Protocol.Target.DetachedFromTargetEvent;
    const child = this.#children.get(sessionId);
    this.#children.delete(sessionId);
    return child && { ...params, sessionId: child.sessionId };
  }
}
