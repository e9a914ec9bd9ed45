import { ignore, within } from '../../../../../shared/async.ts';
import { DEADLINES } from '../../../../../shared/deadlines.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import type { Target } from '../../../../browser/targets/target.ts';
import { ignoreGone } from '../../../../cdp/errors.ts';
import type { ModuleContext } from '../../../module.ts';
import type { Client } from '../client.ts';
import { pageOf } from './target-list.ts';

/** Attaching to all tabs at once would leave none of them ready in time. */
const ATTACHING_AT_ONCE = 6;
/** After this a tab that has not answered gives its turn to the next. */
const TURN_MS = 250;

/** A restricted scope also holds the tabs that clients open. */
export const isSharedByHand = ({ browser, sessions }: ModuleContext, tab: Tab): boolean =>
  browser.scope.restricted && !sessions.all.some(({ opened }) => opened.has(tab));

/**
 * Decides which tabs a client is shown, and when. Clients wait for every page that they know of, so a tab that is
 * not their own is shown only once it has answered. Sleeping, blocked and stuck ones stay out until they do.
 */
export class ShownTabs {
  readonly #client: Client;
  readonly #probes = new WeakMap<Target, Promise<void>>();
  #listing: Promise<void> | undefined;
  /** How many tabs the client is opening. They are shown when they are ready for commands. */
  #opening = 0;

  constructor(client: Client) {
    this.#client = client;
    const { browser, context, lifetime } = client;
    const consider = (tab: Tab): unknown => this.#listing && this.#consider(tab);
    for (const stop of [
      browser.on('frameCreated', ({ parent, tab }) => parent || consider(tab)),
      browser.on('popupOpened', ({ popup }) => consider(popup)),
      browser.on('targetAttached', ({ kind, tab }) => kind === 'page' && consider(tab)),
      // A tab that had crashed, or a popup, may answer now.
      browser.on('navigation', ({ frame }) => frame.parent || consider(frame.tab)),
      context.sessions.events.on('changed', () => this.#own().forEach(consider)),
    ])
      lifetime.defer(stop);
  }

  /** Resolves when the tabs that were there at the first call are shown, or have had their time. */
  listed(): Promise<void> {
    this.#listing ??= within(DEADLINES.cdpListing, this.#list(), ignore);
    return this.#listing;
  }

  /** Lower comes first: some clients take the first page for theirs. */
  rank(tab: Tab | undefined): number {
    const { options, session } = this.#client;
    if (!tab || tab.id === options.first) return 0;
    return session.opened.has(tab) ? 1 : 2;
  }

  /** Shows the tab that `open` resolves with. */
  async open(open: () => Promise<Tab>): Promise<Tab> {
    this.#opening++;
    try {
      const tab = await open();
      this.#client.targets.addTab(tab);
      return tab;
    } finally {
      this.#opening--;
      for (const tab of this.#listing ? this.#own() : []) void this.#consider(tab);
    }
  }

  #own(): Tab[] {
    const { browser, session } = this.#client;
    return browser.tabs.filter((tab) => session.uses(tab));
  }

  #offers(tab: Tab): boolean {
    const { options, session, context, lifetime } = this.#client;
    if (lifetime.disposed || tab.closed || !tab.announced) return false;
    return options.all || session.uses(tab) || isSharedByHand(context, tab);
  }

  async #list(): Promise<void> {
    const { browser } = this.#client;
    await browser.upToDate();
    const waiting = browser.tabs
      .filter((tab) => this.#offers(tab))
      .sort((a, b) => this.rank(a) - this.rank(b));
    const answers: Promise<void>[] = [];
    const work = async (): Promise<void> => {
      for (let tab = waiting.shift(); tab; tab = waiting.shift()) {
        const answer = this.#consider(tab);
        answers.push(answer);
        await within(TURN_MS, answer, ignore);
      }
    };
    await Promise.all(Array.from({ length: ATTACHING_AT_ONCE }, work));
    await Promise.all(answers);
  }

  /** A popup that Chrome holds is shown before this returns. */
  async #consider(tab: Tab): Promise<void> {
    const { session, targets } = this.#client;
    if (targets.shows(tab) || !this.#offers(tab)) return;
    const attaching = session.watch([tab]);
    if (!pageOf(tab)) await attaching;
    const page = pageOf(tab);
    if (!page || page.crashed || tab.sleep) return;
    if (page.held || (session.opened.has(tab) && tab.opener)) return this.#show(tab);
    const probe = this.#probes.get(page) ?? this.#probe(page);
    this.#probes.set(page, probe);
    return probe;
  }

  async #probe(page: Target): Promise<void> {
    const { tab, cdp } = page;
    // A dialog in a tab that the client uses is the client's to answer.
    const answered =
      (tab.prompt && this.#client.session.uses(tab)) ||
      (await cdp.send('Runtime.getIsolateId').catch(ignoreGone));
    await Promise.resolve();
    this.#probes.delete(page);
    if (answered) this.#show(tab);
  }

  #show(tab: Tab): void {
    const { targets, session } = this.#client;
    const maybeOpening = this.#opening > 0 && session.uses(tab) && !tab.opener;
    if (!maybeOpening && this.#offers(tab)) targets.addTab(tab);
  }
}
