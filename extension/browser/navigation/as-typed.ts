import { harmless } from '../../log.ts';
import type { Browser } from '../browser.ts';
import type { Frame } from '../frames/frame.ts';
import { StartedNavigations } from './started-navigations.ts';

const neverCommitted = harmless('A navigation that fails, or does not start, needs its rule no longer');

/** The CDP commands that repeat a navigation. Chrome counts the repeat as started by whoever started the first. */
export const repeatsNavigation = (method: string): boolean =>
  method === 'Page.reload' || method === 'Page.navigateToHistoryEntry';

async function untilCommitted(frame: Frame): Promise<void> {
  using started = new StartedNavigations(frame);
  await started
    .first()
    .then((navigation) => navigation.reached('committed'))
    .catch(neverCommitted);
  // The first may have been the page's own, which ours has overtaken.
  await frame.navigations.pending?.reached('committed').catch(neverCommitted);
}

/**
 * Servers see the navigation that is sent next as the user's own. The rule for that slows every request of the browser
 * (`npm run bench -- floor`), so it goes with the commit.
 */
export async function markAsTyped(browser: Browser, frame: Frame): Promise<void> {
  const rule = await browser.requestRules.asTyped();
  void untilCommitted(frame).finally(() => rule[Symbol.dispose]());
}
