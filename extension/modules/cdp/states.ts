/** Which CDP commands leave state on a target, and how each is undone. */

import type { CdpCommand } from '../../policy/cdp.ts';

export type { CdpCommand };

/** What a command does to one piece of state, which is named by the command that sets it. */
export interface StateChange {
  state: string;
  sets: boolean;
  /** The command that brings back Chrome's default. */
  reset: CdpCommand;
}

const OFF = { enabled: false };
const UNTHROTTLED = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: -1 };

/** By the command that sets: the command that clears, or the parameters with which it clears by itself. */
const RESETS = new Map<string, string | object>(
  Object.entries({
    'CSS.startRuleUsageTracking': 'CSS.stopRuleUsageTracking',
    'Debugger.setSkipAllPauses': { skip: false },
    'Emulation.setAutoDarkModeOverride': {},
    'Emulation.setCPUThrottlingRate': { rate: 1 },
    'Emulation.setDefaultBackgroundColorOverride': {},
    'Emulation.setDeviceMetricsOverride': 'Emulation.clearDeviceMetricsOverride',
    'Emulation.setDocumentCookieDisabled': { disabled: false },
    'Emulation.setEmitTouchEventsForMouse': OFF,
    'Emulation.setEmulatedMedia': {},
    'Emulation.setEmulatedOSTextScale': {},
    'Emulation.setEmulatedVisionDeficiency': { type: 'none' },
    'Emulation.setFocusEmulationEnabled': OFF,
    'Emulation.setGeolocationOverride': 'Emulation.clearGeolocationOverride',
    'Emulation.setIdleOverride': 'Emulation.clearIdleOverride',
    'Emulation.setLocaleOverride': {},
    'Emulation.setScriptExecutionDisabled': { value: false },
    'Emulation.setScrollbarsHidden': { hidden: false },
    'Emulation.setTimezoneOverride': { timezoneId: '' },
    'Emulation.setTouchEmulationEnabled': OFF,
    'Emulation.setUserAgentOverride': { userAgent: '' },
    'Input.setIgnoreInputEvents': { ignore: false },
    'Input.setInterceptDrags': OFF,
    'Network.emulateNetworkConditions': UNTHROTTLED,
    'Network.emulateNetworkConditionsByRule': { offline: false, matchedNetworkConditions: [] },
    'Network.overrideNetworkState': UNTHROTTLED,
    'Network.setBlockedURLs': { urls: [] },
    'Network.setBypassServiceWorker': { bypass: false },
    'Network.setCacheDisabled': { cacheDisabled: false },
    'Network.setExtraHTTPHeaders': { headers: {} },
    'Page.setBypassCSP': OFF,
    'Page.setInterceptFileChooserDialog': OFF,
    'Page.setLifecycleEventsEnabled': OFF,
    'Page.startScreencast': 'Page.stopScreencast',
    'Tracing.start': 'Tracing.end',
  }),
);

const SETTERS = new Map(
  [...RESETS].flatMap(([setter, reset]) => (typeof reset === 'string' ? [[reset, setter]] : [])),
);

/** Second names of the same state. */
const ALIASES = new Map([
  ['Network.setUserAgentOverride', 'Emulation.setUserAgentOverride'],
  ['Page.setDeviceMetricsOverride', 'Emulation.setDeviceMetricsOverride'],
  ['Page.clearDeviceMetricsOverride', 'Emulation.clearDeviceMetricsOverride'],
]);

export const domainOf = (method: string): string => method.slice(0, method.indexOf('.'));

/** An override that has no required parameter is cleared by giving none, or only empty ones. */
function clears(params: object, reset: object): boolean {
  const fields = Object.entries(reset);
  if (!fields.length) return Object.values(params).every((value) => (value ?? '').length === 0);
  return fields.every(([key, value]) => JSON.stringify(Reflect.get(params, key)) === JSON.stringify(value));
}

/** Undefined for a command that leaves no state, or none that is known here. */
export function stateChangeOf({ method: name, params = {} }: CdpCommand): StateChange | undefined {
  const method = ALIASES.get(name) ?? name;
  if (method.endsWith('.enable') || method.endsWith('.disable')) {
    const state = `${domainOf(method)}.enable`;
    return { state, sets: method === state, reset: { method: `${domainOf(method)}.disable` } };
  }
  const state = SETTERS.get(method) ?? method;
  const reset = RESETS.get(state);
  if (reset === undefined) return undefined;
  if (typeof reset === 'string') return { state, sets: method === state, reset: { method: reset } };
  return { state, sets: !clears(params, reset), reset: { method, params: reset } };
}

/** Commands that add one of many things: the command that removes it, and the field that names it in both. */
export const ADDITIONS = new Map([
  [
    'Page.addScriptToEvaluateOnNewDocument',
    { remover: 'Page.removeScriptToEvaluateOnNewDocument', field: 'identifier' },
  ],
  ['Runtime.addBinding', { remover: 'Runtime.removeBinding', field: 'name' }],
  [
    'WebAuthn.addVirtualAuthenticator',
    { remover: 'WebAuthn.removeVirtualAuthenticator', field: 'authenticatorId' },
  ],
]);
