/** The Storage domain's cookies. Those of the user's profile need neither a tab nor the link. */
import type { Protocol } from 'devtools-protocol';
import { messageOf } from '../../../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../../../shared/protocol/index.ts';
import { type StoredCookie, tombstoneOf } from '../../../storage/jar.ts';
import { profileJar } from '../../../storage/profile-jar.ts';
import { invalidParameter, oneOf, optional, type Params, required, requiredList } from '../params.ts';
import type { Commands } from './commands.ts';

const SAME_SITE = { strict: 'Strict', lax: 'Lax', none: 'None', default: undefined } as const;
const FROM_SAME_SITE = { Strict: 'strict', Lax: 'lax', None: 'none' } as const;

/** `chrome.cookies` tells neither a cookie's priority nor where it came from. */
function describe({ sameSite, expiry, ...cookie }: StoredCookie): Protocol.Network.Cookie {
  return {
    ...cookie,
    sameSite: SAME_SITE[sameSite],
    expires: expiry ?? -1,
    session: expiry === undefined,
    size: cookie.name.length + cookie.value.length,
    priority: 'Medium',
    sourceScheme: 'Unset',
    sourcePort: -1,
  };
}

function read(given: Params): StoredCookie {
  const url = URL.parse(optional(given, 'url', 'string') ?? '');
  const domain = optional(given, 'domain', 'string') || url?.hostname;
  if (!domain) throw invalidParameter('cookies', 'each needs a url or a domain');
  const sameSite = optional(given, 'sameSite', 'string');
  const expires = optional(given, 'expires', 'number');
  const partition = optional(given, 'partitionKey', 'object');
  return {
    name: required(given, 'name', 'string'),
    value: required(given, 'value', 'string'),
    domain,
    path: optional(given, 'path', 'string') || '/',
    httpOnly: optional(given, 'httpOnly', 'boolean') ?? false,
    secure: optional(given, 'secure', 'boolean') || url?.protocol === 'https:',
    sameSite: sameSite ? FROM_SAME_SITE[oneOf(sameSite, 'sameSite', ['Strict', 'Lax', 'None'])] : 'default',
    // `chrome.cookies` takes 0 for a cookie of the session, as CDP does a negative time.
    expiry: expires === undefined || expires < 0 ? undefined : Math.max(expires, 1),
    partitionKey: partition && {
      topLevelSite: required(partition, 'topLevelSite', 'string'),
      hasCrossSiteAncestor: optional(partition, 'hasCrossSiteAncestor', 'boolean') ?? false,
    },
  };
}

const inProfile: Record<string, (params: Params) => Promise<object>> = {
  'Storage.getCookies': async () => ({ cookies: (await profileJar.list()).map(describe) }),

  async 'Storage.setCookies'(params) {
    for (const cookie of requiredList(params, 'cookies', 'object').map(read)) {
      await profileJar.put(cookie).catch((error: unknown) => {
        throw invalidParameter('cookies', `Invalid cookie fields (${messageOf(error)})`);
      });
    }
    return {};
  },

  async 'Storage.clearCookies'() {
    await Promise.all((await profileJar.list()).map((cookie) => profileJar.put(tombstoneOf(cookie))));
    return {};
  },
};

export const cookieCommands: Commands = Object.fromEntries(
  Object.entries(inProfile).map(([method, answer]): [string, Commands[string]] => [
    method,
    (params, from) => {
      const browserContextId = from.connection.contexts.named(params, from.listed.tab?.userContext);
      if (browserContextId === DEFAULT_USER_CONTEXT) return answer(params);
      return from.connection.sendToBrowser(from, { method, params: { ...params, browserContextId } });
    },
  ]),
);
