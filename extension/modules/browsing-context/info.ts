import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';

/** The spec's "get the navigable info". */
export function contextInfo(frame: Frame, maxDepth: number, withParent = true): BrowsingContext.Info {
  const { tab, parent } = frame;
  return {
    context: frame.id,
    ...(withParent && { parent: parent?.id ?? null }),
    url: frame.url,
    userContext: tab.userContext,
    originalOpener: (!parent && tab.opener) || null,
    clientWindow: String(tab.windowId),
    children:
      maxDepth > 0 ? [...frame.children].map((child) => contextInfo(child, maxDepth - 1, false)) : null,
  };
}
