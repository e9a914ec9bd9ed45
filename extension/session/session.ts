import { ignore, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { BidiError } from '../../shared/errors.ts';
import type { EventName, Events } from '../../shared/protocol/index.ts';
import type { SessionSettings } from '../../shared/wire/calls.ts';
import { RecordKind } from '../../shared/wire/records.ts';
import type { Browser } from '../browser/browser.ts';
import type { Frame } from '../browser/frames/frame.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import { ignoreGone } from '../cdp/errors.ts';
import type { Relay } from '../cdp/link.ts';
import { type Route, Subscriptions } from './subscriptions.ts';

/** One client's session. Modules keep what it owns in a `PerSession`. */
export class Session {
  readonly settings: SessionSettings;
  readonly subscriptions = new Subscriptions();
  readonly startTime = Date.now();
  /** The tabs that it opened, and their popups. */
  readonly opened = new WeakSet<Tab>();
  /** The tabs that it has navigated or sent input to. A script may be no more than a client's own set-up. */
  readonly driven = new WeakSet<Tab>();
  /** How many connections to the CDP endpoint work in it. */
  cdpConnections = 0;
  readonly browser: Browser;
  readonly #relay: Relay;
  readonly #onUse: () => void;
  readonly #used = new WeakSet<Tab>();
  readonly #watched = new WeakSet<Tab>();
  readonly #signals = new WeakMap<Tab, AbortSignal>();
  readonly #ended = new AbortController();
  readonly #cleanups: (() => unknown)[] = [];
  #watchesAll: boolean;

  constructor(settings: SessionSettings, browser: Browser, relay: Relay, onUse: () => void) {
    this.settings = settings;
    this.browser = browser;
    this.#relay = relay;
    this.#onUse = onUse;
    this.#watchesAll = settings.launched;
  }

  get id(): string {
    return this.settings.id;
  }

  /** Aborted when the session ends. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  /** The signal of a command to this tab: it also aborts when the tab closes or leaves the scope. */
  signalFor(tab: Tab): AbortSignal {
    const signal = this.#signals.get(tab) ?? AbortSignal.any([this.signal, tab.signal]);
    this.#signals.set(tab, signal);
    return signal;
  }

  /** Whether it opened the tab or has sent a command to it. In a browser of its own, every tab counts. */
  uses(tab: Tab): boolean {
    return this.settings.launched || this.#used.has(tab);
  }

  use(tab: Tab): void {
    if (this.#used.has(tab) || this.signal.aborted) return;
    this.#used.add(tab);
    this.browser.reconcile([tab]).catch(ignoreGone);
    this.#onUse();
  }

  /** Whether it needs to know what happens in the tab. */
  watches(tab: Tab): boolean {
    return this.#watchesAll || this.#watched.has(tab) || this.#used.has(tab);
  }

  /** Watches these tabs from now on, or all, present and future. Returns a promise only if there is work to wait for. */
  watch(tabs?: Tab[]): Promise<void> | undefined {
    const unwatched = (tabs ?? [...this.browser.allTabs]).filter((tab) => !this.watches(tab));
    this.#watchesAll ||= !tabs;
    for (const tab of unwatched) this.#watched.add(tab);
    return unwatched.length ? this.browser.reconcile(tabs && unwatched).catch(ignoreGone) : undefined;
  }

  /** The frame for a command that works in its page: awake, attached and responding. */
  async frame(context: string): Promise<Frame> {
    const frame = this.browser.frame(context);
    this.use(frame.tab);
    await frame.ready(this.signalFor(frame.tab));
    return frame;
  }

  /** Like `frame`, for a command that takes only a top-level context. */
  async tab(context: string): Promise<Tab> {
    this.browser.tab(context);
    return (await this.frame(context)).tab;
  }

  subscribed(event: EventName | readonly EventName[], tab: Tab | undefined): boolean {
    return this.subscriptions.routes(typeof event === 'string' ? [event] : event, tab).length > 0;
  }

  /** Sends an event of `tab` to whoever has subscribed to it. */
  emit<E extends EventName>(event: E, params: Events[E], tab: Tab | undefined): void {
    for (const route of this.subscriptions.routes([event], tab)) this.deliver(route, event, params);
  }

  deliver({ channel, own }: Route, method: string, params: object): void {
    const json = JSON.stringify({ type: 'event', method, params, ...channel });
    this.#relay.post({ kind: own ? RecordKind.ownEvent : RecordKind.event, key: this.id, json });
  }

  /** Runs `cleanup` when the session ends, while its tabs are still attached. */
  onEnd(cleanup: () => unknown): void {
    // A command that was under way may set something up after the end.
    if (this.signal.aborted) Promise.resolve().then(cleanup).catch(ignoreGone);
    else this.#cleanups.push(cleanup);
  }

  async end(): Promise<void> {
    this.#ended.abort(new BidiError('invalid session id', 'The session has ended'));
    const cleanups = this.#cleanups
      .splice(0)
      .map(async (cleanup) => cleanup())
      .map((done) => done.catch(ignoreGone));
    await within(DEADLINES.sessionCleanup, Promise.all(cleanups), ignore);
  }
}

/** State that each session has for itself, made on first use. */
export class PerSession<T> {
  readonly #values = new WeakMap<Session, T>();
  readonly #create: (session: Session) => T;

  constructor(create: (session: Session) => T) {
    this.#create = create;
  }

  of(session: Session): T {
    let value = this.#values.get(session);
    if (value === undefined) {
      value = this.#create(session);
      this.#values.set(session, value);
    }
    return value;
  }
}
