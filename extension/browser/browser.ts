import { DEADLINES } from '../../shared/deadlines.ts';
import { Emitter } from '../../shared/emitter.ts';
import { BidiError } from '../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT, type Session } from '../../shared/protocol/index.ts';
import type { Debugger } from '../cdp/debugger.ts';
import type { Link } from '../cdp/link.ts';
import type { Policy } from '../policy/policy.ts';
import type { TabScope } from '../policy/scope.ts';
import type { Frame } from './frames/frame.ts';
import type { Realm } from './frames/realm.ts';
import { RequestRules } from './navigation/request-rules.ts';
import { LocalFiles } from './network/local-files.ts';
import { LinkTracker } from './tabs/link-tracker.ts';
import { Tab, type TabEvents, type TabHost, type TabOptions } from './tabs/tab.ts';
import { TabTracker } from './tabs/tab-tracker.ts';
import type { Facet } from './targets/facet.ts';
import { type Goal, Reconciler } from './targets/reconciler.ts';
import { startTarget } from './targets/target-tracker.ts';
import { releaseWorkers } from './targets/workers.ts';

/** What the model needs to know of those who use it. */
export interface Demand {
  /** Whether anybody is there at all. */
  readonly active: boolean;
  watches(tab: Tab): boolean;
  uses(tab: Tab): boolean;
}

export interface BrowserEvents extends TabEvents {
  /** A tab has entered the model, and is not attached or announced yet. */
  tabAdded: Tab;
  userContextRemoved: string;
}

export interface BrowserOptions {
  debugger: Debugger;
  link: Link;
  scope: TabScope;
  policy: Policy;
  demand: Demand;
}

/** The model of Chrome: see the README in this folder. */
export class Browser extends Emitter<BrowserEvents> implements TabHost {
  readonly debugger: Debugger;
  readonly link: Link;
  readonly scope: TabScope;
  readonly policy: Policy;
  readonly requestRules = new RequestRules();
  readonly localFiles: LocalFiles;
  readonly startTarget = startTarget;
  /** Applied in this order. */
  readonly facets: Facet[] = [];
  /** Announced or not. */
  readonly allTabs = new Set<Tab>();
  /** By context id. */
  readonly frames = new Map<string, Frame>();
  readonly realms = new Map<string, Realm>();
  readonly userContexts = new Map<string, { promptHandler?: Session.UserPromptHandler }>([
    [DEFAULT_USER_CONTEXT, {}],
  ]);
  readonly chromeTabs: TabTracker;
  readonly linkTabs: LinkTracker;
  readonly #demand: Demand;
  readonly #reconciler = new Reconciler();
  readonly #listeners = new DisposableStack();

  constructor(options: BrowserOptions) {
    super();
    this.debugger = options.debugger;
    this.link = options.link;
    this.scope = options.scope;
    this.policy = options.policy;
    this.#demand = options.demand;
    this.localFiles = new LocalFiles(this, (tab) => this.reconcile([tab]));
    this.on('tabRemoved', (tab) => this.allTabs.delete(tab));
    this.#listeners.defer(
      this.scope.on('changed', () => this.policy.allowsSharedWorkers || releaseWorkers(this)),
    );
    this.chromeTabs = this.#listeners.use(new TabTracker(this));
    this.linkTabs = new LinkTracker(this);
  }

  get tabs(): Tab[] {
    return [...this.allTabs].filter((tab) => tab.announced);
  }

  /** Throws `no such frame`. */
  frame(id: string): Frame {
    const frame = this.frames.get(id);
    if (!frame) throw new BidiError('no such frame', `No context has the id ${JSON.stringify(id)}`);
    return frame;
  }

  /** Throws `no such frame`, or `invalid argument` for a child frame. */
  tab(id: string): Tab {
    const frame = this.frame(id);
    if (frame.parent)
      throw new BidiError('invalid argument', `The context ${id} is a frame, not a top-level context`);
    return frame.tab;
  }

  /** Throws `no such user context`. */
  userContext(id: string): string {
    if (this.userContexts.has(id)) return id;
    throw new BidiError('no such user context', `No user context has the id ${JSON.stringify(id)}`);
  }

  tabByTargetId(targetId: string): Tab | undefined {
    for (const tab of this.allTabs) if (tab.targetId === targetId) return tab;
    return undefined;
  }

  /** The context id for one of CDP's frame ids. */
  contextIdOf(cdpFrameId: string): string {
    if (this.frames.has(cdpFrameId)) return cdpFrameId;
    return [...this.allTabs].find((tab) => tab.frameByCdpId(cdpFrameId))?.id ?? cdpFrameId;
  }

  addTab(options: TabOptions): Tab {
    const tab = new Tab(this, options);
    this.allTabs.add(tab);
    this.emit('tabAdded', tab);
    return tab;
  }

  removeUserContext(id: string): void {
    for (const tab of [...this.allTabs]) if (tab.userContext === id) tab.remove();
    this.userContexts.delete(id);
    this.emit('userContextRemoved', id);
  }

  /** Resolves when every tab that Chrome has reported so far is in the model. */
  async upToDate(): Promise<void> {
    await Promise.all([this.chromeTabs.upToDate(), this.linkTabs.upToDate()]);
  }

  /** Whether the tab should be attached. */
  wants(tab: Tab): boolean {
    if (!this.#demand.active || tab.closed) return false;
    const linkOnly = tab.tabId === undefined;
    return (
      linkOnly || this.#demand.watches(tab) || this.facets.some((facet) => facet.want(tab) !== undefined)
    );
  }

  /**
   * The one step that brings Chrome in line with what is wanted. The commands for attached tabs are sent before
   * it returns. It waits a bounded time for each tab, and rejects if Chrome refuses a change.
   */
  async reconcile(named?: Tab[], goal: Goal = 'settings'): Promise<void> {
    await Promise.all([
      ...(named ?? [...this.allTabs]).map((tab) =>
        this.#reconciler.reconcile(
          tab,
          named || this.#demand.uses(tab) ? DEADLINES.tabInUse : DEADLINES.otherTab,
          goal,
        ),
      ),
      this.linkTabs.watch(this.#demand.active),
      this.#demand.active || this.requestRules.clear(),
    ]);
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
    this.link.update({ available: false, connected: false });
    this.removeListeners();
  }
}
