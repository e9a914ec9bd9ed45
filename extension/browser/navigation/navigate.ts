/** Starting navigations. Each function resolves with the navigation that it caused, whose milestones the caller awaits. */

import { deferred, ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import { unlessGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { goTo, reloadDocument } from '../../page/document.ts';
import type { Frame } from '../frames/frame.ts';
import { realmOf } from '../frames/frame-realms.ts';
import { callInPage } from '../frames/page-call.ts';
import { UTILITY_WORLD } from '../frames/realm.ts';
import { isOwnPage, linkMayEnter, OWN_PAGE } from '../tabs/blocks.ts';
import { loadedInChrome } from '../tabs/chrome-tabs.ts';
import type { Tab } from '../tabs/tab.ts';
import { Navigation, newLoaderId } from './navigation.ts';
import { moveToNewTab } from './replace-tab.ts';

/**
 * Chrome refuses this port without touching the network, and shows an error page that we may attach to. `about:blank`
 * would not do: it takes the origin of the extension that navigates to it.
 */
const STEPPING_STONE = 'http://127.0.0.1:1/';

/** Unlike other commands, a navigation may go to a tab that has crashed, or shows a dialog or a `chrome://` page. */
async function prepare(frame: Frame): Promise<CdpSession> {
  const { tab } = frame;
  const { attachment, tabId } = tab;
  const useLink = tab.browser.link.root !== undefined;
  if (!frame.parent && tabId !== undefined && !(await attachment.require({ useLink }).catch(ignore))) {
    // By way of another page, the navigation itself is seen from its start.
    await frame.navigations.quietly(async () => {
      await loadedInChrome(tabId, DEADLINES.pageResponse, () =>
        chrome.tabs.update(tabId, { url: STEPPING_STONE }),
      );
      await frame.ready();
    });
  }
  const page = await attachment.require();
  if (!frame.target?.crashed && !tab.prompt && !tab.top.navigations.pending && !frame.navigations.pending) {
    await tab.watchdog.check(frame);
  }
  frame.navigations.initial &&= frame.navigations.pending !== undefined;
  return (frame.target?.crashed ? page : frame.requireTarget()).cdp;
}

/** Collects the navigations that begin in a frame, as Chrome may report one before or after it answers the command. */
class Beginnings implements Disposable {
  readonly #frame: Frame;
  readonly #seen: Navigation[] = [];
  readonly #listeners = new DisposableStack();
  #arrival = deferred();

  constructor(frame: Frame) {
    this.#frame = frame;
    this.#listeners.defer(
      frame.navigations.watch((navigation) => {
        this.#seen.push(navigation);
        this.#arrival.resolve();
        this.#arrival = deferred();
      }),
    );
    this.#listeners.defer(
      frame.tab.browser.on('frameDestroyed', () => frame.destroyed && this.#arrival.resolve()),
    );
  }

  find(matches: (navigation: Navigation) => boolean): Navigation | undefined {
    return this.#seen.find(matches);
  }

  async next(matches: (navigation: Navigation) => boolean = () => true): Promise<Navigation> {
    for (;;) {
      const found = this.find(matches);
      if (found) return found;
      this.#frame.throwIfDestroyed();
      await within(DEADLINES.pageResponse, this.#arrival.promise, () => {
        if (!this.#frame.tab.prompt)
          throw new BidiError('unknown error', 'Chrome did not start the navigation');
      });
    }
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }
}

async function navigateWith(cdp: CdpSession, frame: Frame, url: string): Promise<Navigation> {
  using beginnings = new Beginnings(frame);
  const sameUrl = (navigation: Navigation): boolean => navigation.url === url;
  // A frame that changes process takes its target with it, and the answer is lost.
  const answer = await cdp.send('Page.navigate', { url, frameId: frame.cdpId }).catch((error: unknown) => {
    if (!beginnings.find(() => true)) throw error;
    return unlessGone(error);
  });
  const { loaderId, errorText, isDownload } = answer ?? {};
  const navigation =
    beginnings.find((other) => other.loaderId === loaderId) ??
    beginnings.find(sameUrl) ??
    beginnings.find(() => true);
  if (!navigation) {
    if (errorText) throw new BidiError('unknown error', `${errorText} at ${url}`);
    // A javascript: URL runs without a navigation.
    if (!url.startsWith('javascript:')) return await beginnings.next();
    const done = new Navigation(newLoaderId(), url);
    done.end();
    return done;
  }
  if (errorText && !isDownload) {
    navigation.errorText = errorText;
    // Any other error gets an error page, whose commit is the failure.
    if (errorText === 'net::ERR_ABORTED') {
      // If a newer navigation or the tab's closing is the cause, Chrome says so next.
      await cdp.send('Target.getTargetInfo', {}).catch(ignore);
      frame.navigations.stopped(navigation);
    }
  }
  return navigation;
}

async function navigateFromPage(frame: Frame, url: string): Promise<Navigation> {
  const { tab, navigations } = frame;
  // Either would keep the script from running, and a navigation would end it anyway.
  await tab.prompt?.answer(false, undefined).catch(ignore);
  if (navigations.pending && !frame.parent)
    await frame.requireTarget().cdp.sendWhenActive('Page.stopLoading');
  using beginnings = new Beginnings(frame);
  // The navigation may destroy the realm before the call has returned.
  callInPage(await realmOf(frame, UTILITY_WORLD), goTo, url).catch(ignore);
  return await beginnings.next();
}

export async function navigate(frame: Frame, url: string): Promise<Navigation> {
  const { tab } = frame;
  if (isOwnPage(url)) throw new BidiError('unsupported operation', OWN_PAGE);
  if (url.startsWith('chrome') && !linkMayEnter(tab.browser, url)) {
    throw new BidiError(
      'unsupported operation',
      "Chrome's own pages are closed while Tabwire is limited to shared tabs",
    );
  }
  const cdp = await prepare(frame);
  // Chrome ignores a navigation that repeats a pending one.
  if (!frame.parent && frame.navigations.pending?.url === url) await cdp.sendWhenActive('Page.stopLoading');
  const withinDocument = url.includes('#') && url.split('#')[0] === frame.url.split('#')[0];
  // An extension's navigations count as those of a page of its own, which may not take a tab to data: or chrome:
  // and would lend about:blank its origin.
  const blank = url.startsWith('about:');
  const special =
    cdp.carrier.kind === 'debugger' && (blank || (!frame.parent && /^(data|chrome):/.test(url)));
  if (!special || withinDocument) return navigateWith(cdp, frame, url);
  const linked = tab.browser.link.root && !frame.parent;
  if (!linked && blank && (frame.parent || !frame.target?.crashed)) return navigateFromPage(frame, url);
  if (!linked && !url.startsWith('chrome:')) return moveToNewTab(tab, url);
  const overLink = await tab.browser.link.attach(tab.targetId, 'Navigating to a chrome:// page');
  try {
    return await navigateWith(overLink, frame, url);
  } finally {
    overLink.detach().catch(ignore);
  }
}

export async function reload(frame: Frame, ignoreCache: boolean): Promise<Navigation> {
  const { tab } = frame;
  const { cdp } = await tab.attachment.require();
  if (!frame.target?.crashed && !tab.prompt) await frame.ready();
  using beginnings = new Beginnings(frame);
  frame.navigations.initial = false;
  if (!frame.parent) {
    await cdp.sendWhenActive('Page.reload', { ignoreCache });
    return await beginnings.next();
  }
  // CDP reloads only whole tabs, so a frame reloads itself, while the tab does without its cache if need be.
  const bypassCache = (change: number): Promise<unknown> => {
    if (ignoreCache) tab.cacheBypasses += change;
    return tab.browser.reconcile([tab]).catch(ignore);
  };
  const navigation = bypassCache(1).then(async () => {
    // The reload may destroy the realm before the call has returned.
    callInPage(await realmOf(frame, UTILITY_WORLD), reloadDocument).catch(ignore);
    return beginnings.next();
  });
  void navigation
    .then((started) => started.reached('load'))
    .catch(ignore)
    .then(() => bypassCache(-1));
  return await navigation;
}

/** Resolves once the entry is shown, though the spec does not ask for that, so that the next command finds it. */
export async function traverseHistory(tab: Tab, delta: number): Promise<void> {
  const { cdp } = tab.top.requireTarget();
  const { currentIndex, entries } = await cdp.sendWhenActive('Page.getNavigationHistory');
  const entry = entries[currentIndex + delta];
  if (!entry)
    throw new BidiError('no such history entry', `The history has no entry at a distance of ${delta}`);
  if (delta === 0) return;
  const shown = deferred();
  using listeners = new DisposableStack();
  // The entry may differ from the current one in any of the tab's frames.
  listeners.defer(
    tab.browser.on(
      'navigation',
      ({ frame, stage }) =>
        frame.tab === tab && stage !== 'started' && stage !== 'aborted' && shown.resolve(),
    ),
  );
  listeners.defer(tab.browser.on('promptOpened', ({ frame }) => frame.tab === tab && shown.resolve()));
  listeners.defer(cdp.on('closed', () => shown.resolve()));
  tab.top.navigations.initial = false;
  await cdp.sendWhenActive('Page.navigateToHistoryEntry', { entryId: entry.id });
  // A restored page's frames are read after its commit, and Chrome answers in order.
  const framesKnown = (): unknown => tab.prompt || cdp.send('Runtime.getIsolateId').catch(ignore);
  await within(DEADLINES.pageResponse, shown.promise.then(framesKnown), ignore);
}
