import type { Protocol } from 'devtools-protocol';
import type { CdpEvent } from '../../shared-target.ts';
import { framesOf } from './event-order.ts';

/** What a client has been told of a page's frames, so that it can be told what it missed while the tab was detached. */
export class KnownFrames {
  /** By frame id. The top frame, whose id may change, is under `undefined`. */
  readonly #frames = new Map<string | undefined, { parentId?: string; loaderId?: string }>();

  noteTree(tree: Protocol.Page.FrameTree): void {
    for (const frame of framesOf(tree)) this.#navigated(frame);
  }

  note({ method, params }: CdpEvent): void {
    if (method === 'Page.frameNavigated')
      this.#navigated((params as Protocol.Page.FrameNavigatedEvent).frame);
    else if (method === 'Page.frameDetached')
      this.#frames.delete((params as Protocol.Page.FrameDetachedEvent).frameId);
    else if (method === 'Page.frameAttached') {
      const { frameId, parentFrameId: parentId } = params as Protocol.Page.FrameAttachedEvent;
      this.#frames.set(frameId, { parentId });
    }
  }

  /** Whether the top frame has another document than the client knows. */
  hasMissed({ frame }: Protocol.Page.FrameTree): boolean {
    return this.#frames.get(undefined)?.loaderId !== frame.loaderId;
  }

  /** The events that lead from what it knows to this tree. Each must be noted before the next is taken. */
  *changesTo(tree: Protocol.Page.FrameTree): Generator<CdpEvent> {
    const frames = [...framesOf(tree)];
    for (const frameId of [...this.#frames.keys()].reverse()) {
      if (frameId !== undefined && !frames.some(({ id }) => id === frameId))
        yield { method: 'Page.frameDetached', params: { frameId, reason: 'remove' } };
    }
    for (const frame of frames) {
      const { id: frameId, parentId: parentFrameId, loaderId } = frame;
      const known = this.#frames.get(parentFrameId && frameId);
      if (!known && parentFrameId) yield { method: 'Page.frameAttached', params: { frameId, parentFrameId } };
      if (known?.loaderId === loaderId) continue;
      yield { method: 'Page.lifecycleEvent', params: { frameId, loaderId, name: 'init', timestamp: 0 } };
      yield { method: 'Page.frameNavigated', params: { frame, type: 'Navigation' } };
    }
  }

  #navigated({ id, parentId, loaderId }: Protocol.Page.Frame): void {
    if (!parentId) this.#frames.clear();
    this.#frames.set(parentId && id, { parentId, loaderId });
  }
}
