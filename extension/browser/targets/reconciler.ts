import { within } from '../../../shared/async.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Target } from './target.ts';

/** What is waited for: that the tab's frames are known, or also that its settings are in force. */
export type Goal = 'frames' | 'settings';

async function reconcileTab(tab: Tab, goal: Goal): Promise<void> {
  const seen = new Set<Target>();
  const reconcileFresh = (): Promise<unknown>[] =>
    [...tab.targets]
      .filter((target) => !seen.has(target) && seen.add(target) && !target.crashed)
      .map((target) => (goal === 'frames' ? target.started : target.reconcile()));
  // Detaching undoes all at once.
  const changes = tab.browser.wants(tab) ? reconcileFresh() : [];
  await Promise.all([tab.attachment.reconcile(), ...changes]);
  // Frames that attach meanwhile have their own frames to tell of.
  for (let more = reconcileFresh(); more.length; more = reconcileFresh()) await Promise.all(more);
}

/** Brings tabs in line with what is wanted, without letting a slow one hold anybody up twice. */
export class Reconciler {
  /** They have kept us waiting, and have not caught up since. */
  readonly #lagging = new WeakSet<Tab>();

  /** Waits for the tab up to `patience` milliseconds. */
  async reconcile(tab: Tab, patience: number, goal: Goal): Promise<void> {
    const work = reconcileTab(tab, goal);
    if (this.#lagging.has(tab) || tab.prompt || (tab.attachment.target && tab.top.navigations.pending)) {
      work.catch(ignoreGone);
      return;
    }
    await within(patience, work, () => {
      this.#lagging.add(tab);
      void work.catch(ignoreGone).then(() => this.#lagging.delete(tab));
    });
  }
}
