import { ignore, sleep } from '../../shared/async.ts';
import { Emitter } from '../../shared/emitter.ts';
import { messageOf } from '../../shared/errors.ts';
import { TargetGoneError, toCdpError } from './errors.ts';
import { type Carrier, CdpSession } from './session.ts';

export type Debuggee = { tabId: number } | { targetId: string };

const keyOf = ({ tabId, targetId }: chrome.debugger.Debuggee): number | string | undefined =>
  tabId ?? targetId;

/** A CDP error arrives as JSON inside the message. */
function rethrow(error: unknown, method: string): never {
  const text = messageOf(error);
  if (!text.startsWith('{')) throw toCdpError(text, method);
  const { message, data } = JSON.parse(text) as { message: string; data?: string };
  throw toCdpError(data ? `${message}: ${data}` : message, method);
}

export const FOREIGN_FRAME =
  'The page has a frame of another extension, and Chrome keeps Tabwire out while it is there';

export const isForeignFrameRefusal = (message: string): boolean =>
  message === FOREIGN_FRAME || message.includes('chrome-extension:// URL');

const REFUSAL_PAUSE_MS = 50;
const REFUSAL_TRIES = 20;
const DETACH_RETRY_MS = 250;

/** One attachment. */
class DebuggerCarrier implements Carrier {
  readonly kind = 'debugger';
  readonly sessions: Carrier['sessions'] = new Map();
  readonly #debuggee: Debuggee;
  /** While it lasts, commands line up behind it, and so keep their order. */
  #pause: Promise<void> | undefined;

  constructor(debuggee: Debuggee) {
    this.#debuggee = debuggee;
  }

  /**
   * While another extension's frame is in a page that we are still attached to, Chrome refuses commands.
   * The frame may yet be taken out, and a refused command never reached the page, so it is tried again.
   */
  async send(method: string, params: object | undefined, sessionId: string | undefined): Promise<unknown> {
    const session = sessionId ? { ...this.#debuggee, sessionId } : this.#debuggee;
    for (let tries = 0; tries < REFUSAL_TRIES && this.sessions.size; tries++) {
      if (this.#pause) await this.#pause;
      try {
        return await chrome.debugger.sendCommand(session, method, params as Record<string, unknown>);
      } catch (error) {
        if (!isForeignFrameRefusal(messageOf(error))) rethrow(error, method);
      }
      this.#pause ??= sleep(REFUSAL_PAUSE_MS).then(() => {
        this.#pause = undefined;
      });
    }
    await this.sessions.get(undefined)?.detach(FOREIGN_FRAME);
    throw new TargetGoneError(FOREIGN_FRAME);
  }

  /** Chrome refuses this too while the frame is there. The attempts then go on behind the caller's back. */
  async detach(): Promise<void> {
    try {
      await chrome.debugger.detach(this.#debuggee);
    } catch (error) {
      if (isForeignFrameRefusal(messageOf(error))) setTimeout(() => this.detach(), DETACH_RETRY_MS);
    }
  }
}

/** Chrome refuses to detach from a shared worker that has stopped, and then pauses that worker's next start for us. */
async function releaseRestarted(debuggee: chrome.debugger.Debuggee): Promise<void> {
  await chrome.debugger.sendCommand(debuggee, 'Runtime.runIfWaitingForDebugger').catch(ignore);
  await chrome.debugger.detach(debuggee);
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
      const carrier = this.#carriers.get(keyOf(source));
      if (carrier) carrier.sessions.get(source.sessionId)?.receive(method, params);
      else if (method === 'Inspector.targetReloadedAfterCrash') releaseRestarted(source).catch(ignore);
    });
    chrome.debugger.onDetach.addListener((source, reason) => {
      const canceled = reason === 'canceled_by_user';
      // First, so that nobody answers the loss with a new attachment.
      if (canceled) this.emit('canceled', undefined);
      const root = this.#carriers.get(keyOf(source))?.sessions.get(undefined);
      const why =
        "The tab has closed, or shows what Chrome keeps from extensions, such as another extension's frame";
      root?.close(new TargetGoneError(canceled ? 'The user canceled debugging' : why));
    });
  }

  async attach(debuggee: Debuggee): Promise<CdpSession> {
    await this.#leftoversGone;
    await chrome.debugger.attach(debuggee, '1.3');
    const carrier = new DebuggerCarrier(debuggee);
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
