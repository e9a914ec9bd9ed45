import { DEADLINES } from '../../shared/deadlines.ts';
import type { BrowsingContext, EventName } from '../../shared/protocol/index.ts';
import type { BidiEvent, Session } from '../sessions/session.ts';
import type { TabFeature } from './cdp.ts';
import { Deadline } from './deadline.ts';
import { ClassicError, ignoreUnreachable, unlessCode } from './errors.ts';
import { subtree, Tab } from './tab.ts';

const TAB_EVENTS: EventName[] = [
  'browsingContext.contextCreated',
  'browsingContext.contextDestroyed',
  'browsingContext.userPromptOpened',
  'browsingContext.userPromptClosed',
  'browsingContext.navigationStarted',
  'browsingContext.navigationCommitted',
  'browsingContext.navigationFailed',
  'browsingContext.navigationAborted',
  'browsingContext.downloadWillBegin',
  'browsingContext.load',
];

/** The session's current window and frame. It listens only to tabs that it has switched to. */
export class Contexts {
  readonly #session: Session;
  readonly #features: TabFeature[];
  /** The tab of each open context that we listen to. */
  readonly #tabs = new Map<string, Tab>();
  #tab: Tab | undefined;
  /** From the current tab down to the current frame. */
  #path: string[] = [];

  constructor(session: Session, features: TabFeature[]) {
    this.#features = features;
    this.#session = session;
    // The session drops its listeners when it ends.
    session.on('event', (event) => this.#receive(event));
  }

  get started(): boolean {
    return this.#tab !== undefined;
  }

  /** The current tab. Throws if it has closed. */
  get tab(): Tab {
    if (this.#tab && !this.#tab.closed) return this.#tab;
    throw new ClassicError('no such window', 'The current window has closed. Switch to another.');
  }

  /** The current frame, which may be the tab's top one. Throws if it has gone. */
  get frame(): string {
    return this.#requireOpen(this.#path.at(-1) ?? this.tab.id);
  }

  get path(): readonly string[] {
    return this.#path;
  }

  /** What the extension knows of a context now, if it is open. */
  async info(root: string): Promise<BrowsingContext.Info | undefined> {
    const tree = await this.#session
      .send('browsingContext.getTree', { root, maxDepth: 0 })
      .catch(unlessCode('no such frame'));
    return tree?.contexts[0];
  }

  async requireInfo(context: string): Promise<BrowsingContext.Info> {
    const info = await this.info(context);
    if (!info) throw new ClassicError('no such window', 'The current window or frame has closed');
    return info;
  }

  /** To the relay, the extension lists only the tabs that the session opened, unless the browser is the session's own. */
  async ownTabs(): Promise<string[]> {
    const { contexts } = await this.#session.send('browsingContext.getTree', { maxDepth: 0 });
    return contexts.map(({ context }) => context);
  }

  /** A tab of the user's is among them only while it is the current one, so that "close all others" spares it. */
  async handles(): Promise<string[]> {
    const handles = await this.ownTabs();
    const tab = this.#tab;
    return !tab || tab.closed || handles.includes(tab.id) ? handles : [...handles, tab.id];
  }

  async switchToTab(id: string): Promise<void> {
    this.#tab = this.#tabs.get(id) ?? (await this.#listenTo(id));
    this.#path = [id];
  }

  switchToTop(): void {
    this.#path = [this.tab.id];
  }

  switchToChild(context: string): void {
    this.#path.push(context);
  }

  /** The parent of the current frame, or the top frame itself. Throws if it has gone. */
  get parent(): string {
    return this.#requireOpen(this.#path.at(-2) ?? this.tab.id);
  }

  switchToParent(): void {
    if (this.#path.length > 1) this.#path.pop();
  }

  #requireOpen(context: string): string {
    if (this.#tabs.get(context) === this.tab) return context;
    throw new ClassicError(
      'no such window',
      'The current frame has gone. Switch to its parent or to the top.',
    );
  }

  async #listenTo(id: string): Promise<Tab> {
    const tab = new Tab(id, this.#session.ended);
    this.#tabs.set(id, tab);
    try {
      const { subscription } = await this.#session.send('session.subscribe', {
        events: [...TAB_EVENTS, ...this.#features.flatMap(({ events }) => events)],
        contexts: [id],
      });
      tab
        .wait({ until: () => tab.closed })
        .then(() => this.#session.send('session.unsubscribe', { subscriptions: [subscription] }))
        .catch(ignoreUnreachable);
      const work = Promise.all(this.#features.map((feature) => feature.start(id).catch(ignoreUnreachable)));
      // Chrome keeps commands back while a page shows a dialog or waits for its server.
      const blocked = (): boolean => !!tab.prompt || tab.loads.get(id)?.committed === false;
      await tab.wait({ work, until: blocked, deadline: new Deadline(DEADLINES.otherTab) });
      return tab;
    } catch (error) {
      this.#tabs.delete(id);
      throw error;
    }
  }

  #receive(event: BidiEvent): void {
    const { method, params } = event;
    if (!('context' in params) || !params.context) return;
    const tab = this.#tabs.get(
      method === 'browsingContext.contextCreated' ? (params.parent ?? '') : params.context,
    );
    if (!tab) return;
    if (method === 'browsingContext.contextCreated') this.#tabs.set(params.context, tab);
    if (method === 'browsingContext.contextDestroyed')
      for (const id of subtree(params)) this.#tabs.delete(id);
    tab.update(event);
  }
}
