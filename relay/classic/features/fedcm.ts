/**
 * The FedCM dialogs of the session's windows. Chrome keeps this domain from extensions, so it takes the link.
 * Seen in Chrome 156; test: e2e/classic/selenium.test.ts, "FedCM says that it needs the link".
 */
import type { Protocol } from 'devtools-protocol';
import type { Session } from '../../sessions/session.ts';
import { asCdpEvent, cdpEventName, sendCdp, type TabFeature } from '../cdp.ts';
import { ClassicError } from '../errors.ts';

export type Dialog = Protocol.FedCm.DialogShownEvent;

export class FedCm implements TabFeature {
  readonly events = ['FedCm.dialogShown', 'FedCm.dialogClosed'].map(cdpEventName);
  readonly #session: Session;
  readonly #dialogs = new Map<string, Dialog>();
  #delayEnabled = true;

  constructor(session: Session) {
    this.#session = session;
    session.on('event', (event) => {
      const cdp = asCdpEvent(event);
      if (cdp?.event === 'FedCm.dialogShown') this.#dialogs.set(cdp.session, cdp.params as Dialog);
      if (cdp?.event === 'FedCm.dialogClosed') this.forget(cdp.session, cdp.params as Dialog);
      if (
        event.method === 'browsingContext.contextDestroyed' ||
        event.method === 'browsingContext.navigationCommitted'
      )
        this.#dialogs.delete(event.params.context);
    });
  }

  /** Chrome reports only the dialogs that open later. Connecting the link would ask the user, so that waits for a command. */
  async start(tab: string): Promise<void> {
    if (this.#session.launched ? this.#session.browser.link.available : this.#session.browser.link.session)
      await this.enable(tab);
  }

  async enable(tab: string, delayEnabled = this.#delayEnabled): Promise<void> {
    await sendCdp(this.#session, tab, 'FedCm.enable', { disableRejectionDelay: !delayEnabled });
    this.#delayEnabled = delayEnabled;
  }

  async dialog(tab: string): Promise<Dialog> {
    if (!this.#dialogs.has(tab)) await this.enable(tab);
    const dialog = this.#dialogs.get(tab);
    if (dialog) return dialog;
    throw new ClassicError('no such alert', 'The current window shows no FedCM dialog');
  }

  /** The next dialog may have opened already. */
  forget(tab: string, { dialogId }: Pick<Dialog, 'dialogId'>): void {
    if (this.#dialogs.get(tab)?.dialogId === dialogId) this.#dialogs.delete(tab);
  }
}
