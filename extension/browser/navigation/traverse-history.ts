import { deferred, ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Browser } from '../browser.ts';
import type { Tab } from '../tabs/tab.ts';

/** Resolves once the entry is shown, though the spec does not ask for that, so that the next command finds it. */
export async function traverseHistory(
  browser: Browser,
  tab: Tab,
  delta: number,
  signal: AbortSignal,
): Promise<void> {
  const { cdp } = tab.top.requireTarget();
  const { currentIndex, entries } = await cdp.until(signal).sendWhenActive('Page.getNavigationHistory');
  const entry = entries[currentIndex + delta];
  if (!entry)
    throw new BidiError('no such history entry', `The history has no entry at a distance of ${delta}`);
  if (delta === 0) return;
  await browser.policy.checkDocument(entry.url);
  if (browser.policy.kindOf(entry.url) === 'file') await browser.localFiles.watch(tab);

  const shown = deferred();
  using listeners = new DisposableStack();
  // The entry may differ from the current one in any of the tab's frames.
  listeners.defer(
    browser.on(
      'navigation',
      ({ frame, stage }) =>
        frame.tab === tab && stage !== 'started' && stage !== 'aborted' && shown.resolve(),
    ),
  );
  listeners.defer(browser.on('promptOpened', ({ frame }) => frame.tab === tab && shown.resolve()));
  listeners.defer(cdp.on('closed', () => shown.resolve()));
  tab.top.navigations.leaveInitial();
  await cdp.until(signal).sendWhenActive('Page.navigateToHistoryEntry', { entryId: entry.id });
  // A restored page's frames are read after its commit, and Chrome answers in order.
  const framesKnown = (): unknown => tab.prompt || cdp.roundTrip();
  await within(DEADLINES.pageResponse, shown.promise.then(framesKnown), ignore);
}
