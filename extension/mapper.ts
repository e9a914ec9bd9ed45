import { ignore } from '../shared/async.ts';
import { BidiError } from '../shared/errors.ts';
import { errorMessage, parseCommand, readEnvelope, successMessage } from '../shared/protocol/command.ts';
import { type ExtensionMethod, isRelayMethod } from '../shared/protocol/index.ts';
import type { SessionSettings } from '../shared/wire/calls.ts';
import { RecordKind, type WireRecord } from '../shared/wire/records.ts';
import { Browser } from './browser/browser.ts';
import { closeTab, focusPage, raiseWindow } from './browser/tabs/tab-actions.ts';
import type { Debugger } from './cdp/debugger.ts';
import { isGone } from './cdp/errors.ts';
import { Link, type Relay } from './cdp/link.ts';
import { log } from './log.ts';
import { startModules } from './modules/index.ts';
import type { Caller, Handlers } from './modules/module.ts';
import { eventsSent } from './modules/script/outbox.ts';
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
  readonly #lifetime = new DisposableStack();

  constructor({ relay, debugger: chromeDebugger, scope, admit }: MapperOptions) {
    const { sessions } = this;
    const link = new Link(relay);
    const browser = this.#lifetime.use(
      new Browser({ debugger: chromeDebugger, link, scope, demand: sessions }),
    );
    this.browser = browser;
    this.#relay = relay;
    this.#handlers = startModules({
      browser,
      sessions,
      relay,
      subscribeSteps: {},
      preparations: {},
      lifetime: this.#lifetime,
      execute: (method, params, caller) => this.#execute(method, params, caller),
    });

    relay.serve({
      'browser.describe': describeBrowser,
      'log.read': () => log.entries,
      'browser.ping': () => chrome.runtime.getPlatformInfo().then(ignore),
      'browser.raise': raiseWindow,
      'session.open': async (settings) => {
        await admit();
        await this.#open(settings);
      },
      'session.close': ({ session, closeOpenedTabs }) => this.#close(sessions.find(session), closeOpenedTabs),
      'link.changed': async (state) => {
        link.update(state);
        await browser.reconcile([]);
      },
      'link.event': (message) => link.receive(message),
      'userContext.added': ({ id, promptHandler }) => void browser.userContexts.set(id, { promptHandler }),
      'userContext.removed': ({ id }) => browser.removeUserContext(id),
    });
    relay.on('record', (record) => void this.#answer(record));
    relay.on('closed', async () => {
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
    this.#relay.call('session.end', { session: session.id, reason }).catch(ignore);
    void this.#close(session, false, abruptly);
  }

  async #open(settings: SessionSettings): Promise<void> {
    const { browser, sessions } = this;
    await browser.upToDate();
    if (this.#lifetime.disposed) return;
    sessions.add(
      new Session(settings, browser, this.#relay, () => sessions.events.emit('changed', undefined)),
    );
    await browser.reconcile().catch(ignore);
    const [first] = browser.tabs;
    if (settings.launched && first) await focusPage(first).catch(ignore);
  }

  async #close(session: Session | undefined, closeOpenedTabs: boolean, abruptly = false): Promise<void> {
    if (!session) return;
    const { browser } = this;
    await this.sessions.end(session, abruptly);
    for (const tab of closeOpenedTabs ? browser.tabs.filter((other) => session.opened.has(other)) : []) {
      await closeTab(tab, false).catch(ignore);
    }
    await browser.reconcile().catch(ignore);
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
      if (!(error instanceof BidiError || isGone(error))) log.error('A command failed', error);
      answer = errorMessage(envelope, error);
    }
    this.#relay.send({ kind: RecordKind.response, key: ticket, json: answer });
  }

  async #execute(name: string, rawParams: unknown, caller: Caller): Promise<object> {
    const { method, params } = parseCommand(name, rawParams);
    caller.session.signal.throwIfAborted();
    if (isRelayMethod(method))
      return this.#relay.call('session.command', { session: caller.session.id, method, params });
    const result = await this.#handlers[method](params as never, caller);
    // Log entries and channel messages that the command caused may still be being serialized.
    const tab = 'context' in params ? this.browser.frames.get(String(params.context))?.tab : undefined;
    if (tab) await eventsSent(tab);
    return result ?? {};
  }
}
