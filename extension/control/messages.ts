/** What the worker and the extension's pages say to each other. */
import type {} from 'webext-bridge';
import type { RelayState } from '../relay/dialer.ts';
import type { Settings } from './settings.ts';

export const POPUP_PAGE = 'popup.html';
export const WELCOME_PAGE = 'welcome.html';

export interface TabView {
  /** A tab of a user context has none. */
  id: number | undefined;
  title: string;
  url: string;
}

export interface ClientView {
  session: string;
  name: string;
  startTime: number;
  tabs: TabView[];
}

/** All that the popup and the welcome page show. */
export interface View {
  relay: RelayState;
  settings: Settings;
  /** Why the stored settings are not in force. */
  problem: string | undefined;
  /** False while the user withholds access to all sites. */
  siteAccess: boolean;
  profile: { id: string; name: string };
  clients: ClientView[];
  shared: TabView[];
}

export type Action =
  | { type: 'set'; settings: Partial<Settings> }
  | { type: 'share'; tab: number; shared: boolean }
  | { type: 'rename'; name: string }
  | { type: 'end'; session: string };

declare module 'webext-bridge' {
  interface ProtocolMap {
    /** To the popup, when it opens and on every change. */
    show(view: View): void;
    /** To the worker. It answers with the reason if the action has failed. */
    act(action: Action): string | undefined;
    /** To the worker. It answers with the text for a bug report. */
    report(nothing: null): string;
  }
}
