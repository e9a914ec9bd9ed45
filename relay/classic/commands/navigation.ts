import { Deadline } from '../deadline.ts';
import type { Driver, Routes } from '../driver.ts';
import {
  ClassicError,
  ignoreUnreachable,
  invalidArgument,
  isBidiError,
  unlessCode,
  unlessInterrupted,
} from '../errors.ts';
import { pageLoadTimeout, waitForLoad } from '../loading.ts';
import { documents } from '../page-calls/page-modules.ts';

const READINESS = { none: 'none', eager: 'interactive', normal: 'complete' } as const;
/** The spec follows a `<meta>` refresh of up to a second. It gets this much more to begin. */
const REFRESH_MARGIN_MS = 500;

/** The spec's "post-navigation checks". */
function checkFailure(error: unknown): void {
  if (!isBidiError(error, 'unknown error')) throw error;
  if (error.message.startsWith('net::ERR_CERT_'))
    throw new ClassicError('insecure certificate', error.message);
  // An empty response leaves the page as it is, and a redirect by script is the next thing to wait for.
  if (!/^(net::ERR_ABORTED|A newer navigation began)/.test(error.message)) throw error;
}

async function followRefreshes(driver: Driver, top: string, deadline: Deadline): Promise<void> {
  const { tab } = driver.contexts;
  while (!tab.closed) {
    const { epoch } = tab;
    const asked = await driver.wait({
      work: driver.pages.call(top, documents.refreshDelay).catch(ignoreUnreachable),
      deadline,
    });
    const delay = asked?.value ?? Infinity;
    if (delay <= 1) {
      const begun = (): boolean => tab.epoch !== epoch;
      await driver.wait({ until: begun, deadline: new Deadline(delay * 1000 + REFRESH_MARGIN_MS) });
    }
    if (tab.epoch === epoch) return;
    if (deadline.passed) throw await pageLoadTimeout(driver);
    await waitForLoad(driver, [top], deadline);
  }
}

/** Runs a command that navigates the tab, and waits as the page load strategy says. A dialog ends the wait. */
async function navigation(
  driver: Driver,
  start: (context: string) => Promise<unknown>,
  { refreshes = false } = {},
): Promise<void> {
  const top = await driver.enterWindow();
  const { tab } = driver.contexts;
  const { epoch } = tab;
  const waits = driver.session.capabilities.pageLoadStrategy !== 'none';
  const deadline = new Deadline(driver.timeouts.pageLoad);
  const begun = (): boolean => !waits && tab.epoch !== epoch;
  driver.contexts.switchToTop();
  try {
    const outcome = await driver.wait({ work: start(top).catch(checkFailure), until: begun, deadline });
    if (!outcome && !begun()) throw await pageLoadTimeout(driver);
    if (!waits || tab.closed) return;
    await waitForLoad(driver, [top], deadline);
    if (refreshes && !tab.closed) await followRefreshes(driver, top, deadline);
  } catch (error) {
    unlessInterrupted(error);
  }
}

const traverse = (driver: Driver, delta: number): Promise<void> =>
  navigation(driver, (context) =>
    driver.session
      .send('browsingContext.traverseHistory', { context, delta })
      .catch(unlessCode('no such history entry')),
  );

export const navigationRoutes: Routes = {
  'POST /url'(driver, { url }) {
    const { session, contexts } = driver;
    void contexts.tab;
    if (typeof url !== 'string' || !URL.canParse(url))
      throw invalidArgument(
        `url must be an absolute URL, such as https://example.com/, not ${JSON.stringify(url)}`,
      );
    const wait = READINESS[session.capabilities.pageLoadStrategy];
    return navigation(driver, (context) => session.send('browsingContext.navigate', { context, url, wait }), {
      refreshes: true,
    });
  },
  'POST /refresh'(driver) {
    const wait = READINESS[driver.session.capabilities.pageLoadStrategy];
    return navigation(driver, (context) => driver.session.send('browsingContext.reload', { context, wait }));
  },
  'POST /back': (driver) => traverse(driver, -1),
  'POST /forward': (driver) => traverse(driver, 1),
  'GET /url': async (driver) => (await driver.contexts.requireInfo(await driver.enterTop())).url,
  'GET /title': async (driver) => driver.call(await driver.enterTop(), documents.title),
  'GET /source': async (driver) => driver.call(await driver.enterFrame(), documents.source),
};
