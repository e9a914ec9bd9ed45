/** WebDriver's "matching capabilities". */

import { BidiError } from '../../shared/errors.ts';
import type { Session } from '../../shared/protocol/index.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';
import type { Requested, Timeouts, UnhandledPromptBehavior } from './capabilities.ts';

/** What a session has. A session made over the WebSocket reports only the part that BiDi defines. */
export interface Capabilities {
  acceptInsecureCerts: boolean;
  browserName: string;
  browserVersion: string;
  platformName: string;
  pageLoadStrategy: 'none' | 'eager' | 'normal';
  proxy: Session.ProxyConfiguration | Record<string, never>;
  setWindowRect: boolean;
  strictFileInteractability: boolean;
  timeouts: Timeouts;
  /** As the client gave it. */
  unhandledPromptBehavior: UnhandledPromptBehavior;
  userAgent: string;
  webSocketUrl?: string;
  'tabwire:options': { keepTabsActive: boolean; profile: string; clientName?: string };
}

export const hostPlatform: string =
  { darwin: 'mac', win32: 'windows' }[process.platform as string] ?? process.platform;

const ALIASES = new Map([
  ['chromium', 'chrome'],
  ['microsoftedge', 'msedge'],
]);

export function canonicalName(name: string): string {
  return ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();
}

/** Compares as many parts as `wanted` has, so "140" is any 140 and ">140" starts at 141. */
export function versionFits(wanted: string, actual: string): boolean {
  if (['', 'stable', 'latest'].includes(wanted)) return true;
  const [, operator = '=', version] = /^\s*(<=|>=|<|>|=)?\s*(\d+(?:\.\d+)*)\s*$/.exec(wanted) ?? [];
  if (!version) return false;
  const parts = actual.split('.');
  const differences = version.split('.').map((part, index) => Number(parts[index] ?? 0) - Number(part));
  const difference = differences.find((each) => each !== 0) ?? 0;
  return operator.includes(difference < 0 ? '<' : difference > 0 ? '>' : '=');
}

type Profile = Pick<BrowserDescription, 'profile' | 'profileName'>;

/** By its id, or by its name in any case. */
export function isProfile(wanted: string, { profile, profileName }: Profile): boolean {
  const fold = (name: string): string => name.normalize().replace(/\s+/g, ' ').trim().toLowerCase();
  return wanted === profile || (profileName !== '' && fold(wanted) === fold(profileName));
}

/** Both are quoted, which keeps them out of bug reports. */
export function labelOf({ profile, profileName }: Profile): string {
  return profileName ? `${JSON.stringify(profileName)} or "${profile}"` : `"${profile}"`;
}

/** Why a browser is not the one asked for, judging by as much of it as is known. */
export function mismatch(requested: Requested, browser: Partial<BrowserDescription>): string | undefined {
  const sameName = (wanted: string, actual: string): boolean => ['', actual].includes(canonicalName(wanted));
  const same = (wanted: string, actual: string): boolean => wanted === actual;
  const samePlatform = (wanted: string, actual: string): boolean => ['', 'any', actual].includes(wanted);
  const checks = [
    ['browserName', requested.browserName, sameName],
    ['browserVersion', requested.browserVersion, versionFits],
    ['platformName', requested.platformName, samePlatform],
    ['userAgent', requested.userAgent, same],
  ] as const;
  for (const [name, wanted, fits] of checks) {
    const actual = browser[name];
    if (wanted !== undefined && actual !== undefined && !fits(wanted, actual)) {
      return `${name} is ${JSON.stringify(actual)}, not ${JSON.stringify(wanted)}`;
    }
  }
  const { profile, profileName = '' } = browser;
  const wanted = requested['tabwire:options']?.profile;
  if (wanted === undefined || profile === undefined || isProfile(wanted, { profile, profileName }))
    return undefined;
  return `profile is ${labelOf({ profile, profileName })}, not ${JSON.stringify(wanted)}`;
}

export function noMatch(reasons: string[]): BidiError {
  const shown = [...new Set(reasons)].slice(0, 10).join('; ');
  return new BidiError('session not created', `No browser matches the capabilities: ${shown}`);
}

export function matchedCapabilities(
  requested: Requested,
  { browserName, browserVersion, platformName, userAgent, profile }: BrowserDescription,
  launched: boolean,
): Capabilities {
  // Launch options are not sent back: they may hold whole extensions.
  const { webSocketUrl: _url, 'goog:chromeOptions': _chrome, 'ms:edgeOptions': _edge, ...echoed } = requested;
  return {
    acceptInsecureCerts: false,
    pageLoadStrategy: 'normal',
    proxy: {},
    strictFileInteractability: false,
    unhandledPromptBehavior: 'dismiss and notify',
    ...echoed,
    browserName,
    browserVersion,
    platformName,
    userAgent,
    setWindowRect: true,
    timeouts: { implicit: 0, pageLoad: 300_000, script: 30_000, ...requested.timeouts },
    'tabwire:options': { keepTabsActive: !launched, ...requested['tabwire:options'], profile },
  };
}
