import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import type { Tab } from '../../browser/tabs/tab.ts';

/** A tab outside the scope does not exist, even as an id. */
function openerOf({ opener, browser }: Tab): string | undefined {
  return browser.policy.showsAllTabs || browser.frames.has(opener ?? '') ? opener : undefined;
}

/** The spec's "get the navigable info". */
export function contextInfo(frame: Frame, maxDepth: number, withParent = true): BrowsingContext.Info {
  const { tab, parent } = frame;
  return {
    context: frame.id,
    ...(withParent && { parent: parent?.id ?? null }),
    url: frame.url,
    userContext: tab.userContext,
    originalOpener: (!parent && openerOf(tab)) || null,
    clientWindow: String(tab.windowId),
    children:
      maxDepth > 0 ? [...frame.children].map((child) => contextInfo(child, maxDepth - 1, false)) : null,
  };
}
