import { BidiError } from '../../shared/errors.ts';
import type { Channel } from '../../shared/protocol/command.ts';
import { eventSchemas } from '../../shared/protocol/generated/schemas.ts';
import { isCdpEventName } from '../../shared/protocol/legacy.ts';

/** Where a command came from, and so where the events that it subscribes to go. */
export interface Route {
  channel: Channel;
  /** The relay itself, for a classic command, and not a client. */
  own: boolean;
}

/** What a subscription needs to know of a tab. */
export interface Place {
  readonly id: string;
  readonly userContext: string;
}

export interface Subscription {
  events: Set<string>;
  /** With neither, it is global. */
  contexts?: Set<string>;
  userContexts?: Set<string>;
  route: Route;
}

const EVENTS = Object.keys(eventSchemas);
const MODULES_WITHOUT_EVENTS = [
  'browser',
  'digitalCredentials',
  'emulation',
  'permissions',
  'session',
  'storage',
  'userAgentClientHints',
  'webExtension',
];

/** The spec's "obtain a set of event names", for each of `names`. */
export function expandEventNames(names: string[]): Set<string> {
  return new Set(
    names.flatMap((name) => {
      if (isCdpEventName(name)) return name;
      const events = EVENTS.filter((event) => event === name || event.startsWith(`${name}.`));
      if (events.length || MODULES_WITHOUT_EVENTS.includes(name)) return events;
      throw new BidiError('invalid argument', `There is no event or module named ${JSON.stringify(name)}`);
    }),
  );
}

export const sameRoute = (a: Route, b: Route): boolean =>
  a.own === b.own &&
  a.channel.channel === b.channel.channel &&
  a.channel['goog:channel'] === b.channel['goog:channel'];

const isGlobal = ({ contexts, userContexts }: Subscription): boolean => !contexts && !userContexts;

/** An event of no tab reaches global subscriptions only. */
export function covers(subscription: Subscription, tab: Place | undefined): boolean {
  if (isGlobal(subscription)) return true;
  return !!tab && !!(subscription.contexts?.has(tab.id) || subscription.userContexts?.has(tab.userContext));
}

/** The subscriptions of one session. */
export class Subscriptions {
  readonly #byId = new Map<string, Subscription>();

  add(subscription: Subscription): string {
    const id = crypto.randomUUID();
    this.#byId.set(id, subscription);
    return id;
  }

  removeByIds(ids: string[]): void {
    const unknown = ids.find((id) => !this.#byId.has(id));
    if (unknown !== undefined) {
      throw new BidiError('invalid argument', `No subscription has the id ${JSON.stringify(unknown)}`);
    }
    for (const id of ids) this.#byId.delete(id);
  }

  /** Only global subscriptions can be ended by name. Their ids stay known, as in the spec. */
  removeByNames(events: Set<string>, route: Route): void {
    const own = [...this.#byId.values()].filter((entry) => isGlobal(entry) && sameRoute(entry.route, route));
    const missing = [...events].find((event) => !own.some((entry) => entry.events.has(event)));
    if (missing) throw new BidiError('invalid argument', `There is no global subscription to ${missing}`);
    for (const entry of own) for (const event of events) entry.events.delete(event);
  }

  /** Whether any subscription has the tab among its `contexts`. */
  names(tab: Place): boolean {
    return [...this.#byId.values()].some(({ contexts }) => contexts?.has(tab.id));
  }

  /** Each route that gets an event of this tab, once, even if it has subscribed to several of its `names`. */
  routes(names: readonly string[], tab: Place | undefined): Route[] {
    const routes: Route[] = [];
    for (const entry of this.#byId.values()) {
      if (!names.some((name) => entry.events.has(name)) || !covers(entry, tab)) continue;
      if (!routes.some((route) => sameRoute(route, entry.route))) routes.push(entry.route);
    }
    return routes;
  }
}
