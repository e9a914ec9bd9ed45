/**
 * A link to another application (`mailto:`, `zoommtg:`) makes Chrome ask the user in a dialog of its own. While that
 * is open, Chrome drops the tab's input and still confirms it. No event or command of CDP knows of the dialog, so
 * after a navigation that came to nothing, a key is sent to see whether it arrives.
 * Seen in Chrome 156; test: e2e/input/background.test.ts, "%s fails with the cause".
 */
import { within } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Browser } from '../../browser/browser.ts';
import { realmOf } from '../../browser/frames/frame-realms.ts';
import { callInPage, objectFromPage } from '../../browser/frames/page-call.ts';
import { UTILITY_WORLD } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { harmless } from '../../log.ts';
import { stopWatching, watchForKey } from '../../page/input/probe.ts';
import type { InputCommand } from './input-command.ts';

/** Chrome first asks the system which application it would open, so the dialog may come this much later. */
const OPENING_MS = 5000;
/** A frame that is stuck or waiting for its server must not hold up the tab's input. */
const PROBE_LIMIT_MS = 3000;
const PROBE_KEY = 'Unidentified';

/** When each tab last did something that may bring up the dialog. */
const suspects = new WeakMap<Tab, number>();

export function watchForModalDialogs(browser: Browser): void {
  browser.on('navigation', ({ stage, frame, url }) => {
    const external = stage === 'started' && !/^(https?|about|blob|data|file|javascript):/.test(url);
    // The address of one that a server has redirected to an application is not reported. Frames fail too often to count.
    if (external || (stage === 'failed' && !frame.parent)) suspects.set(frame.tab, performance.now());
  });
}

async function keyArrives(tab: Tab): Promise<boolean> {
  using held = new DisposableStack();
  const frames = [...tab.top.subtree()];
  const documents = (): string => [...tab.top.subtree()].map(({ loaderId }) => loaderId).join();
  const before = documents();
  const watches = await Promise.all(
    frames.map(async (frame) =>
      held.use(await objectFromPage(await realmOf(frame, UTILITY_WORLD), watchForKey, PROBE_KEY)),
    ),
  );
  await tab.top.requireTarget().cdp.send('Input.dispatchKeyEvent', { type: 'keyUp', key: PROBE_KEY });
  const came = await Promise.all(
    watches.map((watch) => watch && callInPage(watch.realm, stopWatching, watch)),
  );
  return came.includes(true) || documents() !== before || !!tab.prompt;
}

async function dropsInput(tab: Tab): Promise<boolean> {
  if (tab.top.navigations.pending) return false;
  const arrives = keyArrives(tab).catch(harmless('A page that cannot be asked is taken to get its input'));
  return (await within(PROBE_LIMIT_MS, arrives, () => void suspects.delete(tab))) === false;
}

const dropped = (what: string): BidiError =>
  new BidiError(
    'unknown error',
    `${what}, because Chrome is showing a dialog of its own over it, such as the one that asks whether a link may open another application. Close it by hand, or navigate to another site or to about:blank.`,
  );

/** Runs `send`, and throws if Chrome drops the tab's input. If `send` brings up the dialog, the next command is told. */
export async function unlessDropped(
  tab: Tab,
  command: InputCommand,
  send: () => Promise<void>,
): Promise<void> {
  const since = suspects.get(tab);
  if (since === undefined || !command.unsent) return send();
  if (await command.step(() => dropsInput(tab))) throw dropped('The page gets no input');
  const unchanged = (): boolean => suspects.get(tab) === since;
  if (unchanged() && performance.now() - since > OPENING_MS) suspects.delete(tab);
  await send();
  if (unchanged() && !tab.closed && (await command.step(() => dropsInput(tab))) && unchanged())
    throw dropped('The page may have missed some of the input');
}
