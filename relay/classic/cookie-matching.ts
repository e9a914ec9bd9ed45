/** Which cookies belong to an address (RFC 6265, sections 5.1.3, 5.1.4 and 5.4). */
import { isIP } from 'node:net';
import type { Network } from '../../shared/protocol/index.ts';

export const isAddress = (host: string): boolean => host.startsWith('[') || isIP(host) !== 0;

export function domainMatches(host: string, domain: string): boolean {
  return host === domain || (host.endsWith(`.${domain}`) && !isAddress(host));
}

function pathMatches(path: string, cookiePath: string): boolean {
  return path === cookiePath || path.startsWith(cookiePath.endsWith('/') ? cookiePath : `${cookiePath}/`);
}

/** Chrome gives secure cookies to the loopback too. */
function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(hostname);
}

/** A domain without a leading dot is that of a cookie for one host only. */
export function belongsTo(
  url: URL,
  { domain, path, secure }: Pick<Network.Cookie, 'domain' | 'path' | 'secure'>,
): boolean {
  const hostFits = domain.startsWith('.')
    ? domainMatches(url.hostname, domain.slice(1))
    : domain === url.hostname;
  return hostFits && pathMatches(url.pathname, path) && (!secure || isSecure(url));
}
