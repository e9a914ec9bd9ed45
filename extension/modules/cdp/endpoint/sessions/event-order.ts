import type { Protocol } from 'devtools-protocol';
import type { CdpEvent } from '../../shared-target.ts';

const FRAME_EVENTS = /^Page\.frame(Attached|Navigated|Detached)$/;

export function* framesOf({
  frame,
  childFrames = [],
}: Protocol.Page.FrameTree): Generator<Protocol.Page.Frame> {
  yield frame;
  for (const child of childFrames) yield* framesOf(child);
}

/**
 * Keeps a session's events behind the frame tree that they follow. Playwright listens only once it has the tree, and
 * through `chrome.debugger` a later event may overtake that answer. Seen in Chrome 156; no test, as it is a race that
 * about one try in 25 loses.
 */
export class EventOrder {
  readonly #emit: (event: CdpEvent) => void;
  #queue: CdpEvent[] = [];
  #holds = 0;

  constructor(emit: (event: CdpEvent) => void) {
    this.#emit = emit;
  }

  push(event: CdpEvent): void {
    if (this.#holds && this.#mustWait(event.method)) this.#queue.push(event);
    else this.#emit(event);
  }

  /** A frame tree has been asked for. */
  hold(): void {
    this.#holds++;
  }

  /** Sends the frame events that really came before this tree. After it, they would tell of its frames twice. */
  catchUpWith(tree: Protocol.Page.FrameTree): void {
    const loaders = new Map([...framesOf(tree)].map(({ id, loaderId }) => [id, loaderId]));
    const last = this.#queue.findLastIndex(({ method, params }) => {
      if (method === 'Page.frameAttached')
        return loaders.has((params as Protocol.Page.FrameAttachedEvent).frameId);
      if (method !== 'Page.frameNavigated') return false;
      const { frame } = params as Protocol.Page.FrameNavigatedEvent;
      return loaders.get(frame.id) === frame.loaderId;
    });
    const isEarlier = ({ method }: CdpEvent, index: number): boolean =>
      index <= last && FRAME_EVENTS.test(method);
    const earlier = this.#queue.filter(isEarlier);
    this.#queue = this.#queue.filter((event, index) => !isEarlier(event, index));
    for (const event of earlier) this.#emit(event);
  }

  /** Whether such an event is being held back. */
  holds(matches: (event: CdpEvent) => boolean): boolean {
    return this.#queue.some(matches);
  }

  release(): void {
    if (--this.#holds === 0) for (const event of this.#queue.splice(0)) this.#emit(event);
  }

  /** A page that waits for an answer to a dialog or a paused request may not give its tree before that. */
  #mustWait(method: string): boolean {
    if (method.startsWith('Target.'))
      return this.holds((event) => FRAME_EVENTS.test(event.method) || event.method.startsWith('Target.'));
    return /^(Runtime|Log|Page)\./.test(method) && !method.startsWith('Page.javascriptDialog');
  }
}
