/** The old spellings that clients still send. Nothing else in Tabwire knows of them. */
import type { Cdp } from './index.ts';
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

const hasOldestFields = (method: string, params: unknown): params is Fields =>
  currentMethod(method) === 'goog:cdp.sendCommand' && isRecord(params) && params.cdpMethod !== undefined;

/** `method` is the name as the client sent it. */
export function currentParams(method: string, params: unknown): unknown {
  if (hasOldestFields(method, params)) {
    return { method: params.cdpMethod, params: params.cdpParams, session: params.cdpSession };
  }
  if (method !== 'network.setCacheBypass' || !isRecord(params)) return params;
  const bypass = validate<boolean>({ kind: 'bool' }, params.bypass, 'params.bypass');
  return { cacheBehavior: bypass ? 'bypass' : 'default', contexts: params.contexts };
}

/** A result with the fields that a client of this spelling reads. `method` and `params` are as it sent them. */
export function resultAsSpelled(method: string, params: unknown, result: object): object {
  if (method !== 'cdp.getSession' && !hasOldestFields(method, params)) return result;
  return { ...result, cdpSession: (result as Fields).session };
}

export function isCdpEventName(name: string): boolean {
  return /^(goog:)?cdp(\.\w+\.\w+)?$|^cdp\.eventReceived$/.test(name);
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
  return [
    { names: ['goog:cdp', `goog:cdp.${event}`], method: `goog:cdp.${event}`, params: unchanged },
    { names: ['cdp', `cdp.${event}`], method: `cdp.${event}`, params: unchanged },
    {
      names: ['cdp.eventReceived'],
      method: 'cdp.eventReceived',
      params: ({ params, session }) => ({ cdpMethod: event, cdpParams: params, cdpSession: session }),
    },
  ];
}
