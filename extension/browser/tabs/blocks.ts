import { BidiError, messageOf } from '../../../shared/errors.ts';
import { FOREIGN_FRAME, isForeignFrameRefusal } from '../../cdp/debugger.ts';
import { Refusal } from '../../policy/policy.ts';
import type { UrlKind } from '../../policy/urls.ts';

/** Why a tab cannot be attached. */
export interface Block {
  error: BidiError;
  /**
   * `unannounced`: it may end without any event, as when another extension's frame goes.
   * `navigation`: it ends when the tab shows something else. `never`: no page of the tab will do.
   */
  ends: 'unannounced' | 'navigation' | 'never';
}

const LINK_MEND = 'With "tabwire serve --link" such a tab can be used.';

/** `failure` is what attaching threw. `url` is the tab's, and `kind` its kind. */
export function blockOf(failure: unknown, url: string, kind: UrlKind): Block {
  const refusal = messageOf(failure);
  const block = (ends: Block['ends'], message: string): Block => ({
    ends,
    error: new BidiError('unsupported operation', message),
  });
  if (failure instanceof Refusal) return { ends: 'navigation', error: failure };
  if (/^No (tab|target) with given id/.test(refusal))
    return { ends: 'never', error: new BidiError('no such frame', 'The tab has closed') };
  // https://developer.chrome.com/blog/debugger-enterprise-policy-restrictions
  if (refusal.endsWith('restricted by policy.'))
    return block(
      'never',
      `A policy of this browser keeps extensions from debugging (${refusal}). See chrome://policy.`,
    );
  if (kind === 'file')
    return block(
      'navigation',
      `Chrome refused a file: URL (${refusal}). Turn on "Allow access to file URLs" for Tabwire.`,
    );
  if (kind !== 'web' || url.startsWith('view-source:'))
    return block(
      'navigation',
      `Chrome keeps extensions out of ${url}. Navigate the tab elsewhere. ${LINK_MEND}`,
    );
  if (isForeignFrameRefusal(refusal)) {
    return block(
      'unannounced',
      `${FOREIGN_FRAME}. Password managers add such frames. ` +
        `Turn on "Keep other extensions' frames out" in Tabwire's popup. ${LINK_MEND}`,
    );
  }
  return block(
    'unannounced',
    `Chrome does not let extensions debug this tab (${refusal}). It may show a certificate warning, the Web Store ` +
      `or a frame with an unknown scheme. Navigate the tab elsewhere. ${LINK_MEND}`,
  );
}
