import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';

const holds = new WeakMap<Tab, number>();

/** Whether a command needs the tab to draw now, whatever the sessions' `keepTabsActive` says. */
export function isHeldActive(tab: Tab): boolean {
  return !!holds.get(tab);
}

/**
 * Keeps a background tab drawing until disposed. Pointer input, captures and the accessibility tree wait for frames.
 * Seen in Chrome 156; test: e2e/input/lifecycle.test.ts, "a background tab takes input".
 */
export function holdActive(tab: Tab): Disposable {
  const change = (by: number): void => {
    holds.set(tab, (holds.get(tab) ?? 0) + by);
    // This sends its commands before it returns, so they precede the holder's.
    tab.attachment.target?.reconcile().catch(ignoreGone);
  };
  change(1);
  return { [Symbol.dispose]: () => change(-1) };
}
