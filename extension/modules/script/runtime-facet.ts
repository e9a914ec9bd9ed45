import { destroyRealmsOf } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import type { Target } from '../../browser/targets/target.ts';
import type { Sessions } from '../../session/sessions.ts';

export const RUNTIME_EVENTS = [
  'log.entryAdded',
  'script.message',
  'script.realmCreated',
  'script.realmDestroyed',
] as const;

function apply(target: Target, on: true | undefined): Promise<unknown> {
  if (!on) destroyRealmsOf(target);
  return target.cdp.send(on ? 'Runtime.enable' : 'Runtime.disable');
}

/** Realms and console messages are reported only in tabs that a session uses, or wants such events from. */
export function runtimeFacets(sessions: Sessions, alsoWanted: (tab: Tab) => boolean): Facet<true>[] {
  const wanted = (tab: Tab): boolean =>
    sessions.uses(tab) || sessions.subscribed(RUNTIME_EVENTS, tab) || alsoWanted(tab);
  return [
    { kinds: ['page', 'iframe', 'worker'], want: (tab) => wanted(tab) || undefined, apply },
    // Another tab than the one that it counts for may be the one that wants it.
    {
      kinds: ['shared_worker', 'service_worker'],
      want: (tab) => sessions.watches(tab) || wanted(tab) || undefined,
      apply,
    },
  ];
}
