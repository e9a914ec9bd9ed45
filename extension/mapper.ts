import { ignore } from '../shared/async.ts';
import { BidiError } from '../shared/errors.ts';
import { errorMessage, parseCommand, readEnvelope, successMessage } from '../shared/protocol/command.ts';
import { type ExtensionMethod, isRelayMethod } from '../shared/protocol/index.ts';
import type { SessionSettings } from '../shared/wire/calls.ts';
import { RecordKind, type WireRecord } from '../shared/wire/records.ts';
import { Browser } from './browser/browser.ts';
import { closeTab, focusPage, raiseWindow } from './browser/tabs/tab-actions.ts';
import type { Debugger } from './cdp/debugger.ts';
import { ignoreGone, isGone } from './cdp/errors.ts';
import { Link, type Relay } from './cdp/link.ts';
import { log } from './log.ts';
import { cdpEndpoint } from './modules/cdp/endpoint/index.ts';
import { startModules } from './modules/index.ts';
import type { Caller, Handlers, ModuleContext } from './modules/module.ts';
import { runCommand, toClientError } from './modules/run-command.ts';
import { Policy } from './policy/policy.ts';
import type { TabScope } from './policy/scope.ts';
import { describeBrowser } from './relay/describe.ts';
import { Session } from './session/session.ts';
import { Sessions } from './session/sessions.ts';

export interface MapperOptions {
  relay: Relay;
  debugger: Debugger;
  scope: TabScope;
  /** Resolves when the user's settings are loaded. Rejects with `session not created` if they allow no session. */
  admit(): Promise<void>;
}

/** Serves the sessions of one connection to the relay. */
export class Mapper {
  readonly browser: Browser;
  readonly sessions = new Sessions();
  readonly #relay: Relay;
  readonly #handlers: Handlers<ExtensionMethod>;
  /** The sessions that have been asked for, until they exist or their client has gone. */
  readonly #opening = new Set<string>();
  readonly #lifetime = new DisposableStack();

  constructor({ relay, debugger: chromeDebugger, scope, admit }: MapperOptions) {
    const { sessions } = this;
    const link = new Link(relay);
    const policy = new Policy({
      ownId: chrome.runtime.id,
      scope,
      isLaunched: () => sessions.all.some(({ settings }) => settings.launched),
      reachesOwnFiles: (paths, use) => relay.call('path.reachesHome', { paths, use }),
    });
    const browser = this.#lifetime.use(
      new Browser({ debugger: chromeDebugger, link, scope, policy, demand: sessions }),
    );
    this.browser = browser;
    this.#relay = relay;
    const context: ModuleContext = {
      browser,
      sessions,
      relay,
      subscribeSteps: {},
      preparations: {},
      lifetime: this.#lifetime,
      execute: (method, params, caller) => this.#execute(method, params, caller),
    };
    this.#handlers = startModules(context);

    relay.serve({
      ...cdpEndpoint(context, admit),
      'browser.describe': describeBrowser,
      'log.read': () => log.entries,
      'browser.ping': () => chrome.runtime.getPlatformInfo().then(ignore),
      'browser.raise': raiseWindow,
      'session.open': (settings) => this.#open(settings, admit),
      'session.close': ({ session, closeOpenedTabs }) => {
        this.#opening.delete(session);
        return this.#close(sessions.find(session), closeOpenedTabs);
      },
      'link.changed': async (state) => {
        link.update(state);
        await browser.reconcile([]);
      },
      'link.event': (message) => link.receive(message),
      'userContext.added': ({ id, promptHandler }) => void browser.userContexts.set(id, { promptHandler }),
      'userContext.removed': ({ id }) => browser.removeUserContext(id),
    });
    relay.on('record', (record) => record.kind === RecordKind.cdpCommand || void this.#answer(record));
    relay.on('closed', async () => {
      this.#opening.clear();
      await Promise.all(sessions.all.map((session) => this.#close(session, false)));
      this.#lifetime.dispose();
    });
    this.#lifetime.defer(
      chromeDebugger.on('canceled', () => {
        for (const session of sessions.all)
          this.endSession(session, "The user pressed Cancel on Chrome's debugging bar", true);
      }),
    );
  }

  /** Ends a session on the user's word. Its clients are told `reason`. */
  endSession(session: Session, reason: string, abruptly = false): void {
    this.#relay.call('session.end', { session: session.id, reason }).catch(ignoreGone);
    void this.#close(session, false, abruptly);
  }

  async #open(settings: SessionSettings, admit: () => Promise<void>): Promise<void> {
    const { browser, sessions } = this;
    this.#opening.add(settings.id);
    try {
      await admit();
      await browser.upToDate();
      if (!this.#opening.has(settings.id)) return;
    } finally {
      this.#opening.delete(settings.id);
    }
    const session = new Session(settings, browser, this.#relay, () =>
      sessions.events.emit('changed', undefined),
    );
    sessions.add(session);
    log.info(`A session has begun; there are ${sessions.all.length}`);
    await browser.reconcile().catch(ignoreGone);
    const [first] = browser.tabs;
    if (settings.launched && first) await focusPage(first, session.signal).catch(ignoreGone);
  }

  async #close(session: Session | undefined, closeOpenedTabs: boolean, abruptly = false): Promise<void> {
    if (!session) return;
    const { browser } = this;
    await this.sessions.end(session, abruptly);
    log.info(`A session has ended; there are ${this.sessions.all.length}`);
    for (const tab of closeOpenedTabs ? browser.tabs.filter((other) => session.opened.has(other)) : []) {
      await closeTab(tab, false, tab.signal).catch(
        (error: unknown) => isGone(error) || log.warn('A tab stayed open', error),
      );
    }
    await browser.reconcile().catch(ignoreGone);
  }

  async #answer({ kind, key, json }: WireRecord): Promise<void> {
    const [ticket = '', sessionId = ''] = key.split(':');
    const envelope = readEnvelope(json);
    let answer: string;
    try {
      if ('error' in envelope) throw envelope.error;
      const session = this.sessions.find(sessionId);
      if (!session) throw new BidiError('invalid session id', 'The session has ended');
      const route = { channel: envelope.channel, own: kind === RecordKind.ownCommand };
      answer = successMessage(
        envelope,
        await this.#execute(envelope.method, envelope.params, { session, route, signal: session.signal }),
      );
    } catch (error) {
      answer = errorMessage(envelope, toClientError(error));
    }
    this.#relay.send({ kind: RecordKind.response, key: ticket, json: answer });
  }

  async #execute(name: string, rawParams: unknown, caller: Caller): Promise<object> {
    const { method, params } = parseCommand(name, rawParams);
    caller.session.signal.throwIfAborted();
    if (isRelayMethod(method))
      return this.#relay.call('session.command', { session: caller.session.id, method, params });
    return runCommand(this.browser, this.#handlers, method, params, caller);
  }
}
