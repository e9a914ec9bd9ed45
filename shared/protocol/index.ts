import type { Commands, Events } from './generated/types.ts';

export type * from './generated/types.ts';

export type Method = keyof Commands;
export type Params<M extends Method> = Commands[M]['params'];
export type Result<M extends Method> = Commands[M]['result'];
export type EventName = keyof Events;

/** The commands that the relay answers. The extension answers all others. */
export const RELAY_METHODS = [
  'session.status',
  'session.new',
  'session.end',
  'browser.close',
  'browser.createUserContext',
  'browser.getUserContexts',
  'browser.removeUserContext',
  'browser.setDownloadBehavior',
  'webExtension.install',
  'webExtension.uninstall',
  'extensions.install',
] as const satisfies Method[];

export type RelayMethod = (typeof RELAY_METHODS)[number];
export type ExtensionMethod = Exclude<Method, RelayMethod>;

export function isRelayMethod(method: string): method is RelayMethod {
  return (RELAY_METHODS as readonly string[]).includes(method);
}

export const DEFAULT_USER_CONTEXT = 'default';
