/** What raw CDP may not do. */
import { BidiError } from '../../../shared/errors.ts';
import { isOwnPage, OWN_PAGE } from '../../browser/tabs/blocks.ts';
import { type CdpCommand, domainOf } from './states.ts';

/**
 * The domains that keep to the tab they are sent to. Tracing, the profilers and Memory cover whole processes, which
 * other tabs may share; Browser, Target and the rest cover the browser.
 */
const TAB_DOMAINS = new Set(
  `Accessibility Animation Audits CSS Console DOM DOMDebugger DOMSnapshot Debugger DeviceOrientation Emulation IO
   Input Inspector LayerTree Log Media Network Overlay Page Performance PerformanceTimeline Runtime WebAudio
   WebAuthn`.split(/\s+/),
);

/** Commands of those domains that act on the whole profile when they go over the link. */
const PROFILE_COMMANDS = new Set(['Page.setDownloadBehavior']);

export function outOfScope(what: string): BidiError {
  return new BidiError(
    'unsupported operation',
    `${what} could reach tabs that are not shared. Choose "All tabs" in Tabwire's popup to allow it.`,
  );
}

/** For a command to a tab, while the user shares only some tabs. */
export function checkKeepsToTab({ method }: CdpCommand): void {
  if (!TAB_DOMAINS.has(domainOf(method)) || PROFILE_COMMANDS.has(method)) throw outOfScope(method);
}

function destinationOf({ method, params = {} }: CdpCommand): URL | null {
  return method === 'Page.navigate' ? URL.parse(String(Reflect.get(params, 'url'))) : null;
}

export function aboutUrlOf(command: CdpCommand): string | undefined {
  const url = destinationOf(command);
  return url?.protocol === 'about:' ? url.href : undefined;
}

/** Chrome's pages and those of extensions list and open tabs, and Tabwire's own hold the user's settings. */
export function checkDestination(command: CdpCommand, restricted: boolean): void {
  if (command.method !== 'Page.navigate') return;
  const url = destinationOf(command);
  if (url && isOwnPage(url.href)) throw new BidiError('unsupported operation', OWN_PAGE);
  if (restricted && !/^(https?:|file:|data:|blob:http|about:blank)/.test(url?.href ?? '')) {
    throw outOfScope('A URL that is not a web page');
  }
}

export function checkLeavesChromeRunning({ method }: CdpCommand, launched: boolean): void {
  if (launched || !/^Browser\.(close|crash)/.test(method)) return;
  throw new BidiError(
    'unsupported operation',
    `${method} would end the user's own Chrome. It works under "tabwire serve --launch".`,
  );
}

/**
 * Whether a command cannot run on the session that is shared with the model. Chrome keeps most of these domains from
 * extensions. Fetch has one set of patterns for a session, and the network module answers every paused request.
 */
export function needsOwnSession({ method }: CdpCommand): boolean {
  return /^(DeviceAccess|FedCm|Fetch|HeapProfiler|Preload|Profiler|Security|ServiceWorker)\./.test(method);
}
