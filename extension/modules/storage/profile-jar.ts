import type { Jar, StoredCookie } from './jar.ts';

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
