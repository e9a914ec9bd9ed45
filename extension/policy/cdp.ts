/** What a raw CDP command names, and how far it reaches. */
import { isRecord } from '../../shared/protocol/validate.ts';

export interface CdpCommand {
  method: string;
  params?: object | undefined;
}

/**
 * The domains that keep to the tab they are sent to. Tracing, the profilers and Memory cover whole processes, which
 * other tabs may share; Browser, Target and the rest cover the browser.
 */
const TAB_DOMAINS = new Set(
  `Accessibility Animation Audits CSS Console DOM DOMDebugger DOMSnapshot Debugger DeviceOrientation Emulation IO
   Input Inspector LayerTree Log Media Network Overlay Page Performance PerformanceTimeline Runtime WebAudio
   WebAuthn`.split(/\s+/),
);
/** Commands of those domains that act on the whole profile, or on a process. */
const WIDE_COMMANDS = new Set(['Page.setDownloadBehavior', 'Page.crash']);

export const keepsToTab = (method: string): boolean =>
  TAB_DOMAINS.has(method.slice(0, method.indexOf('.'))) && !WIDE_COMMANDS.has(method);

export const endsChrome = (method: string): boolean => /^Browser\.(close|crash)/.test(method);

/** These open a second way to send commands, which no policy would see. */
export const opensTunnel = (method: string): boolean =>
  method === 'Target.sendMessageToTarget' || method === 'Target.exposeDevToolsProtocol';

/** By command, the way to the parameter that has a URL to load. */
const DESTINATIONS = new Map([
  ['Page.navigate', ['url']],
  ['Target.createTarget', ['url']],
  ['Fetch.continueRequest', ['url']],
  ['Network.continueInterceptedRequest', ['url']],
  ['Network.loadNetworkResource', ['url']],
  ['PWA.launch', ['url']],
  ['PWA.install', ['installUrlOrBundleUrl']],
]);
const READ_PATHS = new Map([
  ['DOM.setFileInputFiles', ['files']],
  ['Input.dispatchDragEvent', ['data', 'files']],
  ['Extensions.loadUnpacked', ['path']],
  ['PWA.launchFilesInApp', ['files']],
]);
const WRITTEN_PATHS = new Map([
  ['Browser.setDownloadBehavior', ['downloadPath']],
  ['Page.setDownloadBehavior', ['downloadPath']],
]);

/** Chrome refuses a value of another type than a string. */
function textsAt(table: Map<string, string[]>, { method, params }: CdpCommand): string[] {
  const found = table
    .get(method)
    ?.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), params);
  return [found].flat().filter((value): value is string => typeof value === 'string' && value !== '');
}

export const destinationsOf = (command: CdpCommand): string[] => textsAt(DESTINATIONS, command);
export const readPathsOf = (command: CdpCommand): string[] => textsAt(READ_PATHS, command);
export const writtenPathsOf = (command: CdpCommand): string[] => textsAt(WRITTEN_PATHS, command);
