import { ignoreGone } from '../../cdp/errors.ts';
import { Refusal } from '../../policy/policy.ts';
import type { Target } from './target.ts';

/** Asks the policy about the documents that a page or the user brings into a target, and lets go of the tab if need be. */
export function guardDocuments({ cdp, tab }: Target): void {
  const { attachment, browser } = tab;
  const { policy } = browser;
  const check = async (url: string): Promise<void> => {
    try {
      await policy.checkDocument(url);
    } catch (error) {
      if (!(error instanceof Refusal)) ignoreGone(error);
      else if (!cdp.closed) attachment.refuse(error);
    }
  };
  cdp.on('Page.frameStartedNavigating', ({ url }) => {
    // By its commit, the sessions' preload scripts would have run in the page.
    if (policy.kindOf(url) === 'own') void check(url);
  });
  cdp.on('Page.frameNavigated', ({ frame: { url, parentId, unreachableUrl } }) => {
    if (unreachableUrl) return;
    if (cdp.carrier.kind === 'link' && !parentId && !policy.allowsLinkIn(url)) cdp.detach().catch(ignoreGone);
    else void check(url);
  });
}
