import type { Session } from '../../../shared/protocol/index.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { checkOneScope } from '../../session/setting.ts';
import { covers, expandEventNames, type Subscription, sameRoute } from '../../session/subscriptions.ts';
import type { Caller, ModuleContext, ModuleHandlers } from '../module.ts';

/** The events that have subscribe steps, by the spec's subscribe priority. */
const REPLAYED = ['browsingContext.contextCreated', 'script.realmCreated', 'log.entryAdded'] as const;
/** The relay subscribes to a tab only when a classic session switches to it, and must learn what is under way there. */
const REPLAYED_TO_RELAY = [
  ...REPLAYED,
  'browsingContext.navigationStarted',
  'browsingContext.userPromptOpened',
] as const;

export function sessionModule({ browser, subscribeSteps }: ModuleContext): ModuleHandlers<'session.'> {
  async function subscribe(
    params: Session.SubscribeParameters,
    caller: Caller,
  ): Promise<Session.SubscribeResult> {
    const { session, route } = caller;
    const events = expandEventNames(params.events);
    checkOneScope(params);
    const named = params.contexts?.map((id) => browser.frame(id).tab);
    const subscription: Subscription = {
      events,
      route,
      contexts: named && new Set(named.map((tab) => tab.id)),
      userContexts: params.userContexts && new Set(params.userContexts.map((id) => browser.userContext(id))),
    };

    // Frames that are found on attaching belong to the replay below, which has them in order.
    const attaching = session.watch(named);
    if (attaching) await attaching;

    const tabs = browser.tabs.filter((tab) => covers(subscription, tab));
    const replays = (route.own ? REPLAYED_TO_RELAY : REPLAYED)
      .filter((event) => events.has(event))
      .map((event) => ({
        event,
        fresh: tabs.filter(
          (tab) => !session.subscriptions.routes([event], tab).some((other) => sameRoute(other, route)),
        ),
      }));
    const id = session.subscriptions.add(subscription);
    for (const { event, fresh } of replays) {
      subscribeSteps[event]?.(
        fresh,
        (eventParams: object) => session.deliver(route, event, eventParams),
        session,
      );
    }
    await browser.reconcile(named).catch(ignoreGone);
    return { subscription: id };
  }

  return {
    'session.subscribe': subscribe,
    'session.unsubscribe'(params, { session, route }) {
      if ('subscriptions' in params) session.subscriptions.removeByIds(params.subscriptions);
      else session.subscriptions.removeByNames(expandEventNames(params.events), route);
      browser.reconcile().catch(ignoreGone);
    },
  };
}
