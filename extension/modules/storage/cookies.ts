/** Between the spec's cookies and Chrome's. */
import { getDomain } from 'tldts';
import { BidiError } from '../../../shared/errors.ts';
import type { Network, Storage } from '../../../shared/protocol/index.ts';
import type { Schema } from '../../../shared/protocol/schema.ts';
import { validate } from '../../../shared/protocol/validate.ts';
import { decodeUtf8, deserializeBytes, encodeUtf8 } from '../../browser/network/bytes.ts';
import type { CookieDetails, StoredCookie } from './jar.ts';

const MAX_SIZE = 4096;

const sizeOf = ({ name, value }: StoredCookie): number => encodeUtf8(name + value).length;

/** `undefined` if the bytes are not UTF-8. */
const textOf = (value: Network.BytesValue): string | undefined => decodeUtf8(deserializeBytes(value));

/** An IP address or a public suffix has none. */
function registrableDomainOf(host: string): string | null {
  return getDomain(host, { allowPrivateDomains: true, validateHostname: false });
}

function siteOfHost(protocol: string, host: string): string {
  return `${protocol}//${registrableDomainOf(host) ?? host}`;
}

/** Chrome partitions cookies by the scheme and registrable domain of the top-level page. */
export function siteOf(sourceOrigin: string): string {
  const url = URL.parse(sourceOrigin);
  if (url?.hostname) return siteOfHost(url.protocol, url.hostname);
  throw new BidiError(
    'no such storage partition',
    `The sourceOrigin ${JSON.stringify(sourceOrigin)} is not an origin such as "https://example.com"`,
  );
}

export function serializeCookie(cookie: StoredCookie): Network.Cookie {
  const { value, expiry, partitionKey, details = {}, ...plain } = cookie;
  return {
    ...plain,
    value: { type: 'string', value },
    size: sizeOf(cookie),
    ...(expiry !== undefined && { expiry: Math.floor(expiry) }),
    ...(partitionKey && { 'goog:partitionKey': partitionKey }),
    ...Object.fromEntries(Object.entries(details).map(([name, detail]) => [`goog:${name}`, detail])),
  };
}

/** A field that cookies do not have matches none of them, so a misspelt filter deletes nothing. */
export function matcherFor({
  value,
  ...fields
}: Storage.CookieFilter = {}): (cookie: StoredCookie) => boolean {
  const text = value && textOf(value);
  const wanted = Object.entries(fields);
  return (cookie) => {
    if (value && cookie.value !== text) return false;
    const serialized = serializeCookie(cookie);
    return wanted.every(
      ([name, field]) => Object.hasOwn(serialized, name) && isEqual(serialized[name], field),
    );
  };
}

function isEqual(own: unknown, other: unknown): boolean {
  if (!own || !other || typeof own !== 'object' || typeof other !== 'object') return own === other;
  return Object.entries(own).every(([key, part]) => Reflect.get(other, key) === part);
}

export function refusal(name: string, cause: string): BidiError {
  return new BidiError('unable to set cookie', `The cookie ${JSON.stringify(name)} cannot be set: ${cause}`);
}

/** The rules that Chrome enforces without saying which one was broken. */
function brokenRule(cookie: StoredCookie): string | undefined {
  const { name, value, secure, domain, path } = cookie;
  if (!name && !value) return 'it needs a name or a value';
  if (/[\p{Cc};=]|^ | $/u.test(name))
    return 'a name cannot hold ";", "=" or control characters, or begin or end with a space';
  if (/[^ -:<-~\u0080-\u{10ffff}]|^ | $/u.test(value))
    return 'a value cannot hold ";" or control characters, or begin or end with a space';
  if (sizeOf(cookie) > MAX_SIZE) return `its name and value have more than ${MAX_SIZE} bytes`;
  if (!path.startsWith('/')) return 'its path must begin with "/"';
  if (!secure && cookie.sameSite === 'none') return 'sameSite "none" needs secure: true';
  if (!secure && cookie.partitionKey)
    return 'a cookie for a sourceOrigin is partitioned, and needs secure: true';
  if (!secure && /^__(secure|host)-/i.test(name)) return 'the prefix of its name needs secure: true';
  if (/^__host-/i.test(name) && (domain.startsWith('.') || path !== '/'))
    return 'the prefix of its name needs the path "/", and a domain without a leading dot';
  return undefined;
}

const words = (...values: string[]): Schema => ({
  kind: 'choice',
  options: values.map((value) => ({ kind: 'literal', value })),
});

const PREFIXED: Schema = {
  kind: 'map',
  optional: {
    'goog:url': { kind: 'text' },
    'goog:priority': words('Low', 'Medium', 'High'),
    'goog:sourceScheme': words('Unset', 'NonSecure', 'Secure'),
    'goog:sourcePort': { kind: 'number', integer: true, min: -1, max: 65_535 },
  },
};

type Prefixed = { 'goog:url'?: string } & {
  [Name in keyof CookieDetails as `goog:${Name}`]: CookieDetails[Name];
};

/** As in CDP, a cookie from an `https` URL is secure. */
function readPrefixed(spec: Storage.PartialCookie): { details?: CookieDetails; fromHttps: boolean } {
  const given = validate<Prefixed>(PREFIXED, spec, 'params.cookie');
  const protocol = URL.parse(given['goog:url'] ?? '')?.protocol;
  const fromHttps = protocol === 'https:';
  const sourceScheme =
    given['goog:sourceScheme'] ?? (protocol && (fromHttps || spec.secure ? 'Secure' : 'NonSecure'));
  const details = {
    priority: given['goog:priority'],
    sourceScheme: sourceScheme || undefined,
    sourcePort: given['goog:sourcePort'],
  };
  return Object.keys(given).length ? { details, fromHttps } : { fromHttps };
}

/** The cookie to store in the partition of `site`, or unpartitioned. Throws `unable to set cookie`. */
export function readCookie(spec: Storage.PartialCookie, site: string | undefined): StoredCookie {
  const { details, fromHttps } = readPrefixed(spec);
  const { name, httpOnly = false, secure = fromHttps, sameSite = 'default' } = spec;
  const value = textOf(spec.value);
  if (value === undefined) throw refusal(name, 'Chrome lets Tabwire set only values that are UTF-8');
  const dot = spec.domain.startsWith('.') ? '.' : '';
  const given = spec.domain.slice(dot.length);
  const host = /^(\[[\da-f:.]+\]|[^\s/\\?#@:]+)$/i.test(given) && URL.parse(`http://${given}`)?.hostname;
  if (!host) throw refusal(name, `${JSON.stringify(spec.domain)} is not a domain such as "example.com"`);

  const cookie: StoredCookie = {
    name,
    value,
    domain: registrableDomainOf(host) ? dot + host : host,
    path: spec.path || '/',
    httpOnly,
    secure,
    sameSite,
    ...(details && { details }),
    // To Chrome, 0 is "no expiry".
    expiry: spec.expiry === undefined ? undefined : Math.max(spec.expiry, 1),
    partitionKey:
      site === undefined
        ? undefined
        : {
            topLevelSite: site,
            hasCrossSiteAncestor: siteOfHost(schemeFor(host, site), host) !== site,
          },
  };
  const rule = brokenRule(cookie);
  if (rule) throw refusal(name, rule);
  return cookie;
}

/** A partitioned cookie is secure, so it comes over HTTPS, unless its host is the loopback, which Chrome trusts. */
function schemeFor(host: string, site: string): string {
  return site.startsWith('http:') && /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(host)
    ? 'http:'
    : 'https:';
}
