import type { Protocol } from 'devtools-protocol';
import { navigate, preparePageNavigate } from '../../../../browser/navigation/navigate.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import { CdpError } from '../../../../cdp/errors.ts';
import type { Session } from '../../../../session/session.ts';
import type { CdpEvent } from '../../shared-target.ts';
import { optional, type Params, required } from '../params.ts';

/**
 * Takes a `Page.navigate` through the model where Chrome's own would be unsafe or aborted, or has no session to go by.
 * Resolves with `undefined` where it can be sent as it is. `ownFrame` is the context id of the session's own frame.
 */
export async function navigateInModel(
  session: Session,
  tab: Tab,
  ownFrame: string,
  params: Params,
): Promise<Protocol.Page.NavigateResponse | undefined> {
  const { browser } = session;
  const url = new URL(required(params, 'url', 'string')).href;
  const frame = browser.frames.get(optional(params, 'frameId', 'string') || ownFrame);
  if (frame?.tab !== tab) throw new CdpError('No frame with given id found');
  if (tab.attachment.target && (await preparePageNavigate(browser, frame, url))) return undefined;
  const before = frame.loaderId;
  const navigation = await navigate(browser, frame, url, session.signalFor(tab));
  const errorText = await navigation.reached('committed').then(
    () => undefined,
    () => navigation.errorText ?? 'net::ERR_ABORTED',
  );
  if (errorText) return { frameId: frame.id, loaderId: navigation.loaderId, errorText };
  // A navigation within the document has no loader.
  return { frameId: frame.id, loaderId: frame.loaderId === before ? undefined : frame.loaderId };
}

/**
 * The lifecycle events of a page that a `Page.frameNavigated` brings back from the back-forward cache. Chrome sends
 * none, and Playwright, which turns that cache off in a browser of its own, would wait for them for ever.
 * Seen in Chrome 156; test: e2e/cdp/playwright.test.ts, "keeps its page through data: URLs".
 */
export function stagesOfRestored({ params }: CdpEvent): CdpEvent[] {
  const { type, frame } = params as Protocol.Page.FrameNavigatedEvent;
  return (type === 'BackForwardCacheRestore' ? ['DOMContentLoaded', 'load'] : []).map((name) => ({
    method: 'Page.lifecycleEvent',
    params: { frameId: frame.id, loaderId: frame.loaderId, name, timestamp: 0 },
  }));
}
