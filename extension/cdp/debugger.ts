import { ignore } from '../../shared/async.ts';
import { Emitter } from '../../shared/emitter.ts';
import { messageOf } from '../../shared/errors.ts';
import { type Carrier, CdpSession, TargetGoneError, toCdpError } from './session.ts';

export type Debuggee = { tabId: number } | { targetId: string };

const keyOf = ({ tabId, targetId }: chrome.debugger.Debuggee): number | string | undefined =>
  tabId ?? targetId;

/** A CDP error arrives as JSON inside the message. */
function rethrow(error: unknown): never {
  const text = messageOf(error);
  if (!text.startsWith('{')) throw toCdpError(text);
  const { message, data } = JSON.parse(text) as { message: string; data?: string };
  throw toCdpError(data ? `${message}: ${data}` : message);
}

/** CDP sessions through `chrome.debugger`. */
export class Debugger extends Emitter<{
  /** Cancel was pressed on Chrome's debugging bar. */ canceled: undefined;
}> {
  readonly #carriers = new Map<number | string | undefined, Carrier>();
  /** Attachments can outlive the worker that made them, and would block new ones. */
  readonly #leftoversGone = this.#detachLeftovers();

  constructor() {
    super();
    chrome.debugger.onEvent.addListener((source, method, params) => {
      this.#carriers.get(keyOf(source))?.sessions.get(source.sessionId)?.receive(method, params);
    });
    chrome.debugger.onDetach.addListener((source, reason) => {
      const canceled = reason === 'canceled_by_user';
      // First, so that nobody answers the loss with a new attachment.
      if (canceled) this.emit('canceled', undefined);
      const root = this.#carriers.get(keyOf(source))?.sessions.get(undefined);
      const why = 'The tab has closed, or shows something that Chrome keeps from extensions';
      root?.close(new TargetGoneError(canceled ? 'The user canceled debugging' : why));
    });
  }

  async attach(debuggee: Debuggee): Promise<CdpSession> {
    await this.#leftoversGone;
    await chrome.debugger.attach(debuggee, '1.3');
    const carrier: Carrier = {
      kind: 'debugger',
      sessions: new Map(),
      send: (method, params, sessionId) =>
        chrome.debugger
          .sendCommand(
            sessionId ? { ...debuggee, sessionId } : debuggee,
            method,
            params as Record<string, unknown>,
          )
          .catch(rethrow),
      detach: () => chrome.debugger.detach(debuggee),
    };
    this.#carriers.set(keyOf(debuggee), carrier);
    const root = new CdpSession(carrier);
    root.on('closed', () => this.#carriers.delete(keyOf(debuggee)));
    return root;
  }

  async #detachLeftovers(): Promise<void> {
    const attached = (await chrome.debugger.getTargets()).filter((target) => target.attached);
    // Those of other debuggers refuse.
    await Promise.all(attached.map(({ id }) => chrome.debugger.detach({ targetId: id }).catch(ignore)));
  }
}
