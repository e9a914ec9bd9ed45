/** For the CDP domains that Chrome hides from `chrome.debugger`, and shows to the link. */

import type { Browser } from '../browser/browser.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import type { Facet } from '../browser/targets/facet.ts';
import type { Target, TargetKind } from '../browser/targets/target.ts';
import { ignoreGone, isGone } from '../cdp/errors.ts';
import type { Link } from '../cdp/link.ts';
import type { CdpSession } from '../cdp/session.ts';
import { harmless } from '../log.ts';
import { expandEventNames } from '../session/subscriptions.ts';
import type { Handler } from './module.ts';

export interface LinkFacet<T> {
  kinds: readonly TargetKind[];
  want(tab: Tab): T | undefined;
  /** `cdp` is a session to the target over the link. It ends with the target's own, or with the link. */
  apply(cdp: CdpSession, target: Target, next: T | undefined, previous: T | undefined): Promise<unknown>;
}

/** By connection of the link, then by target. */
const sessions = new WeakMap<CdpSession, WeakMap<Target, Promise<CdpSession>>>();

async function attach(link: Link, target: Target): Promise<CdpSession> {
  const cdp = await link.attach(target.info.targetId, 'This command');
  const leave = (): void =>
    void cdp.detach().catch(harmless('A session that cannot be detached has gone with its target'));
  if (target.cdp.closed) leave();
  else target.cdp.on('closed', leave);
  return cdp;
}

function sessionTo(target: Target, link: Link, root: CdpSession): Promise<CdpSession> {
  const byTarget = sessions.get(root) ?? new WeakMap<Target, Promise<CdpSession>>();
  const session = byTarget.get(target) ?? attach(link, target);
  sessions.set(root, byTarget.set(target, session));
  return session;
}

/** The facet wants nothing while the link is not connected. */
export function addLinkFacet<T>(browser: Browser, { kinds, want, apply }: LinkFacet<T>): void {
  const { link } = browser;
  const facet: Facet<T> = {
    kinds,
    want: (tab) => link.root && want(tab),
    async apply(target, next, previous) {
      if (!link.root) return;
      try {
        const cdp =
          target.cdp.carrier.kind === 'link' ? target.cdp : await sessionTo(target, link, link.root);
        await apply(cdp, target, next, previous);
      } catch (error) {
        if (!isGone(error)) throw error;
      }
    },
  };
  browser.facets.push(facet);
  const update = (): void => {
    const tabs = browser.tabs.filter((tab) => want(tab) !== undefined);
    if (tabs.length) browser.reconcile(tabs).catch(ignoreGone);
  };
  link.on('connected', (root) => {
    root.on('closed', update);
    update();
  });
}

/** Connects the link for a subscription that would stay silent without it, or throws `unsupported operation`. */
export function openingLink(
  link: Link,
  subscribe: Handler<'session.subscribe'>,
): Handler<'session.subscribe'> {
  return (params, caller) => {
    const events = [...expandEventNames(params.events)];
    const needing = events.filter((name) => /^(bluetooth|speculation)\./.test(name));
    const [event] = needing;
    // A client that subscribes to everything must not lose the rest for these.
    const hasOtherUse = !link.available && needing.length < events.length;
    if (!event || link.root || hasOtherUse) return subscribe(params, caller);
    return link.open(`The event ${event}`).then(() => subscribe(params, caller));
  };
}
