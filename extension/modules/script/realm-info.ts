/** What a session may know of a realm. */
import type { EventName, Events, Script } from '../../../shared/protocol/index.ts';
import { MAIN_WORLD, type Realm } from '../../browser/frames/realm.ts';
import { DOCUMENT_KINDS, type Target } from '../../browser/targets/target.ts';
import { tabsOf } from '../../browser/targets/workers.ts';
import type { Session } from '../../session/session.ts';
import { type Route, sameRoute } from '../../session/subscriptions.ts';

const prefixOf = (session: Session): string => `Tabwire sandbox ${session.id} `;

/** The world of a session's sandbox. As JSON, the name keeps its lone surrogates. */
export function worldOf(session: Session, sandbox: string | undefined): string {
  return sandbox ? prefixOf(session) + JSON.stringify(sandbox) : MAIN_WORLD;
}

/** The utility world, other extensions' worlds, other sessions' sandboxes and worklets are not. */
export function isVisible({ frame, world, target }: Realm, session: Session): boolean {
  if (!frame) return !DOCUMENT_KINDS.some((kind) => kind === target.kind);
  return world === MAIN_WORLD || world.startsWith(prefixOf(session));
}

/** The realm that made a dedicated worker. */
export function ownerOf({ parent, info, tab }: Target): Realm | undefined {
  if (!parent) return undefined;
  if (parent.kind !== 'page' && parent.kind !== 'iframe') return parent.realms.values().next().value;
  return tab.frameByCdpId(info.parentFrameId ?? parent.info.targetId)?.realms.get(MAIN_WORLD);
}

/**
 * Chrome gives "://" for an opaque origin, nothing for an isolated world, and a worker's whole URL.
 * Seen in Chrome 156; test: e2e/script/realms.test.ts, "a dedicated worker is owned".
 */
export function originOf({ frame, origin, target }: Realm): string {
  const text = frame ? frame.realms.get(MAIN_WORLD)?.origin : origin || target.info.url;
  return URL.parse(text ?? '')?.origin ?? 'null';
}

/** For a realm that `isVisible`. */
export function realmInfo(realm: Realm, session: Session): Script.RealmInfo {
  const { frame, world, target } = realm;
  const base = { realm: realm.id, origin: originOf(realm) };
  if (frame) {
    const sandbox =
      world === MAIN_WORLD ? {} : { sandbox: JSON.parse(world.slice(prefixOf(session).length)) };
    return { ...base, type: 'window', context: frame.id, userContext: frame.tab.userContext, ...sandbox };
  }
  if (target.kind === 'shared_worker') return { ...base, type: 'shared-worker' };
  if (target.kind === 'service_worker') return { ...base, type: 'service-worker' };
  const owner = ownerOf(target);
  return owner ? { ...base, type: 'dedicated-worker', owners: [owner.id] } : { ...base, type: 'worker' };
}

export function sourceOf({ id, frame }: Realm): Script.Source {
  return frame ? { realm: id, context: frame.id, userContext: frame.tab.userContext } : { realm: id };
}

/** Each route that gets a realm's event, once, even if the realm is a worker of several tabs. */
export function routesOf(realm: Realm, session: Session, event: EventName): Route[] {
  return tabsOf(realm.target)
    .flatMap((tab) => session.subscriptions.routes([event], tab))
    .filter((route, index, all) => all.findIndex((other) => sameRoute(other, route)) === index);
}

/** Sends an event of a realm, and says whether the session had subscribed to it. */
export function emitFrom<E extends EventName>(
  realm: Realm,
  session: Session,
  event: E,
  params: Events[E],
): boolean {
  const routes = routesOf(realm, session, event);
  for (const route of routes) session.deliver(route, event, params);
  return routes.length > 0;
}
