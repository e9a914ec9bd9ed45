import { Emitter } from '../../shared/emitter.ts';
import type { BrowsingContext } from '../../shared/protocol/index.ts';
import type { BidiEvent } from '../sessions/session.ts';
import type { Deadline } from './deadline.ts';

export interface Prompt {
  type: BrowsingContext.UserPromptType;
  message: string;
  /** What accepting it enters. */
  text: string | undefined;
}

export interface Load {
  navigation: string | null;
  committed: boolean;
}

export interface Wait<T> {
  work?: Promise<T>;
  /** Asked at once, and after each event of the tab. */
  until?: () => boolean;
  deadline?: Deadline;
}

/** What the events say about a tab that the session has switched to. */
export class Tab {
  readonly id: string;
  /** The frames that may still be loading. We have not seen the start of the tab's first document. */
  readonly loads = new Map<string, Load>();
  /** A dialog that waits for an answer. One that BiDi's prompt handler answers does not count. */
  prompt: Prompt | undefined;
  closed = false;
  /** Changes whenever a document may have been replaced. */
  epoch = 0;
  readonly #events = new Emitter<{ changed: undefined }>();
  readonly #ended: AbortSignal;

  constructor(id: string, ended: AbortSignal) {
    this.id = id;
    this.#ended = ended;
    this.loads.set(id, { navigation: null, committed: true });
  }

  /** Takes an event of one of its frames. */
  update({ method, params }: BidiEvent): void {
    switch (method) {
      case 'browsingContext.contextDestroyed':
        this.closed ||= params.context === this.id;
        for (const context of subtree(params)) this.loads.delete(context);
        this.epoch++;
        break;
      case 'browsingContext.userPromptOpened':
        if (params.handler !== 'ignore') return;
        this.prompt = { type: params.type, message: params.message, text: params.defaultValue };
        break;
      case 'browsingContext.userPromptClosed':
        this.prompt = undefined;
        break;
      case 'browsingContext.navigationStarted':
        this.loads.set(params.context, { navigation: params.navigation, committed: false });
        this.epoch++;
        break;
      case 'browsingContext.navigationCommitted':
        this.loads.set(params.context, { navigation: params.navigation, committed: true });
        this.epoch++;
        break;
      case 'browsingContext.navigationFailed':
      case 'browsingContext.navigationAborted':
      case 'browsingContext.downloadWillBegin':
      case 'browsingContext.load':
        if (this.loads.get(params.context)?.navigation === params.navigation)
          this.loads.delete(params.context);
        break;
    }
    this.#events.emit('changed', undefined);
  }

  /** Settles as `work` does, or with nothing once `until` holds or the deadline has passed. */
  async wait<T>({ work, until, deadline }: Wait<T>): Promise<{ value: T } | undefined> {
    const ended = this.#ended;
    let stop: (() => void) | undefined;
    try {
      return await new Promise((resolve, reject) => {
        const check = (): void => {
          if (ended.aborted) reject(ended.reason);
          else if (until?.()) resolve(undefined);
        };
        const timer = deadline && setTimeout(resolve, deadline.left, undefined);
        const stopListening = this.#events.on('changed', check);
        ended.addEventListener('abort', check);
        stop = () => {
          clearTimeout(timer);
          stopListening();
          ended.removeEventListener('abort', check);
        };
        work?.then((value) => resolve({ value }), reject);
        check();
      });
    } finally {
      stop?.();
    }
  }
}

export function subtree({ context, children }: BrowsingContext.Info): string[] {
  return [context, ...(children ?? []).flatMap(subtree)];
}
