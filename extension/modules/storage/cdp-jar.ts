import type { Protocol } from 'devtools-protocol';
import type { CdpSession } from '../../cdp/session.ts';
import { identityOf, isExpired, type Jar, type StoredCookie } from './jar.ts';

const SAME_SITE = { strict: 'Strict', lax: 'Lax', none: 'None', default: undefined } as const;
const FROM_SAME_SITE = { Strict: 'strict', Lax: 'lax', None: 'none' } as const;

function read(cookie: Protocol.Network.Cookie): StoredCookie {
  const { name, value, domain, path, httpOnly, secure, partitionKey, priority, sourceScheme, sourcePort } =
    cookie;
  const sameSite = cookie.sameSite ? FROM_SAME_SITE[cookie.sameSite] : 'default';
  const expiry = cookie.session ? undefined : cookie.expires;
  return {
    name,
    value,
    domain,
    path,
    httpOnly,
    secure,
    sameSite,
    expiry,
    partitionKey,
    details: { priority, sourceScheme, sourcePort },
  };
}

/** The cookies of a user context that the link has made, for which `chrome.cookies` has no store; or those of a tab's own. */
export function cdpJar(cdp: CdpSession, browserContextId?: string): Jar {
  const list = async (): Promise<StoredCookie[]> =>
    (await cdp.send('Storage.getCookies', { browserContextId })).cookies.map(read);

  return {
    list,
    async put(cookie) {
      const { sameSite, expiry, details, ...fields } = cookie;
      const send = (more: object): Promise<unknown> =>
        cdp.send('Storage.setCookies', {
          browserContextId,
          cookies: [{ ...fields, ...details, sameSite: SAME_SITE[sameSite], expires: expiry, ...more }],
        });
      // Only a secure origin may replace or shadow a secure cookie.
      const fromSecureOrigin = { sourceScheme: 'Secure' };
      if (isExpired(cookie)) return void (await send({}));
      // CDP says nothing when the store turns a well-formed cookie down.
      // Seen in Chrome 156; test: e2e/emulation/link.test.ts, "a user context's cookies work".
      const stored = async (): Promise<boolean> =>
        (await list()).some(
          (other) => identityOf(other) === identityOf(cookie) && other.value === cookie.value,
        );
      await send({});
      if (await stored()) return;
      await send(fromSecureOrigin);
      if (!(await stored())) throw new Error('The cookie store turned it down');
    },
  };
}
