import { sleep } from '../../shared/async.ts';
import { Emitter } from '../../shared/emitter.ts';
import { messageOf } from '../../shared/errors.ts';
import { harmless, log } from '../log.ts';
import { TargetGoneError, toCdpError } from './errors.ts';
import { DetachWatch } from './force-detach.ts';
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

/** Chrome says this of a warning page, and of a frame at `about:srcdoc#x`. */
const isLockedOut = (error: unknown): boolean =>
  /^Cannot (attach to this target|access contents of|access a chrome:)/.test(messageOf(error));
const LOCKED_OUT = 'The tab shows what Chrome keeps from extensions, such as a certificate warning';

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
   * Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "another extension's frame, added".
   */
  async send(
    method: string,
    params: object | undefined,
    sessionId: string | undefined,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const session = sessionId ? { ...this.#debuggee, sessionId } : this.#debuggee;
    for (let tries = 0; tries < REFUSAL_TRIES && this.sessions.size; tries++) {
      if (this.#pause) await this.#pause;
      signal?.throwIfAborted();
      try {
        return await chrome.debugger.sendCommand(session, method, params as Record<string, unknown>);
      } catch (error) {
        if (isLockedOut(error)) return this.#giveUp(LOCKED_OUT);
        if (!isForeignFrameRefusal(messageOf(error))) rethrow(error, method);
      }
      this.#pause ??= sleep(REFUSAL_PAUSE_MS).then(() => {
        this.#pause = undefined;
      });
    }
    return this.#giveUp(FOREIGN_FRAME);
  }

  async detach(): Promise<void> {
    if (!('tabId' in this.#debuggee)) return void (await this.#tryDetach());
    const watch = new DetachWatch(this.#debuggee.tabId);
    const refusal = await this.#tryDetach();
    if (refusal === 'foreign frame') return void this.#detachPastFrame(watch).finally(() => watch.stop());
    if (refusal) await watch.forceByNavigation();
    watch.stop();
  }

  /** Resolves with the reason if Chrome refuses. */
  async #tryDetach(): Promise<'foreign frame' | 'locked out' | undefined> {
    try {
      await chrome.debugger.detach(this.#debuggee);
    } catch (error) {
      if (isForeignFrameRefusal(messageOf(error))) return 'foreign frame';
      if (isLockedOut(error)) return 'locked out';
      log.debug('Chrome had detached already', error);
    }
    return undefined;
  }

  /**
   * Chrome refuses a detach while another extension's frame is there, so the attempts go on behind the caller's back.
   * It does not detach by itself for a frame that it has blocked, and that may stay for good.
   * Seen in Chrome 156; test: e2e/messy-tabs.test.ts, "a frame of an extension that is not installed".
   */
  async #detachPastFrame(watch: DetachWatch): Promise<void> {
    if (await watch.after(DETACH_RETRY_MS)) return;
    if (!(await this.#tryDetach())) return;
    if ((await watch.forceByFrame()) || !(await this.#tryDetach())) return;
    if (await watch.forceByNavigation()) return;
    while ((await this.#tryDetach()) && !(await watch.after(DETACH_RETRY_MS)));
  }

  async #giveUp(reason: string): Promise<never> {
    await this.sessions.get(undefined)?.detach(reason);
    throw new TargetGoneError(reason);
  }
}

/**
 * Chrome refuses to detach from a shared worker that has stopped, and then pauses that worker's next start for us.
 * Seen in Chrome 156; no test, as a test cannot stop the worker between our last look and the detach.
 */
async function releaseRestarted(debuggee: chrome.debugger.Debuggee): Promise<void> {
  await chrome.debugger
    .sendCommand(debuggee, 'Runtime.runIfWaitingForDebugger')
    .catch(harmless('The worker may not be waiting'));
  await chrome.debugger.detach(debuggee);
}

/** CDP sessions through `chrome.debugger`. */
export class Debugger extends Emitter<{
  /** Cancel was pressed on Chrome's debugging bar. */ canceled: undefined;
}> {
  readonly #carriers = new Map<number | string | undefined, Carrier>();
  /**
   * Attachments can outlive the worker that made them, and would block new ones.
   * Seen in Chrome 156; test: e2e/faults.test.ts, "when the service worker is killed".
   */
  readonly #leftoversGone = this.#detachLeftovers();

  constructor() {
    super();
    chrome.debugger.onEvent.addListener((source, method, params) => {
      const carrier = this.#carriers.get(keyOf(source));
      if (carrier) carrier.sessions.get(source.sessionId)?.receive(method, params);
      else if (method === 'Inspector.targetReloadedAfterCrash')
        releaseRestarted(source).catch(harmless('The worker may have stopped again'));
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
    const notOurs = harmless('Another debugger has the target');
    await Promise.all(attached.map(({ id }) => chrome.debugger.detach({ targetId: id }).catch(notOurs)));
  }
}
