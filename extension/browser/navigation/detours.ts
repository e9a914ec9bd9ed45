/** URLs that Tabwire takes a tab through for reasons of its own. They are no news to any client. */

import { ABORTED_PAGE } from '../../cdp/force-detach.ts';

/**
 * Chrome refuses this port without touching the network, and shows an error page that we may attach to.
 * Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "a New Tab page names the cause".
 */
export const ERROR_PAGE = 'http://127.0.0.1:1/';
/** An opaque origin with no policy, from which `about:blank` inherits nothing. */
export const CLEAN_PAGE = 'data:text/html,<base%20href=about:blank>';
/** Navigations to these start, and are aborted. */
export const DEAD_ENDS = { debugger: 'data:,tabwire-dismiss', link: ABORTED_PAGE };

const REDIRECTOR = `${ERROR_PAGE}tabwire/`;

/** The start of the URLs that one rule redirects. */
export const newRedirector = (): string => REDIRECTOR + crypto.randomUUID();

export const isRedirector = (url: string): boolean => url.startsWith(REDIRECTOR);
export const isDeadEnd = (url: string): boolean => url === DEAD_ENDS.debugger || url === DEAD_ENDS.link;
export const isDetour = (url: string): boolean => isRedirector(url) || isDeadEnd(url) || url === CLEAN_PAGE;
