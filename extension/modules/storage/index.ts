import { BidiError, messageOf } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT, type Storage } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Caller, ModuleContext, ModuleHandlers } from '../module.ts';
import { cdpJar } from './cdp-jar.ts';
import { matcherFor, readCookie, refusal, serializeCookie, siteOf } from './cookies.ts';
import { identityOf, type Jar, type StoredCookie, tombstoneOf } from './jar.ts';
import { detailedProfileJar, requireSiteAccess } from './profile-jar.ts';

interface Partition {
  partitionKey: Storage.PartitionKey;
  jar: Jar;
  /** The top-level site whose partitioned cookies are meant. Without it, all of the jar's cookies are. */
  site: string | undefined;
}

/** Classic WebDriver has no use for a cookie's details. */
function attachedTab(browser: Browser, { session, route }: Caller): CdpSession | undefined {
  if (route.own) return undefined;
  const tabs = browser.tabs.filter((tab) => tab.userContext === DEFAULT_USER_CONTEXT && session.watches(tab));
  return tabs.find((tab) => tab.attachment.target && !tab.top.navigations.pending)?.attachment.target?.cdp;
}

async function openPartition(
  browser: Browser,
  caller: Caller,
  descriptor: Storage.PartitionDescriptor = { type: 'storageKey' },
): Promise<Partition> {
  const { userContext = DEFAULT_USER_CONTEXT, sourceOrigin }: Storage.PartitionKey =
    descriptor.type === 'context'
      ? { userContext: browser.frame(descriptor.context).tab.userContext }
      : descriptor;
  browser.userContext(userContext);
  const site = sourceOrigin === undefined ? undefined : siteOf(sourceOrigin);
  if (userContext === DEFAULT_USER_CONTEXT) await requireSiteAccess();
  const jar =
    userContext === DEFAULT_USER_CONTEXT
      ? detailedProfileJar(attachedTab(browser, caller))
      : cdpJar(await browser.link.open('Reaching the cookies of a user context'), userContext);
  return { partitionKey: { userContext, sourceOrigin }, jar, site };
}

async function findCookies(
  { jar, site }: Partition,
  filter: Storage.CookieFilter | undefined,
): Promise<StoredCookie[]> {
  const matches = matcherFor(filter);
  return (await jar.list()).filter(
    (cookie) => (!site || cookie.partitionKey?.topLevelSite === site) && matches(cookie),
  );
}

export function storageModule({ browser }: ModuleContext): ModuleHandlers<'storage.'> {
  return {
    async 'storage.getCookies'(params, caller) {
      const partition = await openPartition(browser, caller, params.partition);
      const cookies = await findCookies(partition, params.filter);
      return { cookies: cookies.map(serializeCookie), partitionKey: partition.partitionKey };
    },

    async 'storage.setCookie'(params, caller) {
      const { jar, site, partitionKey } = await openPartition(browser, caller, params.partition);
      const cookie = readCookie(params.cookie, site);
      caller.signal.throwIfAborted();
      await jar.put(cookie).catch((error: unknown) => {
        throw refusal(cookie.name, `Chrome refused it (${messageOf(error)})`);
      });
      return { partitionKey };
    },

    async 'storage.deleteCookies'(params, caller) {
      const partition = await openPartition(browser, caller, params.partition);
      const { jar, partitionKey } = partition;
      const cookies = await findCookies(partition, params.filter);
      caller.signal.throwIfAborted();
      // What fails is found below. Chrome's messages name the cookie, so they are not logged.
      await Promise.allSettled(cookies.map((cookie) => jar.put(tombstoneOf(cookie))));
      // A page may have set one again meanwhile, which is no failure: so the value counts too.
      const stateOf = (cookie: StoredCookie): string =>
        `${identityOf(cookie)} ${cookie.expiry} ${cookie.value}`;
      const doomed = new Set(cookies.map(stateOf));
      const [left, ...others] = cookies.length
        ? (await jar.list()).filter((cookie) => doomed.has(stateOf(cookie)))
        : [];
      if (!left) return { partitionKey };
      throw new BidiError(
        'unknown error',
        `Chrome kept ${others.length + 1} of the ${cookies.length} matching cookies, such as ${JSON.stringify(left.name)} of ${left.domain}`,
      );
    },
  };
}
