import type { Tab } from '../tabs/tab.ts';
import type { Target, TargetKind } from './target.ts';

/** One piece of a target's CDP state, derived from what the sessions want. */
export interface Facet<T = unknown> {
  /** The targets that have this state. */
  readonly kinds: readonly TargetKind[];
  /** It is of no use unless it is in place before a document's first script. */
  readonly precedesDocument?: true;
  /**
   * What is wanted in this tab now, as JSON data; `undefined` is Chrome's default. Anything else also keeps the tab
   * attached. It is called often: keep it cheap and free of effects.
   */
  want(tab: Tab): T | undefined;
  /**
   * Called when `want` differs from what the target has. Send the commands before the first `await`: a new
   * target is resumed right after this returns, and later changes are not queued behind this one.
   */
  apply(target: Target, next: T | undefined, previous: T | undefined): Promise<unknown>;
}
