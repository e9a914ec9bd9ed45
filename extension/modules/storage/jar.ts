/** What only CDP tells of a cookie. Clients know these by ChromeDriver's names, which begin with `goog:`. */
export interface CookieDetails {
  priority?: 'Low' | 'Medium' | 'High';
  sourceScheme?: 'Unset' | 'NonSecure' | 'Secure';
  sourcePort?: number;
}

/** A cookie as Chrome keeps it. */
export interface StoredCookie {
  name: string;
  value: string;
  /** With a leading dot if subdomains get the cookie too. */
  domain: string;
  path: string;
  httpOnly: boolean;
  secure: boolean;
  sameSite: 'strict' | 'lax' | 'none' | 'default';
  /** In seconds. A session cookie has none. */
  expiry: number | undefined;
  partitionKey: { topLevelSite: string; hasCrossSiteAncestor: boolean } | undefined;
  details?: CookieDetails;
}

/** The cookies of one user context, partitioned or not. */
export interface Jar {
  list(): Promise<StoredCookie[]>;
  /** Replaces the cookie of the same name, domain, path and partition, and no other. Rejects if Chrome refuses. */
  put(cookie: StoredCookie): Promise<void>;
}

/** What tells cookies apart: storing one replaces the one with the same identity. */
export function identityOf({ name, domain, path, partitionKey }: StoredCookie): string {
  return JSON.stringify([name, domain, path, partitionKey?.topLevelSite, partitionKey?.hasCrossSiteAncestor]);
}

export function isExpired({ expiry }: StoredCookie): boolean {
  return expiry !== undefined && expiry * 1000 <= Date.now();
}

/**
 * Storing this deletes the cookie. Chrome's own ways to delete go by URL and name, and so take the namesakes on
 * parent domains and paths with them.
 * Seen in Chrome 156; test: e2e/emulation/cookie-cases.ts, "deleting a cookie leaves its namesakes".
 */
export function tombstoneOf(cookie: StoredCookie): StoredCookie {
  // Chrome refuses a cookie that has neither a name nor a value.
  return { ...cookie, value: cookie.name ? '' : '-', sameSite: 'default', expiry: 1, details: undefined };
}
