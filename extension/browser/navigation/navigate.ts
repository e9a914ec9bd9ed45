/**
 * Starting a navigation. Chrome counts one that an extension starts as that of a page of the extension, so for a URL
 * that inherits from whoever started it, `Page.navigate` would lend the page our origin and our process.
 */

import { BidiError, messageOf } from '../../../shared/errors.ts';
import { ignoreGone, TargetGoneError, unlessDocumentGone, unlessGone } from '../../cdp/errors.ts';
import type { CdpSender } from '../../cdp/session.ts';
import { goTo } from '../../page/document.ts';
import type { Browser } from '../browser.ts';
import type { Frame } from '../frames/frame.ts';
import { realmOf } from '../frames/frame-realms.ts';
import { callInPage } from '../frames/page-call.ts';
import { MAIN_WORLD, UTILITY_WORLD } from '../frames/realm.ts';
import { ignoreNoDialog } from '../prompts/prompt.ts';
import { callChrome, loadedInChrome } from '../tabs/chrome-tabs.ts';
import { CLEAN_PAGE, ERROR_PAGE } from './detours.ts';
import { isAboutBlank, Navigation, newLoaderId } from './navigation.ts';
import { reload } from './reload.ts';
import { StartedNavigations } from './started-navigations.ts';

const HTTPS_FIRST =
  'Chrome may be asking before it opens an http: site: see "Always use secure connections" at chrome://settings/security';

/**
 * Chrome rejects a navigation that repeats a pending one, here that of another command.
 * Seen in Chrome 156; no test, as it takes two commands within the same few milliseconds.
 */
function unlessRepeated(error: unknown): undefined {
  if (messageOf(error) !== 'Navigation rejected.') throw error;
}

/** Takes a tab that cannot be attached to a page that can, so that the navigation itself is seen from its start. */
async function leaveBlockedPage({ tab, navigations }: Frame, signal: AbortSignal): Promise<void> {
  const { attachment, tabId } = tab;
  try {
    await attachment.require(signal, { useLink: tab.browser.link.root !== undefined });
  } catch (error) {
    signal.throwIfAborted();
    if (tabId === undefined || !attachment.block || attachment.block.ends === 'never') throw error;
    await navigations.quietly(async () => {
      await loadedInChrome(tabId, signal, () =>
        callChrome(signal, () => chrome.tabs.update(tabId, { url: ERROR_PAGE })).catch(unlessRepeated),
      );
      await tab.top.ready(signal);
    });
  }
}

/** Unlike other commands, a navigation may go to a tab that has crashed, or shows a dialog or a `chrome://` page. */
async function prepare(frame: Frame, signal: AbortSignal): Promise<CdpSender> {
  const { tab } = frame;
  if (!frame.parent) await leaveBlockedPage(frame, signal);
  const page = await tab.attachment.require(signal);
  if (!frame.target?.crashed && !tab.prompt && !tab.top.navigations.pending && !frame.navigations.pending)
    await frame.ready(signal);
  frame.navigations.leaveInitial();
  return (frame.target?.crashed ? page : frame.requireTarget()).cdp.until(signal);
}

/** `url` is where it leads, if that is not what Chrome is `given`. */
async function navigateWith(cdp: CdpSender, frame: Frame, url: string, given = url): Promise<Navigation> {
  using started = new StartedNavigations(frame);
  // A frame that changes process takes its target with it, and the answer is lost.
  const answer = await cdp
    .send('Page.navigate', { url: given, frameId: frame.cdpId })
    .catch((error: unknown) => {
      if (!started.find()) throw error;
      return unlessGone(error);
    });
  const { loaderId, errorText, isDownload } = answer ?? {};
  const navigation =
    started.find((other) => other.loaderId === loaderId) ??
    started.find((other) => other.url === url) ??
    started.find();
  if (!navigation) {
    if (errorText) throw new BidiError('unknown error', `${errorText} at ${url}`);
    // A javascript: URL runs without a navigation.
    if (!url.startsWith('javascript:')) return await started.first();
    const done = new Navigation(newLoaderId(), url);
    done.end();
    return done;
  }
  if (errorText && !isDownload) {
    const asked = errorText === 'net::ERR_BLOCKED_BY_CLIENT' && url.startsWith('http:');
    navigation.errorText = asked ? `${errorText} (${HTTPS_FIRST})` : errorText;
    // Any other error gets an error page, whose commit is the failure.
    if (errorText === 'net::ERR_ABORTED') {
      // If a newer navigation or the tab's closing is the cause, Chrome says so next.
      await cdp.send('Target.getTargetInfo', {}).catch(ignoreGone);
      frame.navigations.stopped(navigation);
    }
  }
  return navigation;
}

/** Has the page navigate itself. */
async function navigateFromPage(
  frame: Frame,
  url: string,
  withinDocument: boolean,
  signal: AbortSignal,
): Promise<Navigation> {
  const { tab, navigations } = frame;
  // Either would keep the script from running, and a navigation would end it anyway.
  await tab.prompt?.answer(false, undefined).catch(ignoreNoDialog);
  if (navigations.pending && !frame.parent)
    await frame.requireTarget().cdp.until(signal).sendWhenActive('Page.stopLoading');
  const realm = await realmOf(frame, UTILITY_WORLD);
  signal.throwIfAborted();
  using started = new StartedNavigations(frame);
  if (withinDocument) navigations.startedSameDocument(newLoaderId(), url);
  // The navigation may destroy the realm before the call has returned.
  await callInPage(realm, goTo, url).catch(unlessDocumentGone);
  const navigation = await started.first();
  // It is over by now, even if the page has canceled it.
  if (withinDocument) navigation.end();
  return navigation;
}

/** Reaches a `data:` URL by a redirect, and `about:blank` by way of a page that has nothing to pass on. */
async function navigateByRedirect(
  browser: Browser,
  cdp: CdpSender,
  frame: Frame,
  url: string,
): Promise<Navigation> {
  using redirector = await browser.requestRules.redirectTo(isAboutBlank(url) ? CLEAN_PAGE : url);
  using _alias = frame.navigations.alias(redirector.url, url);
  const navigation = await navigateWith(cdp, frame, url, redirector.url);
  if (navigation.errorText === 'net::ERR_UNSAFE_PORT')
    navigation.errorText = `Tabwire's "Site access" must be "On all sites" at chrome://extensions`;
  return navigation;
}

/** Readies Chrome for a plain `Page.navigate` to `url`. Resolves with `false` if only `navigate` is safe for it. */
export async function preparePageNavigate(browser: Browser, frame: Frame, url: string): Promise<boolean> {
  const kind = browser.policy.kindOf(url);
  const { protocol = '', href = '' } = URL.parse(url) ?? {};
  if (kind === 'file') await browser.localFiles.watch(frame.tab);
  if (frame.tab.attachment.target?.cdp.carrier.kind === 'link') return true;
  if (protocol === 'http:' || protocol === 'https:') await browser.requestRules.markAsTyped();
  if (kind === 'extension') return !!frame.parent;
  return !(
    protocol === 'about:' ||
    protocol === 'data:' ||
    /^blob:(?!https?:)/.test(href) ||
    kind === 'browser' ||
    kind === 'fatal'
  );
}

async function attempt(
  browser: Browser,
  frame: Frame,
  url: string,
  signal: AbortSignal,
): Promise<Navigation> {
  const { tab, navigations } = frame;
  const { link, policy } = browser;
  const cdp = await prepare(frame, signal);
  // Chrome ignores a navigation that repeats a pending one.
  // Seen in Chrome 156; test: e2e/navigation.test.ts, "gives way to a newer one to the same URL".
  if (!frame.parent && navigations.pending?.url === url) await cdp.sendWhenActive('Page.stopLoading');
  if (await preparePageNavigate(browser, frame, url)) return navigateWith(cdp, frame, url);

  if (policy.kindOf(url) !== 'web') {
    if (frame.parent)
      throw new BidiError('unsupported operation', "A frame cannot show one of Chrome's own pages");
    const page = await tab.attachment.moveToLink(signal, 'Navigating to a page of Chrome or of an extension');
    await frame.ready(signal);
    return navigateWith(page.cdp.until(signal), frame, url);
  }
  const alive = !frame.target?.crashed;
  // Page.navigate to a fragment of about:blank crashes the whole browser.
  // Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "a fragment of".
  const withinDocument = alive && url.includes('#') && url.split('#')[0] === frame.url.split('#')[0];
  // A page may not take its tab to a data: URL, even to a fragment of its own.
  // Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "a fragment of".
  if (withinDocument && !frame.parent && url.startsWith('data:')) return navigateWith(cdp, frame, url);
  // Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "a srcdoc frame with a fragment".
  if (withinDocument && url.startsWith('about:srcdoc'))
    throw new BidiError(
      'unsupported operation',
      'Chrome keeps extensions out of a tab while it has a frame at about:srcdoc with a fragment',
    );
  if (withinDocument || url.startsWith('blob:')) return navigateFromPage(frame, url, withinDocument, signal);
  if (url.startsWith('about:') && !isAboutBlank(url))
    throw new BidiError('unknown error', `net::ERR_INVALID_URL at ${url}`);
  if (link.root && !frame.parent) {
    const overLink = await link.attach(tab.targetId, 'A navigation');
    return navigateWith(overLink.until(signal), frame, url).finally(
      () => void overLink.detach().catch(ignoreGone),
    );
  }
  // A navigation to the same URL adds no entry to the history.
  const isOpaque = /^(null|:\/\/|)$/.test(frame.realms.get(MAIN_WORLD)?.origin ?? 'unknown');
  if (!frame.parent && url === frame.url && isOpaque && !navigations.pending)
    return reload(browser, frame, false, signal);
  return navigateByRedirect(browser, cdp, frame, url);
}

/** Resolves with the navigation that it caused, whose milestones the caller awaits. */
export async function navigate(
  browser: Browser,
  frame: Frame,
  url: string,
  signal: AbortSignal,
): Promise<Navigation> {
  await browser.policy.checkDestination(url);
  using started = new StartedNavigations(frame);
  try {
    return await attempt(browser, frame, url, signal);
  } catch (error) {
    // Only a refused command tells that an error page is a warning, which is closed to us. Now we know.
    const lockedOut = error instanceof TargetGoneError && !frame.parent && frame.tab.attachment.block;
    if (!lockedOut || started.find()) throw error;
    return await attempt(browser, frame, url, signal);
  }
}
