import type { Facet } from '../../browser/targets/facet.ts';
import type { Sessions } from '../../session/sessions.ts';
import { isHeldActive } from '../input/hold-active.ts';

/** A background tab gets no animation frames, and its screenshots hang. Focus emulation cures both. */
export function keepActiveFacet(sessions: Sessions): Facet<true> {
  return {
    kinds: ['page'],
    want: (tab) =>
      isHeldActive(tab) ||
      sessions.all.some((session) => session.settings.keepTabsActive && session.uses(tab)) ||
      undefined,
    apply: ({ cdp }, on) => cdp.send('Emulation.setFocusEmulationEnabled', { enabled: on ?? false }),
  };
}
