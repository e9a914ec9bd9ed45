/** The old spellings that clients still send, and those that ChromeDriver takes. Nothing else in Tabwire knows of them. */

import type { Cdp } from './index.ts';
import { currentCapabilities, currentRequest, proxyOfUserContext } from './legacy-capabilities.ts';
import { isRecord, validate } from './validate.ts';

type Fields = Record<string, unknown>;

/** Today's first. */
export const CHANNEL_FIELDS = ['goog:channel', 'channel'] as const;

const METHODS = new Map([
  ['cdp.sendCommand', 'goog:cdp.sendCommand'],
  ['cdp.getSession', 'goog:cdp.getSession'],
  ['cdp.resolveRealm', 'goog:cdp.resolveRealm'],
  ['network.setCacheBypass', 'network.setCacheBehavior'],
]);

export function currentMethod(method: string): string {
  return METHODS.get(method) ?? method;
}

const PARAMS = new Map<string, (params: Fields) => Fields>([
  [
    'network.setCacheBypass',
    ({ bypass, contexts }) => ({
      cacheBehavior: validate<boolean>({ kind: 'bool' }, bypass, 'params.bypass') ? 'bypass' : 'default',
      contexts,
    }),
  ],
  ['session.new', ({ capabilities }) => ({ capabilities: currentRequest(capabilities) })],
  [
    'browser.createUserContext',
    (params) => currentCapabilities({ ...params, proxy: proxyOfUserContext(params) }),
  ],
  // The prefixed field wins in ChromeDriver too.
  [
    'permissions.setPermission',
    (params) => ({ ...params, userContext: params['goog:userContext'] ?? params.userContext }),
  ],
]);

const hasOldestFields = (method: string, params: unknown): params is Fields =>
  currentMethod(method) === 'goog:cdp.sendCommand' && isRecord(params) && params.cdpMethod !== undefined;

/** `method` is the name as the client sent it. */
export function currentParams(method: string, params: unknown): unknown {
  if (hasOldestFields(method, params)) {
    return { method: params.cdpMethod, params: params.cdpParams, session: params.cdpSession };
  }
  const respell = PARAMS.get(method);
  return respell && isRecord(params) ? respell(params) : params;
}

/** A result with the fields that a client of this spelling reads. `method` and `params` are as it sent them. */
export function resultAsSpelled(method: string, params: unknown, result: object): object {
  if (method !== 'cdp.getSession' && !hasOldestFields(method, params)) return result;
  return { ...result, cdpSession: (result as Fields).session };
}

export function isCdpEventName(name: string): boolean {
  return /^(goog:)?cdp(\.[A-Z]\w+|\.\w+\.\w+)?$|^cdp\.eventReceived$/.test(name);
}

export interface EventSpelling {
  /** A subscription to any of these gets it. */
  names: string[];
  method: string;
  params(event: Cdp.EventParameters): object;
}

const unchanged = (event: Cdp.EventParameters): object => event;

/** Each way in which the CDP event `DOMAIN.EVENT` can be subscribed to and sent. */
export function cdpEventSpellings(event: string): EventSpelling[] {
  const [domain] = event.split('.');
  return [
    {
      names: ['goog:cdp', `goog:cdp.${domain}`, `goog:cdp.${event}`],
      method: `goog:cdp.${event}`,
      params: unchanged,
    },
    { names: ['cdp', `cdp.${domain}`, `cdp.${event}`], method: `cdp.${event}`, params: unchanged },
    {
      names: ['cdp.eventReceived'],
      method: 'cdp.eventReceived',
      params: ({ params, session }) => ({ cdpMethod: event, cdpParams: params, cdpSession: session }),
    },
  ];
}
