import type { Browser } from '../../../shared/protocol/index.ts';
import { Deadline } from '../deadline.ts';
import type { Driver, Routes } from '../driver.ts';
import { ClassicError, ignoreUnreachable } from '../errors.ts';
import { documents } from '../page-calls/page-modules.ts';
import { number, orNull, read } from '../parameters.ts';

type Rect = Pick<Browser.ClientWindowInfo, 'x' | 'y' | 'width' | 'height'>;

const size = orNull(number({ min: 0, max: 2 ** 31 - 1 }));
const position = orNull(number({ min: -(2 ** 31), max: 2 ** 31 - 1 }));
/** How long a page gets to follow its window. */
const FOLLOW_MS = 1000;
/** A page gets no event when only its outer size changes. */
const POLL_MS = 10;
/**
 * How long the outer size gets once the viewport has followed. That of a background tab never does.
 * Seen in Chrome 156; test: e2e/classic/window-rect.test.ts, "a background tab".
 */
const OUTER_MS = 150;
/** A viewport is narrower than its window by up to this. */
const BORDERS_PX = 16;

const rectOf = ({ x, y, width, height }: Rect): Rect => ({ x, y, width, height });

async function currentWindow(driver: Driver): Promise<Browser.ClientWindowInfo> {
  const [{ clientWindow }, { clientWindows }] = await Promise.all([
    driver.contexts.requireInfo(driver.contexts.tab.id),
    driver.session.send('browser.getClientWindows', {}),
  ]);
  const window = clientWindows.find((each) => each.clientWindow === clientWindow);
  if (!window)
    throw new ClassicError('no such window', 'Chrome does not say which window has the current tab');
  return window;
}

/** Waits a moment for the page to be hidden or shown, and to have its window's size, which a next command counts on. */
async function pageFollows(
  driver: Driver,
  { state, width, height }: Browser.ClientWindowInfo,
): Promise<void> {
  const deadline = new Deadline(FOLLOW_MS);
  let outerDeadline: Deadline | undefined;
  const { tab } = driver.contexts;
  // A tab that is kept active is never hidden.
  if (state === 'minimized' && driver.session.capabilities['tabwire:options'].keepTabsActive) return;
  while (!deadline.passed && !outerDeadline?.passed) {
    const work = driver.pages.call(tab.id, documents.windowView).catch(ignoreUnreachable);
    const view = (await tab.wait({ work, deadline }))?.value;
    if (
      !view ||
      (state === 'minimized' ? view.hidden : !view.hidden && view.width === width && view.height === height)
    )
      return;
    if (state !== 'minimized' && !view.hidden && Math.abs(view.innerWidth - width) <= BORDERS_PX)
      outerDeadline ??= new Deadline(OUTER_MS);
    await tab.wait({ deadline: new Deadline(POLL_MS) });
  }
}

/** The spec's "fully exit fullscreen". */
async function leaveFullscreen(driver: Driver): Promise<Browser.ClientWindowInfo> {
  const top = await driver.enterWindow();
  const window = await currentWindow(driver);
  if (window.state !== 'fullscreen') return window;
  await driver.wait({
    work: driver.pages.call(top, documents.exitFullscreen).catch(ignoreUnreachable),
    deadline: new Deadline(FOLLOW_MS),
  });
  return driver.session.send('browser.setClientWindowState', {
    clientWindow: window.clientWindow,
    state: 'normal',
  });
}

async function changeState(driver: Driver, state: 'maximized' | 'minimized'): Promise<Rect> {
  const { clientWindow } = await leaveFullscreen(driver);
  const window = await driver.session.send('browser.setClientWindowState', { clientWindow, state });
  await pageFollows(driver, window);
  return rectOf(window);
}

export const windowRectRoutes: Routes = {
  async 'GET /window/rect'(driver) {
    await driver.enterWindow();
    return rectOf(await currentWindow(driver));
  },

  async 'POST /window/rect'(driver, body) {
    const given = read<Record<string, number | null>>(
      body,
      {},
      { x: position, y: position, width: size, height: size },
    );
    const before = await leaveFullscreen(driver);
    const wanted = Object.entries(given).flatMap(([key, value]) =>
      value === null ? [] : [[key, Math.trunc(value)] as const],
    );
    if (before.state === 'normal' && wanted.every(([key, value]) => before[key as keyof Rect] === value))
      return rectOf(before);
    const { clientWindow } = before;
    const window = await driver.session.send('browser.setClientWindowState', {
      clientWindow,
      state: 'normal',
      ...Object.fromEntries(wanted),
    });
    if (before.state !== 'normal') await pageFollows(driver, window);
    return rectOf(window);
  },

  'POST /window/maximize': (driver) => changeState(driver, 'maximized'),
  'POST /window/minimize': (driver) => changeState(driver, 'minimized'),

  async 'POST /window/fullscreen'(driver) {
    const top = await driver.enterWindow();
    const { clientWindow, state } = await currentWindow(driver);
    const { session, pages } = driver;
    if (state === 'minimized')
      await pageFollows(
        driver,
        await session.send('browser.setClientWindowState', { clientWindow, state: 'normal' }),
      );
    // Where the page may not have the screen, its window still can.
    const work = pages
      .call(top, { ...documents.enterFullscreen, userActivation: true })
      .catch(ignoreUnreachable);
    await driver.wait({ work, deadline: new Deadline(FOLLOW_MS) });
    const window = await session.send('browser.setClientWindowState', { clientWindow, state: 'fullscreen' });
    await pageFollows(driver, window);
    return rectOf(window);
  },
};
