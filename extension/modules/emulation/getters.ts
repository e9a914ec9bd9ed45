import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { type Target, WORKER_KINDS } from '../../browser/targets/target.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { harmless } from '../../log.ts';
import { type GetterValues, overrideGetters } from '../../page/emulation/getters.ts';
import type { ModuleContext } from '../module.ts';

const sourceFor = (values: GetterValues): string =>
  `(${overrideGetters})(${JSON.stringify(values, (_, value) => value ?? null)})`;

/** Values that are no longer wanted must be named, to be undone. */
function changes(next: GetterValues = {}, previous: GetterValues = {}): GetterValues {
  return { ...Object.fromEntries(Object.keys(previous).map((path) => [path, undefined])), ...next };
}

/** Detaching undoes what CDP emulates, but not our getters: they must go while the tabs are still attached. */
function addFacet<T>({ browser, sessions }: ModuleContext, facet: Facet<T>): void {
  // First, so that preload scripts see the values too.
  browser.facets.unshift(facet);
  const undo = (): Promise<unknown> => {
    const targets = browser.tabs.flatMap((tab) => [...tab.targets]);
    const changed = targets.filter((target) => target.applied(facet) !== undefined);
    return Promise.all(changed.map((target) => target.reconcile().catch(ignoreGone)));
  };
  sessions.events.on('opened', (session) => session.onEnd(undo));
}

/**
 * For what CDP emulates only in the top frame's process: the scripts of cross-site frames get it through getters.
 * Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "the screen reaches the first script".
 */
export function overrideFrameGetters(
  context: ModuleContext,
  want: (tab: Tab) => GetterValues | undefined,
): void {
  const scripts = new WeakMap<Target, Promise<{ identifier: string }>>();
  addFacet(context, {
    kinds: ['iframe'],
    want,
    apply(target, next, previous) {
      const { cdp } = target;
      const old = scripts.get(target);
      const added = cdp.send('Page.addScriptToEvaluateOnNewDocument', {
        source: sourceFor(changes(next, previous)),
        runImmediately: true,
      });
      if (next) scripts.set(target, added);
      else scripts.delete(target);
      const obsolete = [old, next ? undefined : added].map((script) =>
        script?.then(
          (id) => cdp.send('Page.removeScriptToEvaluateOnNewDocument', id),
          harmless('A script that was not added needs no removing'),
        ),
      );
      return Promise.all([added, ...obsolete]);
    },
  });
}

/**
 * A worker's `navigator.userAgent` is fixed when it starts, whatever CDP is told.
 * Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "they reach a %s worker that is running".
 */
export function overrideWorkerUserAgent(
  context: ModuleContext,
  want: (tab: Tab) => string | undefined,
): void {
  addFacet(context, {
    kinds: WORKER_KINDS,
    want,
    // The worker's own getter would not do as the default: it may have started under an override.
    apply: ({ cdp }, userAgent = navigator.userAgent) =>
      cdp.send('Runtime.evaluate', {
        expression: sourceFor({
          'WorkerNavigator.userAgent': userAgent,
          'WorkerNavigator.appVersion': userAgent.slice(userAgent.indexOf('/') + 1),
        }),
        silent: true,
      }),
  });
}
