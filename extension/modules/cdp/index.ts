import { BidiError } from '../../../shared/errors.ts';
import type { Target } from '../../browser/targets/target.ts';
import { PerSession } from '../../session/session.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { RawClient } from './raw-client.ts';
import { SharedTarget } from './shared-target.ts';

/** BiDi+: raw CDP beside BiDi. */
export function cdpModule({ browser, sessions, lifetime }: ModuleContext): ModuleHandlers<'goog:cdp.'> {
  const targets = new WeakMap<Target, SharedTarget>();
  const clients: PerSession<RawClient> = new PerSession(
    (session) => new RawClient(browser, session, sharedTarget),
  );

  function sharedTarget(target: Target): SharedTarget {
    const known = targets.get(target);
    if (known) return known;
    const shared: SharedTarget = new SharedTarget(target, (event) => {
      for (const session of sessions.all) clients.of(session).forward(shared, event);
    });
    targets.set(target, shared);
    return shared;
  }

  browser.on('targetAttached', (target) => {
    const shared = sharedTarget(target);
    for (const session of sessions.all) clients.of(session).targetAttached(shared);
  });

  let { restricted } = browser.scope;
  lifetime.defer(
    browser.scope.on('changed', () => {
      if (browser.scope.restricted && !restricted) {
        for (const session of sessions.all) clients.of(session).scopeRestricted();
      }
      restricted = browser.scope.restricted;
    }),
  );

  return {
    async 'goog:cdp.sendCommand'({ method, params, session: given }, { session }) {
      const id = given || undefined;
      const result = await clients.of(session).send({ method, params: params ?? undefined }, id);
      return { result: { ...result }, session: id };
    },

    // Puppeteer asks this for every tab that it sees, so it must not attach to one or wake it.
    'goog:cdp.getSession': ({ context }) => ({ session: browser.frame(context).id }),

    'goog:cdp.resolveRealm'({ realm: id }) {
      const realm = browser.realms.get(id);
      if (!realm) throw new BidiError('no such frame', `No realm has the id ${JSON.stringify(id)}`);
      return { executionContextId: realm.executionContextId };
    },
  };
}
