import { BidiError } from '../../../shared/errors.ts';
import { FOREIGN_FRAME, isForeignFrameRefusal } from '../../cdp/debugger.ts';
import type { Browser } from '../browser.ts';

/** Why Chrome keeps `chrome.debugger` out of a tab. */
export interface Block {
  error: BidiError;
  /** It may end without the tab navigating, and without any event. */
  passing: boolean;
}

const LINK_MEND = 'With "tabwire serve --link" such a tab can be used.';

/** A script in one of Tabwire's own pages would have the extension's powers and secrets, whatever the tab scope. */
export const isOwnPage = (url: string): boolean =>
  /^(view-source:|blob:|filesystem:)*chrome-extension:/.test(url) && url.includes(chrome.runtime.id);

export const OWN_PAGE = "Tabwire's own pages are closed to clients";

/** Chrome's own pages show and reach other tabs, so the link may not stand in there when the scope is restricted. */
export function linkMayEnter({ scope }: Browser, url: string): boolean {
  return !isOwnPage(url) && (!scope.restricted || /^(https?|about|data|blob):/.test(url));
}

/** `refusal` is Chrome's message, and `url` that of the tab. */
export function blockOf(refusal: string, url: string): Block {
  const block = (passing: boolean, message: string): Block => ({
    passing,
    error: new BidiError('unsupported operation', message),
  });
  if (/^No (tab|target) with given id/.test(refusal)) {
    return { passing: false, error: new BidiError('no such frame', 'The tab has closed') };
  }
  if (refusal === OWN_PAGE) return block(false, OWN_PAGE);
  if (url.startsWith('file:')) {
    return block(
      false,
      `Chrome refused a file: URL (${refusal}). Turn on "Allow access to file URLs" for Tabwire.`,
    );
  }
  if (!/^(https?|about|data|blob):/.test(url)) {
    return block(false, `Chrome keeps extensions out of ${url}. Navigate the tab elsewhere. ${LINK_MEND}`);
  }
  if (isForeignFrameRefusal(refusal)) {
    return block(
      true,
      `${FOREIGN_FRAME}. Password managers add such frames. ` +
        `Turn on "Keep other extensions' frames out" in Tabwire's popup. ${LINK_MEND}`,
    );
  }
  return block(
    true,
    `Chrome does not let extensions debug this tab (${refusal}). It may show a certificate warning, the Web Store ` +
      `or a frame with an unknown scheme, or a policy may forbid it. ${LINK_MEND}`,
  );
}
