import { BidiError } from '../../../shared/errors.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import { MAIN_WORLD } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { DOCUMENT_KINDS, type Target } from '../../browser/targets/target.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { harmless } from '../../log.ts';
import { isNewDocument } from '../../page/script/document-age.ts';
import { PerSession, type Session } from '../../session/session.ts';
import { inScope, readScope, type Scope } from '../../session/setting.ts';
import type { ModuleContext } from '../module.ts';
import { channelSource, PRELOAD_BINDING } from './channels.ts';
import { INJECTED_SOURCE, INJECTED_URL, runQuietly, secretName } from './injected.ts';
import { worldOf } from './realm-info.ts';
import { escapeSurrogates } from './surrogates.ts';

interface PreloadScript {
  id: string;
  session: Session;
  scope: Scope;
  world: string;
  declaration: string;
  channels: Script.ChannelProperties[];
  addedAt: number;
  /** It has reached the tabs that were open, so a target that gets it now may have a document that missed it. */
  spread: boolean;
}

interface TargetState {
  /** Chrome's id for each script. */
  identifiers: Map<string, Promise<string | undefined>>;
  /** By world, the variable through which channels find their injected script. */
  hosts: Map<string, string>;
  /** Whether it has only just been attached. */
  fresh: boolean;
}

/** The preload scripts of all sessions. What it wants of a tab is their ids, in order. */
export class PreloadScripts implements Facet<string[]> {
  readonly kinds = DOCUMENT_KINDS;
  readonly precedesDocument = true;
  readonly #context: ModuleContext;
  readonly #scripts = new PerSession(() => new Map<string, PreloadScript>());
  readonly #targets = new WeakMap<Target, TargetState>();
  readonly #detachedAt = new WeakMap<Tab, number>();

  constructor(context: ModuleContext) {
    this.#context = context;
    context.browser.on('targetAttached', (target) => {
      const state: TargetState = { identifiers: new Map(), hosts: new Map(), fresh: true };
      this.#targets.set(target, state);
      queueMicrotask(() => {
        state.fresh = false;
      });
      if (target.kind === 'page') target.cdp.on('closed', () => this.#detachedAt.set(target.tab, Date.now()));
    });
    // Chrome also puts the binding where no preload script runs, as in a page from the back-forward cache.
    context.browser.on('realmCreated', (realm) => {
      if (this.#targets.get(realm.target)?.hosts.size) runQuietly(realm, `delete this.${PRELOAD_BINDING}`);
    });
  }

  async add(
    params: Script.AddPreloadScriptParameters,
    session: Session,
  ): Promise<Script.AddPreloadScriptResult> {
    const { browser } = this.#context;
    const script: PreloadScript = {
      id: crypto.randomUUID(),
      session,
      scope: readScope(browser, params),
      world: worldOf(session, params.sandbox),
      declaration: escapeSurrogates(params.functionDeclaration),
      channels: params.arguments?.map(({ value }) => value) ?? [],
      addedAt: Date.now(),
      spread: false,
    };
    this.#scripts.of(session).set(script.id, script);
    try {
      await browser.reconcile(script.scope.tabs);
    } catch (error) {
      await this.remove({ script: script.id }, session);
      throw error;
    }
    script.spread = true;
    return { script: script.id };
  }

  async remove({ script: id }: Script.RemovePreloadScriptParameters, session: Session): Promise<void> {
    const script = this.#scripts.of(session).get(id);
    if (!script) throw new BidiError('no such script', `No preload script has the id ${JSON.stringify(id)}`);
    this.#scripts.of(session).delete(id);
    await this.#context.browser.reconcile(script.scope.tabs).catch(ignoreGone);
  }

  /**
   * Chrome gives new documents a binding only while the Runtime domain is on.
   * Seen in Chrome 156; test: e2e/script/preload.test.ts, "of preload scripts work in each world".
   */
  hasChannels(tab: Tab): boolean {
    return this.#of(tab).some(({ channels }) => channels.length);
  }

  want(tab: Tab): string[] | undefined {
    const ids = this.#of(tab).map(({ id }) => id);
    return ids.length ? ids : undefined;
  }

  apply(target: Target, next: string[] = []): Promise<unknown> {
    const state = this.#targets.get(target) as TargetState;
    const changes: Promise<unknown>[] = [];
    for (const [id, added] of state.identifiers) {
      if (next.includes(id)) continue;
      state.identifiers.delete(id);
      changes.push(
        added.then(
          async (identifier) =>
            identifier && target.cdp.send('Page.removeScriptToEvaluateOnNewDocument', { identifier }),
        ),
      );
    }
    for (const script of this.#of(target.tab)) {
      if (state.identifiers.has(script.id)) continue;
      const added = this.#install(target, state, script);
      state.identifiers.set(
        script.id,
        added.catch(harmless('A preload script was not added, which its command reports')),
      );
      changes.push(added);
    }
    return Promise.all(changes);
  }

  #of(tab: Tab): PreloadScript[] {
    return this.#context.sessions.all.flatMap((session) =>
      [...this.#scripts.of(session).values()].filter(({ scope }) => inScope(scope, tab)),
    );
  }

  async #install(target: Target, state: TargetState, script: PreloadScript): Promise<string> {
    // Chrome does not hold a new tab for an extension, and a tab may have loaded something while it was detached.
    // Seen in Chrome 156; test: e2e/script/preload.test.ts, "reach new tabs and popups".
    const catchUp = state.fresh && script.spread;
    const injected = script.channels.length ? this.#host(target, state, script.world, catchUp) : '';
    const args = script.channels.map((channel) => channelSource(injected, script.session, channel));
    const since = Math.max(script.addedAt, this.#detachedAt.get(target.tab) ?? 0);
    const guard = catchUp ? `(${isNewDocument})(${since}) && ` : '';
    const { identifier } = await target.cdp.send('Page.addScriptToEvaluateOnNewDocument', {
      source: `${guard.replaceAll('\n', ' ')}(${script.declaration}\n)(${args})`,
      worldName: script.world || undefined,
      runImmediately: catchUp,
    });
    return identifier;
  }

  /**
   * An expression for the injected script of a world's channels. Its first script takes the binding off the global
   * object. Chrome cannot stop adding a binding to new documents, so that script stays as long as the target does.
   * Seen in Chrome 156; test: e2e/script/preload.test.ts, "of preload scripts work in each world".
   */
  #host({ cdp }: Target, { hosts }: TargetState, world: string, catchUp: boolean): string {
    let host = hosts.get(world);
    if (!host) {
      host = secretName();
      hosts.set(world, host);
      const worldName = world || undefined;
      cdp
        .send('Runtime.addBinding', { name: PRELOAD_BINDING, executionContextName: worldName })
        .catch(ignoreGone);
      const source = `let ${host} = ((send, made) => () => (made ??= ${INJECTED_SOURCE}, made.send = send, made))
        (this.${PRELOAD_BINDING}); delete this.${PRELOAD_BINDING}\n//# sourceURL=${INJECTED_URL}`;
      const runImmediately = catchUp || world === MAIN_WORLD;
      cdp
        .send('Page.addScriptToEvaluateOnNewDocument', { source, worldName, runImmediately })
        .catch(ignoreGone);
    }
    return `${host}()`;
  }
}
