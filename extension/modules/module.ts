import type {
  EventName,
  Events,
  ExtensionMethod,
  Method,
  Params,
  Result,
} from '../../shared/protocol/index.ts';
import type { Browser } from '../browser/browser.ts';
import type { Tab } from '../browser/tabs/tab.ts';
import type { Relay } from '../cdp/link.ts';
import type { Session } from '../session/session.ts';
import type { Sessions } from '../session/sessions.ts';
import type { Route } from '../session/subscriptions.ts';

/** Who sent a command. */
export interface Caller {
  session: Session;
  route: Route;
  /** Aborts when the session ends, or the tab that the command names leaves the scope. Pass it to what calls Chrome. */
  signal: AbortSignal;
}

/** A handler whose result is empty may return nothing. */
type Returned<M extends ExtensionMethod> =
  Record<string, never> extends Result<M> ? Result<M> | undefined : Result<M>;

export type Handler<M extends ExtensionMethod> = (
  params: Params<M>,
  caller: Caller,
) => Promise<Returned<M>> | Returned<M> | (undefined extends Returned<M> ? Promise<void> | void : never);

export type Handlers<M extends ExtensionMethod> = { [Name in M]: Handler<Name> };

/** The handlers of the commands whose names begin with `Prefix`. */
export type ModuleHandlers<Prefix extends string> = Handlers<Extract<ExtensionMethod, `${Prefix}${string}`>>;

/** The spec's "remote end subscribe steps". `tabs` are those that the caller's route did not get this event from before. */
export type SubscribeSteps = {
  [E in EventName]?: (tabs: Tab[], emit: (params: Events[E]) => void, session: Session) => void;
};

/** For a command that must see what happens before it: a batch calls this before its first step. */
export type Preparations = { [M in Method]?: (session: Session) => void };

/** What a module is built from. All of it lasts as long as one connection to the relay. */
export interface ModuleContext {
  browser: Browser;
  sessions: Sessions;
  relay: Relay;
  /** A module adds the steps of its own events here. */
  subscribeSteps: SubscribeSteps;
  preparations: Preparations;
  /** For listeners on `chrome.*` and other things that outlive the connection. */
  lifetime: DisposableStack;
  /** Validates and runs any command, the relay's too. */
  execute(method: string, params: unknown, caller: Caller): Promise<object>;
}
