/** https://wicg.github.io/nav-speculation/prefetch.html#automated-testing */
import type { Protocol } from 'devtools-protocol';
import type { Speculation } from '../../../shared/protocol/index.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { DOCUMENT_KINDS } from '../../browser/targets/target.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { addLinkFacet } from '../link-facet.ts';
import type { ModuleContext } from '../module.ts';

const EVENT = 'speculation.prefetchStatusUpdated';

const STATUSES: Partial<Record<Protocol.Preload.PreloadingStatus, Speculation.PreloadingStatus>> = {
  Pending: 'pending',
  Running: 'pending',
  Ready: 'ready',
  Success: 'success',
  Failure: 'failure',
};

export function speculationModule({ browser, sessions }: ModuleContext): void {
  const listening = new WeakSet<CdpSession>();

  function listen(cdp: CdpSession, tab: Tab): void {
    listening.add(cdp);
    let last: string | undefined;
    cdp.on('Preload.prefetchStatusUpdated', (event) => {
      const status = STATUSES[event.status];
      // Chrome has more states than the spec.
      const update = `${event.pipelineId} ${status}`;
      if (!status || update === last) return;
      last = update;
      sessions.emit(EVENT, { context: tab.id, url: event.prefetchUrl, status }, tab);
    });
  }

  addLinkFacet<true>(browser, {
    kinds: DOCUMENT_KINDS,
    want: (tab) => sessions.subscribed(EVENT, tab) || undefined,
    apply(cdp, { tab }, on) {
      if (!listening.has(cdp)) listen(cdp, tab);
      return cdp.send(on ? 'Preload.enable' : 'Preload.disable');
    },
  });
}
