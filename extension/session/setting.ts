import { BidiError } from '../../shared/errors.ts';
import type { Browser } from '../browser/browser.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import { PerSession, type Session } from './session.ts';
import type { Sessions } from './sessions.ts';

export interface ScopeParameters {
  contexts?: string[];
  userContexts?: string[];
}

/** With neither field, it is global. */
export interface Scope {
  tabs?: Tab[];
  userContexts?: string[];
}

export function checkOneScope({ contexts, userContexts }: ScopeParameters): void {
  if (contexts && userContexts)
    throw new BidiError('invalid argument', 'Give contexts or userContexts, not both');
}

/** Checks the `contexts` (top-level only) and `userContexts` of a command, with the spec's errors. */
export function readScope(browser: Browser, { contexts, userContexts }: ScopeParameters): Scope {
  checkOneScope({ contexts, userContexts });
  return {
    tabs: contexts?.map((id) => browser.tab(id)),
    userContexts: userContexts?.map((id) => browser.userContext(id)),
  };
}

export function inScope({ tabs, userContexts }: Scope, tab: Tab): boolean {
  return tabs?.includes(tab) ?? userContexts?.includes(tab.userContext) ?? true;
}

interface Entry<T> {
  value: T;
  order: number;
}

interface Layers<T> {
  global: Entry<T> | undefined;
  userContexts: Map<string, Entry<T> | undefined>;
  tabs: WeakMap<Tab, Entry<T> | undefined>;
}

/**
 * The spec's "WebDriver configuration", kept for each session. Within a session a tab's value beats its user
 * context's, which beats the global one. Between sessions, the value that was set last wins.
 */
export class Setting<T> {
  readonly #sessions: Sessions;
  readonly #layers = new PerSession<Layers<T>>(() => ({
    global: undefined,
    userContexts: new Map(),
    tabs: new WeakMap(),
  }));
  #lastOrder = 0;

  constructor(sessions: Sessions) {
    this.#sessions = sessions;
  }

  /** `undefined` unsets it. Follow this with `browser.reconcile(scope.tabs)`. */
  set(session: Session, { tabs, userContexts }: Scope, value: T | undefined): void {
    const layers = this.#layers.of(session);
    const entry = value === undefined ? undefined : { value, order: ++this.#lastOrder };
    for (const tab of tabs ?? []) layers.tabs.set(tab, entry);
    for (const id of userContexts ?? []) layers.userContexts.set(id, entry);
    if (!tabs && !userContexts) layers.global = entry;
  }

  get(tab: Tab): T | undefined {
    let winner: Entry<T> | undefined;
    for (const session of this.#sessions.all) {
      const entry = this.#entries(session, tab).at(-1);
      if (entry && entry.order > (winner?.order ?? 0)) winner = entry;
    }
    return winner?.value;
  }

  /** For settings that merge: every value that reaches the tab, by session, each from global to specific. */
  all(tab: Tab): T[] {
    return this.#sessions.all.flatMap((session) => this.#entries(session, tab).map(({ value }) => value));
  }

  #entries(session: Session, tab: Tab): Entry<T>[] {
    const { global, userContexts, tabs } = this.#layers.of(session);
    return [global, userContexts.get(tab.userContext), tabs.get(tab)].filter((entry) => entry !== undefined);
  }
}
