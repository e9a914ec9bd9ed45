import { Emitter } from '../../shared/emitter.ts';
import type { EventName, Events } from '../../shared/protocol/index.ts';
import type { Demand } from '../browser/browser.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import type { Session } from './session.ts';

/** The live sessions, oldest first. */
export class Sessions implements Demand {
  /** `changed`: a session has begun or ended, or begun to use a tab. */
  readonly events = new Emitter<{ opened: Session; changed: undefined }>();
  #all: readonly Session[] = [];
  /** Ended, but still undoing what they did, for which their tabs stay attached. */
  readonly #ending = new Set<Session>();

  get all(): readonly Session[] {
    return this.#all;
  }

  get active(): boolean {
    return this.#all.length + this.#ending.size > 0;
  }

  find(id: string): Session | undefined {
    return this.#all.find((session) => session.id === id);
  }

  add(session: Session): void {
    this.#all = [...this.#all, session];
    this.events.emit('opened', session);
    this.events.emit('changed', undefined);
  }

  /** `abruptly`: its tabs are not kept attached for its sake. */
  async end(session: Session, abruptly = false): Promise<void> {
    this.#all = this.#all.filter((other) => other !== session);
    if (!abruptly) this.#ending.add(session);
    this.events.emit('changed', undefined);
    await session.end();
    this.#ending.delete(session);
  }

  watches(tab: Tab): boolean {
    return [...this.#all, ...this.#ending].some((session) => session.watches(tab));
  }

  uses(tab: Tab): boolean {
    return this.#all.some((session) => session.uses(tab));
  }

  /** Whether a client of the CDP endpoint may be told of objects in the tab, which are then not ours to release. */
  hasCdpClient(tab: Tab): boolean {
    return this.#all.some((session) => session.cdpConnections > 0 && session.watches(tab));
  }

  subscribed(event: EventName | readonly EventName[], tab: Tab | undefined): boolean {
    return this.#all.some((session) => session.subscribed(event, tab));
  }

  /** Sends the same event to every session that has subscribed to it. */
  emit<E extends EventName>(event: E, params: Events[E], tab: Tab | undefined): void {
    for (const session of this.#all) session.emit(event, params, tab);
  }
}
