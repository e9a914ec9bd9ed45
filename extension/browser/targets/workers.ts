import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Tab, TabHost } from '../tabs/tab.ts';
import type { Target, TargetOptions } from './target.ts';

/** A service worker attaches under every page and frame that it serves. One is its target, and these stand by. */
const standbys = new WeakMap<Target, Set<TargetOptions>>();

function resume(cdp: CdpSession): void {
  cdp.send('Runtime.runIfWaitingForDebugger').catch(ignoreGone);
}

/** The service and shared workers that are attached, by target id. */
const workers = new WeakMap<TabHost, Map<string, Target>>();

export function findWorker(browser: TabHost, targetId: string): Target | undefined {
  return workers.get(browser)?.get(targetId);
}

/** Detaches from every service and shared worker. */
export function releaseWorkers(browser: TabHost): void {
  for (const worker of [...(workers.get(browser)?.values() ?? [])])
    for (const { cdp } of [...(standbys.get(worker) ?? []), worker]) cdp.detach().catch(ignoreGone);
}

/** The tabs that a target's events belong to. */
export function tabsOf(target: Target): Tab[] {
  const others = standbys.get(target);
  return others?.size ? [target.tab, ...[...others].map(({ tab }) => tab)] : [target.tab];
}

function join(options: TargetOptions): void {
  const { tab, cdp, info, held } = options;
  const twin = findWorker(tab.browser, info.targetId);
  if (twin) {
    standbys.get(twin)?.add(options);
    cdp.on('closed', () => standbys.get(twin)?.delete(options));
    if (held) resume(cdp);
    return;
  }
  const others = new Set<TargetOptions>();
  const known = workers.get(tab.browser) ?? new Map<string, Target>();
  cdp.on('closed', () => known.delete(info.targetId));
  const worker = tab.browser.startTarget(options);
  workers.set(tab.browser, known.set(info.targetId, worker));
  standbys.set(worker, others);
  // Later, so that the sessions that end together have all ended.
  cdp.on('closed', () =>
    queueMicrotask(() => {
      for (const other of others) if (!other.cdp.closed) join({ ...other, held: false });
    }),
  );
}

/** For a service or shared worker. */
export function adoptWorker(options: TargetOptions): void {
  // A worker that has stopped starts again in the same target, and waits for its debuggers each time.
  options.cdp.on('Inspector.targetReloadedAfterCrash', () => resume(options.cdp));
  join(options);
}
