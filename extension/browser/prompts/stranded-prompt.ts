/**
 * A dialog is stranded when the next document of its tab is ready, and waits for it in the same process. CDP then
 * refuses to answer the dialog, and detaching from the tab crashes the whole browser. Chrome dismisses a dialog when
 * a navigation starts, so one is started that it then aborts.
 * Seen in Chrome 156; test: e2e/overtaken.test.ts, "does not crash Chrome when the session ends".
 */

import { deferred, ignore, within } from '../../../shared/async.ts';
import { ignoreGone, isInactiveRefusal } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { DEAD_ENDS } from '../navigation/detours.ts';

const DISMISS_LIMIT_MS = 1000;
/** The page may answer each dismissal with another dialog. */
const MAX_DIALOGS = 10;

export async function dismissStranded(cdp: CdpSession): Promise<void> {
  const closed = deferred();
  const stop = cdp.on('Page.javascriptDialogClosed', () => closed.resolve());
  cdp.send('Page.navigate', { url: DEAD_ENDS[cdp.carrier.kind] }).catch(ignoreGone);
  await within(DISMISS_LIMIT_MS, closed.promise, ignore);
  stop();
}

/** Makes it safe to detach from a page. A dialog that is not stranded is left to the user. */
export async function clearStranded(cdp: CdpSession, hasDialog: () => boolean): Promise<void> {
  const isCommitting = (): Promise<boolean> =>
    cdp.send('Page.getNavigationHistory').then(() => false, isInactiveRefusal);
  for (let tries = 0; tries < MAX_DIALOGS && (await isCommitting()) && hasDialog(); tries++)
    await dismissStranded(cdp);
}
