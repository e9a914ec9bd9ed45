import { BidiError } from '../../../shared/errors.ts';
import { PerSession } from '../../session/session.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { RawClient } from './raw-client.ts';
import { SharedTarget } from './shared-target.ts';

/** BiDi+: raw CDP beside BiDi. */
export function cdpModule({ browser, sessions, lifetime }: ModuleContext): ModuleHandlers<'goog:cdp.'> {
  const clients = new PerSession((session) => new RawClient(browser, session, SharedTarget.of));

  browser.on('targetAttached', (target) => {
    const shared = SharedTarget.of(target);
    shared.on('event', (event) => {
      for (const session of sessions.all)
        if (!session.settings.cdp) clients.of(session).forward(shared, event);
    });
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
