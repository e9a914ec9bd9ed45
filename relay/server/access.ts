/** Who may talk to the relay. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

export interface Refusal {
  status: 401 | 403;
  message: string;
}

/** Any port, so that a tunnel can end here. A page that rebinds its own name to loopback sends that name. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const isToken = (given: string, token: string): boolean => timingSafeEqual(digest(given), digest(token));

function checkSource(headers: IncomingHttpHeaders, originAllowed: boolean): Refusal | undefined {
  if (!LOOPBACK_HOST.test(headers.host ?? '')) {
    return { status: 403, message: 'The Host header must be 127.0.0.1 or localhost' };
  }
  // A page's plain GET has no Origin, but does say which site it came from.
  if (!originAllowed || (headers['sec-fetch-site'] ?? 'none') !== 'none') {
    return { status: 403, message: 'Web pages may not use the relay. Send no Origin header.' };
  }
}

/** The extension proves itself by challenge afterwards. */
export function admitExtension(headers: IncomingHttpHeaders): Refusal | undefined {
  const { origin } = headers;
  return checkSource(headers, origin === undefined || origin.startsWith('chrome-extension://'));
}

/** Returns the path without the token. `token` is undefined under `--no-auth`. */
export function admitClient(
  url: string,
  headers: IncomingHttpHeaders,
  token: string | undefined,
): string | Refusal {
  const refusal = checkSource(headers, (headers.origin ?? headers['sec-websocket-origin']) === undefined);
  if (refusal) return refusal;
  const path = url.replace(/\?.*/s, '').replace(/\/{2,}/g, '/');
  if (token === undefined) return path;
  const [, prefix = ''] = path.split('/', 2);
  if (path.startsWith('/') && isToken(prefix, token)) return path.slice(prefix.length + 1);
  if (isToken(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', token)) return path;
  return { status: 401, message: 'The token is missing or wrong. "tabwire url" prints the address with it.' };
}
