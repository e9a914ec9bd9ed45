import type { Protocol } from 'devtools-protocol';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { FrameTracker } from '../frames/frame-tracker.ts';
import { trackRealms } from '../frames/realm-tracker.ts';
import { guardDocuments } from './document-guard.ts';
import { Target, type TargetOptions, WORKER_KINDS } from './target.ts';
import { adoptWorker } from './workers.ts';

/** Makes a target of a new CDP session, with all that mirrors it, and does the same for its children. */
export function startTarget(options: TargetOptions): Target {
  const { tab, cdp, kind, held } = options;
  const target = new Target(options);
  cdp.on('Target.attachedToTarget', (event) => adopt(target, event));
  trackRealms(target);
  const frames = kind === 'page' || kind === 'iframe' ? new FrameTracker(target) : undefined;
  if (frames) guardDocuments(target);
  if (kind === 'page') tab.prompts.track(cdp);
  tab.browser.emit('targetAttached', target);
  target.start(frames?.start(held));
  return target;
}

function adopt(parent: Target, event: Protocol.Target.AttachedToTargetEvent): void {
  const { sessionId, targetInfo: info, waitingForDebugger: held } = event;
  const { tab } = parent;
  const options = { tab, cdp: parent.cdp.child(sessionId), info, parent, held };
  const worker = WORKER_KINDS.find((kind) => kind === info.type);
  if (worker === 'worker') startTarget({ ...options, kind: worker });
  else if (worker && tab.browser.policy.allowsSharedWorkers) adoptWorker({ ...options, kind: worker });
  else if (info.type === 'iframe' && !tab.frameByCdpId(info.parentFrameId ?? '')?.showsPdf)
    startTarget({ ...options, kind: 'iframe' });
  else if (worker && held) releaseOnceRunning(options.cdp).catch(ignoreGone);
  else release(options.cdp);
}

/**
 * A service worker gets commands only once it has started. A detach would drop this one, and leave it waiting for ever.
 * Seen in Chrome 156; test: e2e/safety/policy.test.ts, "a service worker that a shared tab registers".
 */
async function releaseOnceRunning(cdp: CdpSession): Promise<void> {
  await cdp.send('Runtime.runIfWaitingForDebugger');
  await cdp.detach();
}

/** Lets go of a target that we have no use for. */
export function release(cdp: CdpSession): void {
  cdp.send('Runtime.runIfWaitingForDebugger').catch(ignoreGone);
  cdp.detach().catch(ignoreGone);
}
