/** Chrome's `/json` documents, by which a client that was given an `http:` address finds the socket. */
import type { Browser } from '../browser/browser.ts';

/** Gives the `ws:` address of a path, token included. */
type AddressOf = (path: string) => string;

const DOCUMENT = /^(?:\/cdp(\/all)?)?\/json(?:\/(version|list))?\/?$/;

/**
 * `undefined` for a path that is none of them. Under `--launch` there is no browser to describe, as each client gets
 * its own.
 */
export function readDiscovery(
  path: string,
  addressOf: AddressOf,
  browser: Browser | undefined,
): Promise<object> | undefined {
  const [matched, all = '', name = 'list'] = DOCUMENT.exec(path) ?? [];
  if (!matched) return undefined;
  return name === 'list'
    ? list(addressOf, browser, !!all)
    : Promise.resolve(version(addressOf(`/cdp${all}`), browser));
}

function version(webSocketDebuggerUrl: string, browser: Browser | undefined): object {
  const description = browser?.description;
  return {
    Browser: description ? `Chrome/${description.browserVersion}` : 'Chrome',
    'Protocol-Version': '1.3',
    'User-Agent': description?.userAgent ?? '',
    webSocketDebuggerUrl,
  };
}

async function list(addressOf: AddressOf, browser: Browser | undefined, all: boolean): Promise<object> {
  const pages = (await browser?.peer.call('cdp.list', { all })) ?? [];
  return pages.map((page) => ({
    ...page,
    type: 'page',
    description: '',
    webSocketDebuggerUrl: addressOf(`/cdp/page/${page.id}`),
  }));
}
