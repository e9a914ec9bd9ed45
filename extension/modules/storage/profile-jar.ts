import { BidiError } from '../../../shared/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import { cdpJar } from './cdp-jar.ts';
import { identityOf, type Jar, type StoredCookie } from './jar.ts';

const SAME_SITE = { strict: 'strict', lax: 'lax', none: 'no_restriction', default: 'unspecified' } as const;
const FROM_SAME_SITE = {
  strict: 'strict',
  lax: 'lax',
  no_restriction: 'none',
  unspecified: 'default',
} as const;

function read(cookie: chrome.cookies.Cookie): StoredCookie {
  const { name, value, domain, path, httpOnly, secure, expirationDate: expiry } = cookie;
  const { topLevelSite, hasCrossSiteAncestor = false } = cookie.partitionKey ?? {};
  const partitionKey = topLevelSite ? { topLevelSite, hasCrossSiteAncestor } : undefined;
  return {
    name,
    value,
    domain,
    path,
    httpOnly,
    secure,
    sameSite: FROM_SAME_SITE[cookie.sameSite],
    expiry,
    partitionKey,
  };
}

async function putFrom(scheme: string, cookie: StoredCookie): Promise<void> {
  const { name, value, domain, path, httpOnly, secure, expiry, partitionKey } = cookie;
  await chrome.cookies.set({
    url: `${scheme}://${domain.replace(/^\./, '')}${path}`,
    // Naming the domain is what opens a cookie to subdomains.
    domain: domain.startsWith('.') ? domain : undefined,
    name,
    value,
    path,
    httpOnly,
    secure,
    sameSite: SAME_SITE[cookie.sameSite],
    expirationDate: expiry,
    partitionKey,
  });
}

/**
 * Without access to every site, Chrome leaves cookies out and gives no error.
 * Seen in Chrome 156; test: e2e/modules/without-link.test.ts, "cookie commands name the setting".
 */
export async function requireSiteAccess(): Promise<void> {
  if (await chrome.permissions.contains({ origins: ['<all_urls>'] })) return;
  throw new BidiError(
    'unsupported operation',
    'Chrome withholds cookies from Tabwire. Set "Site access" to "On all sites" for Tabwire at chrome://extensions.',
  );
}

/** The default user context's cookies. It needs no tab. */
export const profileJar: Jar = {
  // An empty key asks for every partition.
  list: async () => (await chrome.cookies.getAll({ partitionKey: {} })).map(read),

  async put(cookie) {
    // Chrome wants a first-party partition to have the scheme of the URL that the cookie comes from.
    // Seen in Chrome 156; test: e2e/emulation/cookie-cases.ts, "a cookie for a source origin is sent only".
    const site = cookie.partitionKey?.topLevelSite;
    const plain = site ? site.startsWith('http:') : !cookie.secure;
    // Only a secure origin may replace or shadow a secure cookie.
    // Seen in Chrome 156; test: e2e/emulation/cookie-cases.ts, "a cookie replaces its like".
    if (plain) await putFrom('http', cookie).catch(() => putFrom('https', cookie));
    else await putFrom('https', cookie);
  },
};

/** `chrome.cookies` knows no details, so those go by way of a `tab`, if one is attached. */
export function detailedProfileJar(tab: CdpSession | undefined): Jar {
  return {
    async list() {
      const [cookies, detailed = []] = await Promise.all([
        profileJar.list(),
        tab && cdpJar(tab).list().catch(harmless('Cookies are listed without their details')),
      ]);
      const details = new Map(detailed.map((cookie) => [identityOf(cookie), cookie.details]));
      return cookies.map((cookie) => ({ ...cookie, details: details.get(identityOf(cookie)) }));
    },

    put(cookie) {
      if (tab && cookie.details) return cdpJar(tab).put(cookie);
      if ((cookie.details?.priority ?? 'Medium') === 'Medium') return profileJar.put(cookie);
      return Promise.reject(new Error('a priority can be set only while the session has a tab'));
    },
  };
}
