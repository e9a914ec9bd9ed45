import type { Facet } from '../../browser/facet.ts';
import { destroyRealmsOf } from '../../browser/realm.ts';
import { ALL_KINDS } from '../../browser/target.ts';
import type { Sessions } from '../../session/sessions.ts';

const EVENTS = ['log.entryAdded', 'script.message', 'script.realmCreated', 'script.realmDestroyed'] as const;

/** Realms and console messages are reported only in tabs that a session uses, or wants such events from. */
export function runtimeFacet(sessions: Sessions): Facet<true> {
  return {
    kinds: ALL_KINDS,
    want: (tab) => sessions.uses(tab) || sessions.subscribed(EVENTS, tab) || undefined,
    apply(target, on) {
      if (!on) destroyRealmsOf(target);
      return target.cdp.send(on ? 'Runtime.enable' : 'Runtime.disable');
    },
  };
}
