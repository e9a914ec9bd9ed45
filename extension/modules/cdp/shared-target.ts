import type { Protocol } from 'devtools-protocol';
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

/** One of the model's targets, as raw CDP sees it. */
export class SharedTarget {
  readonly target: Target;
  readonly state: SharedState;
  readonly #contexts = new Map<number, Protocol.Runtime.ExecutionContextCreatedEvent>();
  /** Our ids of the children, by Chrome's. */
  readonly #children = new Map<string, Protocol.Target.AttachedToTargetEvent>();

  constructor(target: Target, forward: (event: CdpEvent) => void) {
    const { cdp } = target;
    this.target = target;
    this.state = new SharedState(cdp);
    cdp.on('Runtime.executionContextCreated', (event) => this.#contexts.set(event.context.id, event));
    cdp.on('Runtime.executionContextDestroyed', (event) => this.#contexts.delete(event.executionContextId));
    cdp.on('Runtime.executionContextsCleared', () => this.#contexts.clear());
    cdp.on('event', ({ method, params }) => {
      const shown = method.startsWith('Target.') ? this.#withOurIds(method, params) : params;
      if (shown) forward({ method, params: shown });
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
