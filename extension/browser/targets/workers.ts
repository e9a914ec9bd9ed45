import { ignore } from '../../../shared/async.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Browser } from '../browser.ts';
import type { Tab } from '../tabs/tab.ts';
import { Target, type TargetOptions } from './target.ts';

/** A service worker attaches under every page and frame that it serves. One is its target, and these stand by. */
const standbys = new WeakMap<Target, Set<TargetOptions>>();

function resume(cdp: CdpSession): void {
  cdp.send('Runtime.runIfWaitingForDebugger').catch(ignore);
}

export function findTarget(browser: Browser, targetId: string): Target | undefined {
  for (const tab of browser.allTabs) {
    for (const target of tab.targets) if (target.info.targetId === targetId) return target;
  }
  return undefined;
}

/** The tabs that a target's events belong to. */
export function tabsOf(target: Target): Tab[] {
  const others = standbys.get(target);
  return others?.size ? [target.tab, ...[...others].map(({ tab }) => tab)] : [target.tab];
}

function join(options: TargetOptions): void {
  const { tab, cdp, info, held } = options;
  const twin = findTarget(tab.browser, info.targetId);
  if (twin) {
    standbys.get(twin)?.add(options);
    cdp.on('closed', () => standbys.get(twin)?.delete(options));
    if (held) resume(cdp);
    return;
  }
  const others = new Set<TargetOptions>();
  standbys.set(new Target(options), others);
  // Later, so that the sessions that end together have all ended.
  cdp.on('closed', () =>
    queueMicrotask(() => {
      for (const other of others) if (!other.cdp.closed) join({ ...other, held: false });
    }),
  );
}

export function adoptWorker(options: TargetOptions): void {
  if (options.kind === 'worker') {
    new Target(options);
    return;
  }
  // A worker that has stopped starts again in the same target, and waits for its debuggers each time.
  options.cdp.on('Inspector.targetReloadedAfterCrash', () => resume(options.cdp));
  join(options);
}
