import { ignoreGone } from '../../cdp/errors.ts';
import { reloadDocument } from '../../page/document.ts';
import type { Browser } from '../browser.ts';
import type { Frame } from '../frames/frame.ts';
import { realmOf } from '../frames/frame-realms.ts';
import { callInPage } from '../frames/page-call.ts';
import { UTILITY_WORLD } from '../frames/realm.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Navigation } from './navigation.ts';
import { StartedNavigations } from './started-navigations.ts';

const cacheBypasses = new WeakMap<Tab, number>();

/** Whether a reload of one of the tab's frames needs the HTTP cache to be off. */
export const isReloadingWithoutCache = (tab: Tab): boolean => !!cacheBypasses.get(tab);

/** Resolves with the navigation that it caused, whose milestones the caller awaits. */
export async function reload(
  browser: Browser,
  frame: Frame,
  ignoreCache: boolean,
  signal: AbortSignal,
): Promise<Navigation> {
  const { tab } = frame;
  const { cdp } = await tab.attachment.require(signal);
  if (!frame.target?.crashed && !tab.prompt) await frame.ready(signal);
  // Chrome counts a reload as started by whoever started the first load, which may have been an earlier session.
  if (!frame.parent && /^https?:/.test(frame.url)) await browser.requestRules.markAsTyped();
  using started = new StartedNavigations(frame);
  frame.navigations.leaveInitial();
  if (!frame.parent) {
    await cdp.until(signal).sendWhenActive('Page.reload', { ignoreCache });
    return await started.first();
  }
  // CDP reloads only whole tabs, so a frame reloads itself, while the tab does without its cache if need be.
  const bypassCache = (change: number): Promise<unknown> => {
    if (ignoreCache) cacheBypasses.set(tab, (cacheBypasses.get(tab) ?? 0) + change);
    return browser.reconcile([tab]).catch(ignoreGone);
  };
  const navigation = bypassCache(1).then(async () => {
    const realm = await realmOf(frame, UTILITY_WORLD);
    signal.throwIfAborted();
    // The reload may destroy the realm before the call has returned.
    callInPage(realm, reloadDocument).catch(ignoreGone);
    return started.first();
  });
  void Promise.allSettled([navigation.then((reloading) => reloading.reached('load'))]).then(() =>
    bypassCache(-1),
  );
  return await navigation;
}
