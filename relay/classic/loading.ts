import { sendCdp } from './cdp.ts';
import { Deadline } from './deadline.ts';
import type { Driver } from './driver.ts';
import { ClassicError, ignoreUnreachable, unlessCode, unlessInterrupted } from './errors.ts';
import { documents, pointing } from './page-calls/page-modules.ts';

/** How long a page gets to run the tasks that an input has queued. Timers stand still where scripts are off. */
const SPIN_MS = 1000;

/** Gives up on what the tab is loading, so that the next command can work with what is there. */
export async function pageLoadTimeout({ session, contexts, timeouts }: Driver): Promise<ClassicError> {
  const { tab } = contexts;
  const pending = [...tab.loads.values()].some(({ committed }) => !committed);
  tab.loads.clear();
  // Until a navigation commits, Chrome keeps back all commands to the page.
  // Seen in Chrome 156; test: e2e/classic/protocol.test.ts, "a script and a page load end with their timeouts".
  if (pending) await sendCdp(session, tab.id, 'Page.stopLoading', {}).catch(ignoreUnreachable);
  return new ClassicError(
    'timeout',
    `The page has not loaded within the pageLoad timeout of ${timeouts.pageLoad} ms`,
  );
}

/**
 * The spec's "wait for navigation to complete", for the last context of `path`. Its ancestors only have to commit,
 * which is when they would destroy it.
 * https://w3c.github.io/webdriver/#navigation
 */
export async function waitForLoad(
  driver: Driver,
  path: readonly string[],
  deadline = new Deadline(driver.timeouts.pageLoad),
): Promise<void> {
  const strategy = driver.session.capabilities.pageLoadStrategy;
  if (strategy === 'none') return;
  const { tab } = driver.contexts;
  while (!tab.closed) {
    const context = path.find((id) => tab.loads.get(id)?.committed === false) ?? path.at(-1) ?? '';
    const load = tab.loads.get(context);
    if (!load) return;
    const changed = (): boolean => tab.loads.get(context) !== load;
    // The page is asked too: there is no load event for a document from the back-forward cache, or from before our time.
    const work = load.committed
      ? driver.pages.call(context, documents.ready, strategy === 'eager').catch(ignoreUnreachable)
      : undefined;
    const outcome = await driver.wait({ work, until: changed, deadline });
    if (changed()) continue;
    if (outcome) tab.loads.delete(context);
    else if (deadline.passed) throw await pageLoadTimeout(driver);
  }
}

/**
 * Chrome sends a pointer event to the frame that was at its place in the last picture, so a scroll must be drawn first.
 * Seen in Chrome 156; test: e2e/classic/clients.test.ts, "Selenium signs in through a frame".
 */
export async function waitForPaint(driver: Driver): Promise<void> {
  await driver.call(driver.contexts.tab.id, pointing.painted);
}

/** Awaits an input. It may open a dialog, start a navigation or close its own frame, and none of that is a failure. */
export async function performInput(driver: Driver, context: string, input: Promise<unknown>): Promise<void> {
  const { tab } = driver.contexts;
  const { epoch } = tab;
  try {
    await driver.unblocked(input).catch(unlessCode('no such frame'));
    if (tab.closed) return;
    const outcome = await driver.wait({
      work: driver.pages.call(context, documents.spin).catch(ignoreUnreachable),
      until: () => tab.loads.get(context)?.committed === false,
      deadline: new Deadline(SPIN_MS),
    });
    if (!outcome || outcome.value === 'open') return;
    // The page has stopped answering before Chrome has said why.
    const explained = (): boolean => tab.closed || (!outcome.value && tab.epoch !== epoch);
    await tab.wait({ until: explained, deadline: new Deadline(SPIN_MS) });
  } catch (error) {
    unlessInterrupted(error);
  }
}
