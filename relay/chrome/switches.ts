/** The command line and preferences of a launched Chrome. */
import { isRecord } from '../../shared/protocol/validate.ts';
import type { ChromeOptions } from '../capabilities/capabilities.ts';

const DEFAULTS = [
  '--no-first-run',
  '--no-default-browser-check',
  '--disable-search-engine-choice-screen',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-component-extensions-with-background-pages',
  '--disable-default-apps',
  '--disable-sync',
  '--disable-breakpad',
  '--disable-client-side-phishing-detection',
  '--metrics-recording-only',
  '--disable-popup-blocking',
  '--disable-prompt-on-repost',
  '--disable-hang-monitor',
  '--disable-ipc-flooding-protection',
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
  '--disable-dev-shm-usage',
  '--disable-features=Translate,MediaRouter,OptimizationHints,AutofillServerCommunication',
  // The address bar's own pages, which cost a renderer for each window.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
  '--allow-pre-commit-input',
  '--password-store=basic',
  '--use-mock-keychain',
  // The debugging bar would change the size of every page as it slides in. Seen in Chrome 156; no test, as it is a race.
  '--silent-debugger-extension-api',
  // On Windows, an administrator's Chrome and Edge in a compatibility layer would restart, and lose the pipe.
  // No test, as it takes Windows. https://github.com/oven-sh/bun/issues/42147
  '--do-not-de-elevate',
  '--edge-skip-compat-layer-relaunch',
];

/** A launched Chrome has nobody to answer its question before a public `http:` site. */
const DEFAULT_PREFERENCES = { https_first_balanced_mode_enabled: false };

/** Without these the extension cannot be loaded. */
const REQUIRED = ['--remote-debugging-pipe', '--enable-unsafe-extension-debugging'];
const FORBIDDEN = ['--disable-extensions', '--disable-extensions-except', '--user-data-dir'];

/** Chrome heeds only the last of a repeated switch, so these lists are joined. */
const LISTS = ['--disable-features', '--enable-features'];

/** ChromeDriver takes a switch with or without its dashes. */
const dashed = (arg: string): string => `--${arg.replace(/^--?/, '')}`;
const nameOf = (arg: string): string => arg.replace(/=.*/s, '');

export function switchValues(args: string[], name: string): string[] {
  return args
    .map(dashed)
    .filter((arg) => arg.startsWith(`${name}=`))
    .map((arg) => arg.slice(name.length + 1));
}

/** Rules that cover every host would cut the extension off from the relay. */
function spareRelay(arg: string, relayPort: number): string {
  if (/^--proxy-bypass-list=./.test(arg)) return `${arg};127.0.0.1:${relayPort}`;
  return /^--host(-resolver)?-rules=./.test(arg) ? `${arg}, EXCLUDE 127.0.0.1` : arg;
}

export function chromeSwitches(
  ours: string[],
  options: ChromeOptions,
  userDataDir: string,
  relayPort: number,
): string[] {
  const excluded = (options.excludeSwitches ?? []).map(dashed);
  const all = [
    ...DEFAULTS.filter((arg) => !excluded.includes(nameOf(arg))),
    ...ours,
    ...(options.args ?? []).map(dashed).filter((arg) => arg !== '--' && !FORBIDDEN.includes(nameOf(arg))),
  ];
  const lists = LISTS.map((name) => `${name}=${switchValues(all, name).join(',')}`);
  return [
    ...all.filter((arg) => !LISTS.includes(nameOf(arg))).map((arg) => spareRelay(arg, relayPort)),
    ...lists.filter((arg) => !arg.endsWith('=')),
    ...REQUIRED,
    `--user-data-dir=${userDataDir}`,
    'about:blank',
  ];
}

function overlay(base: unknown, top: unknown): unknown {
  if (!isRecord(base) || !isRecord(top)) return top;
  const merged = Object.entries(top).map(([key, value]) => [
    key,
    overlay(Object.hasOwn(base, key) && base[key], value),
  ]);
  return { ...base, ...Object.fromEntries(merged) };
}

/** Sets each of `prefs`, whose own keys may be dotted paths, keeping what else `existing` has. Our defaults yield to both. */
export function mergePreferences(existing: unknown, prefs: Record<string, unknown>): unknown {
  return Object.entries(prefs)
    .map(([path, value]) => path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value))
    .reduce(overlay, overlay(DEFAULT_PREFERENCES, existing));
}
