/** WebDriver's proxy configuration, in Chrome's terms. */
import { BidiError } from '../../shared/errors.ts';
import type { Session } from '../../shared/protocol/index.ts';

type Proxy = Session.ProxyConfiguration;

/** A host and an optional port. Chrome's rules are split at ";" and "=", so neither may pass. */
const HOST = /^([^\s/@;=,:?#\\[\]]+|\[[\da-f:.]+\])(:\d{1,5})?$/i;

/** Checks what the CDDL cannot say. Throws `invalid argument`. */
export function checkProxy(proxy: Proxy, name: string): Proxy {
  const refuse = (why: string): never => {
    throw new BidiError('invalid argument', `${name}.${why}`);
  };
  if (proxy.proxyType === 'pac' && !URL.canParse(proxy.proxyAutoconfigUrl)) {
    refuse('proxyAutoconfigUrl: expected a URL');
  }
  if (proxy.proxyType !== 'manual') return proxy;
  for (const field of ['httpProxy', 'sslProxy', 'socksProxy']) {
    const host = proxy[field];
    if (host === undefined || (typeof host === 'string' && HOST.test(host) && URL.canParse(`http://${host}`)))
      continue;
    refuse(`${field}: expected a host and an optional port, with no scheme or password`);
  }
  if (proxy.socksProxy !== undefined && proxy.socksVersion !== 4 && proxy.socksVersion !== 5) {
    refuse('socksVersion: expected 4 or 5');
  }
  if (proxy.socksProxy === undefined && proxy.socksVersion !== undefined) {
    refuse('socksVersion: goes only with socksProxy');
  }
  return proxy;
}

/** For a browser context. Undefined for the kinds that only a whole browser can have. */
export function proxyRules(proxy: Proxy): { proxyServer: string; proxyBypassList?: string } | undefined {
  if (proxy.proxyType === 'direct') return { proxyServer: 'direct://' };
  if (proxy.proxyType !== 'manual') return undefined;
  const servers = [
    proxy.httpProxy && `http=${proxy.httpProxy}`,
    proxy.sslProxy && `https=${proxy.sslProxy}`,
    proxy.socksProxy && `socks=socks${proxy.socksVersion}://${proxy.socksProxy}`,
  ];
  return {
    proxyServer: servers.filter(Boolean).join(';') || 'direct://',
    proxyBypassList: proxy.noProxy?.join(';'),
  };
}

export function proxySwitches(proxy: Proxy | undefined): string[] {
  if (proxy?.proxyType === 'autodetect') return ['--proxy-auto-detect'];
  if (proxy?.proxyType === 'pac') return [`--proxy-pac-url=${proxy.proxyAutoconfigUrl}`];
  const rules = proxy && proxyRules(proxy);
  if (!rules) return [];
  const bypass = rules.proxyBypassList ? [`--proxy-bypass-list=${rules.proxyBypassList}`] : [];
  return [`--proxy-server=${rules.proxyServer}`, ...bypass];
}
