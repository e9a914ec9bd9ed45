import { setMaxListeners } from 'node:events';
import type { Timeouts } from '../capabilities/capabilities.ts';
import type { Session } from '../sessions/session.ts';
import { Contexts } from './contexts.ts';
import { Deadline } from './deadline.ts';
import { Interrupted, isUnloaded } from './errors.ts';
import { Downloads } from './features/downloads.ts';
import { FedCm } from './features/fedcm.ts';
import { Logs } from './features/logs.ts';
import { waitForLoad } from './loading.ts';
import { PageCaller, type PageFunction } from './page-calls/page-caller.ts';
import { handlePrompt } from './prompts.ts';
import type { Wait } from './tab.ts';

export type Body = Record<string, unknown>;
export type Routes = Record<string, (driver: Driver, body: Body, ...variables: string[]) => unknown>;

/** No event tells of all that a locator or "interactable" depends on. */
const POLL_MS = 25;
/** How many documents in a row one call is tried in. */
const MAX_DOCUMENTS = 10;

/** The state of a classic session, and the steps that its commands share. */
export class Driver {
  readonly session: Session;
  readonly timeouts: Timeouts;
  readonly contexts: Contexts;
  readonly pages: PageCaller;
  readonly logs: Logs;
  readonly fedCm: FedCm;
  readonly downloads: Downloads;

  constructor(session: Session) {
    this.session = session;
    this.timeouts = { ...session.capabilities.timeouts };
    this.logs = new Logs(session);
    this.fedCm = new FedCm(session);
    this.downloads = new Downloads(session);
    this.contexts = new Contexts(session, [this.logs, this.fedCm]);
    this.pages = new PageCaller(session);
    // Each open tab has a listener.
    setMaxListeners(0, session.ended);
  }

  /** Tabs work in the background, so none has to cover what the user is looking at. */
  get worksInBackground(): boolean {
    return !this.session.launched && this.session.capabilities['tabwire:options'].keepTabsActive;
  }

  /** Chooses the first window. In the user's own Chrome it is a new tab. */
  async start(): Promise<void> {
    const { session, contexts } = this;
    if (contexts.started) return;
    const [first] = session.launched ? await contexts.ownTabs() : [];
    const background = this.worksInBackground;
    await contexts.switchToTab(
      first ?? (await session.send('browsingContext.create', { type: 'tab', background })).context,
    );
  }

  /** How a command starts that needs an open window with no dialog, but not its page. Returns the window's handle. */
  async enterWindow(): Promise<string> {
    await handlePrompt(this.session, this.contexts.tab);
    return this.contexts.tab.id;
  }

  /** How a command starts that works in the top page. */
  async enterTop(): Promise<string> {
    const top = await this.enterWindow();
    await waitForLoad(this, [top]);
    return top;
  }

  /** How a command starts that works in the current frame. */
  async enterFrame(): Promise<string> {
    const { contexts } = this;
    void contexts.frame;
    await this.enterWindow();
    await waitForLoad(this, contexts.path);
    return contexts.frame;
  }

  /** Like `Tab.wait`, but throws `Interrupted` as soon as a dialog blocks the page. */
  async wait<T>({ until, ...rest }: Wait<T>): Promise<{ value: T } | undefined> {
    // The next line may throw, and then nobody awaits the work.
    void Promise.allSettled([rest.work]);
    const { tab } = this.contexts;
    const outcome = await tab.wait({ ...rest, until: () => !!tab.prompt || !!until?.() });
    if (!outcome && tab.prompt) throw new Interrupted();
    return outcome;
  }

  /** Settles as `work` does, unless a dialog opens first. */
  async unblocked<T>(work: Promise<T>): Promise<T> {
    return ((await this.wait({ work })) as { value: T }).value;
  }

  /** Calls a function in a frame. If a navigation takes the document away under it, the next document is asked. */
  async call<Args extends unknown[], Result>(
    context: string,
    fn: PageFunction<Args, Result>,
    ...args: Args
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.unblocked(this.pages.call(context, fn, ...args));
      } catch (error) {
        if (!isUnloaded(error) || attempt === MAX_DOCUMENTS) throw error;
        await waitForLoad(this, [context]);
      }
    }
  }

  /** Repeats `attempt` until it gives a result or the implicit wait is over. */
  async implicitly<T>(attempt: () => Promise<T>, done: (result: T) => boolean): Promise<T> {
    const deadline = new Deadline(this.timeouts.implicit);
    for (;;) {
      const result = await attempt();
      if (done(result) || deadline.passed) return result;
      await this.wait({ deadline: new Deadline(Math.min(POLL_MS, deadline.left)) });
    }
  }
}
