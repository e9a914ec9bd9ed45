/** What the relay and the extension ask of each other, beside the clients' commands. */

import type { RelayMethod, Session } from '../protocol/index.ts';
import type { CdpEndpointCalls } from './cdp.ts';
import type { FileCalls } from './files.ts';
import type { LogEntry } from './log.ts';
import type { PathCalls } from './paths.ts';
import type { Call, Nothing } from './peer.ts';
import type { BrowserDescription, ProfileCalls } from './profile.ts';

export interface SessionSettings {
  id: string;
  /** How the popup names the client. */
  client: string;
  /** The browser was started for this session, so no person is using it. */
  launched: boolean;
  /** Background tabs that the session uses behave as if they were in front. */
  keepTabsActive: boolean;
  /** With the string forms of the capability already expanded. */
  promptHandler: Session.UserPromptHandler;
  /** It was made by `POST /session`, so its windows are the tabs that it opened. */
  http: boolean;
  /** A classic session: a prompt stays open until one of its commands deals with it. */
  classic: boolean;
  /** Its client speaks only CDP. */
  cdp: boolean;
}

export interface CdpMessage {
  method: string;
  params?: object;
  sessionId?: string;
}

/** Served by the extension. */
export interface ExtensionCalls extends ProfileCalls, CdpEndpointCalls {
  /** What the log holds now, oldest first. */
  'log.read': Call<Nothing, LogEntry[]>;
  /** Answered only while both the worker and Chrome's own process are. */
  'browser.ping': Call<Nothing>;
  /** Brings the profile's last used window to the front. */
  'browser.raise': Call<Nothing>;
  /** Fails with `session not created` while the user has paused Tabwire. */
  'session.open': Call<SessionSettings>;
  /** Answers once all that the session set is undone. */
  'session.close': Call<{ session: string; closeOpenedTabs: boolean }>;
  /** `available`: the relay has a link or can ask for one. `connected`: it has one now, to this browser. */
  'link.changed': Call<{ available: boolean; connected: boolean }>;
  'link.event': Call<CdpMessage>;
  /** The id is also CDP's `browserContextId`. */
  'userContext.added': Call<{ id: string; promptHandler?: Session.UserPromptHandler }>;
  'userContext.removed': Call<{ id: string }>;
}

/** Served by the relay. */
export interface RelayCalls extends PathCalls, FileCalls {
  /** Each new entry of the extension's log, and at first those that no relay has been given. */
  'log.entry': Call<LogEntry>;
  /** What is no longer as `browser.describe` gave it. */
  'profile.changed': Call<Partial<BrowserDescription>>;
  /** The user ended the session; `reason` is for its client. */
  'session.end': Call<{ session: string; reason: string }>;
  /** One of the relay's own commands, as a step of a batch. */
  'session.command': Call<{ session: string; method: RelayMethod; params: unknown }, object>;
  /** Connects the link if need be. Fails with `unsupported operation` and the mend, naming `purpose`. */
  'link.open': Call<{ purpose: string }>;
  /** A CDP error comes back as `unknown error` with CDP's message. Calls go out in the order they were made, but see `OwnProfile`. */
  'link.send': Call<CdpMessage, object>;
  /** Copies or moves a finished download into a folder. Without `to` it stays where it is. */
  'download.deliver': Call<
    { from: string; to?: { folder: string; name: string; move: boolean } },
    { path: string; size: number }
  >;
}
