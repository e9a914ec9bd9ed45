/** Capabilities as classic WebDriver and ChromeDriver spell them, in BiDi's spelling. What is wrong stays wrong. */
import { BidiError } from '../errors.ts';
import { isRecord, validate } from './validate.ts';

type Fields = Record<string, unknown>;

const withoutNulls = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));

/** By prompt type, and without "and notify". */
export function currentPromptHandler(given: unknown): unknown {
  // A lone word is WebDriver's "fallbackDefault", which covers neither file dialogs nor beforeunload.
  const byType =
    typeof given === 'string'
      ? { alert: given, confirm: given, prompt: given, beforeUnload: 'accept' }
      : given;
  if (!isRecord(byType)) return given;
  const silent = (word: unknown): unknown =>
    typeof word === 'string' ? word.replace(/^(accept|dismiss) and notify$/, '$1') : word;
  return Object.fromEntries(Object.entries(byType).map(([type, word]) => [type, silent(word)]));
}

export function currentProxy(given: unknown): unknown {
  if (!isRecord(given)) return given;
  const proxy = withoutNulls(given);
  if (typeof proxy.noProxy === 'string') proxy.noProxy = proxy.noProxy.match(/[^\s,;]+/g) ?? [];
  return proxy;
}

export function currentCapabilities(given: Fields): Fields {
  const fields = { ...given };
  if (fields.proxy) fields.proxy = currentProxy(fields.proxy);
  if (fields.unhandledPromptBehavior)
    fields.unhandledPromptBehavior = currentPromptHandler(fields.unhandledPromptBehavior);
  return fields;
}

export function currentRequest(request: unknown): unknown {
  if (!isRecord(request)) return request;
  const respell = (set: unknown): unknown => (isRecord(set) ? currentCapabilities(withoutNulls(set)) : set);
  const { alwaysMatch, firstMatch } = request;
  return {
    alwaysMatch: respell(alwaysMatch),
    firstMatch: Array.isArray(firstMatch) ? firstMatch.map(respell) : firstMatch,
  };
}

/** `goog:proxyServer` is one server for every scheme, as Chrome's switch takes it. */
export function proxyOfUserContext(params: Fields): unknown {
  if (params.proxy !== undefined || params['goog:proxyServer'] === undefined) return params.proxy;
  const server = validate<string>({ kind: 'text' }, params['goog:proxyServer'], 'params.goog:proxyServer');
  const [, scheme = 'http', host] = /^(?:(\w+):\/\/)?(.*?)\/?$/s.exec(server) ?? [];
  const manual = { proxyType: 'manual', noProxy: params['goog:proxyBypassList'] };
  if (scheme === 'http') return { ...manual, httpProxy: host, sslProxy: host };
  if (/^socks[45]?$/.test(scheme))
    return { ...manual, socksProxy: host, socksVersion: scheme === 'socks4' ? 4 : 5 };
  throw new BidiError(
    'unsupported operation',
    'params.goog:proxyServer: the scheme must be http, socks4 or socks5',
  );
}
