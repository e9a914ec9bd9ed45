import { deferred, unlessAborted, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { promptHandlerFor } from '../browsing-context/prompts.ts';
import { untilDrawn } from './first-paint.ts';

/**
 * The work of one input command, in a page that may open a prompt at any step and then answers nothing. The client
 * may be waiting for this command before it answers the prompt. So if there is nothing left to do but let go, the
 * command succeeds and the rest follows the prompt; otherwise it waits a short while, and fails.
 */
export class InputCommand {
  /** How many of its steps that do more than wait or let go have not reached the page yet. */
  unsent: number;
  readonly #sessions: Sessions;
  readonly #session: Session;
  readonly #tab: Tab;
  readonly #abort = new AbortController();

  constructor(sessions: Sessions, session: Session, tab: Tab, unsent: number) {
    this.#sessions = sessions;
    this.#session = session;
    this.#tab = tab;
    this.unsent = unsent;
  }

  /** Aborted once the command has been given up. */
  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** Settles when the command is to be answered, which may be before `work` has ended. */
  answer(work: Promise<void>): Promise<void> {
    const tab = this.#tab;
    const answer = deferred();
    const listeners = new DisposableStack();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (error: unknown): void => {
      this.#abort.abort(error);
      answer.reject(error);
    };
    const onPrompt = (): void => {
      const type = tab.prompt?.type;
      if (!type || timer) return;
      if (promptHandlerFor(this.#sessions, tab, type === 'beforeunload' ? 'beforeUnload' : type) !== 'ignore')
        return;
      if (!this.unsent) {
        answer.resolve();
        return;
      }
      const message = `The page is showing a dialog (${type}), so the rest of the input was not sent. Answer it with browsingContext.handleUserPrompt.`;
      timer = setTimeout(() => {
        timer = undefined;
        if (tab.prompt) giveUp(new BidiError('unknown error', message));
      }, DEADLINES.inputPrompt);
    };
    const stopTimer = (): void => {
      clearTimeout(timer);
      timer = undefined;
    };
    const { signal } = this.#session;
    const onEnd = (): void => giveUp(signal.reason);
    signal.addEventListener('abort', onEnd);
    listeners.defer(() => signal.removeEventListener('abort', onEnd));
    listeners.defer(tab.browser.on('promptOpened', onPrompt));
    listeners.defer(tab.browser.on('promptClosed', ({ prompt }) => prompt.frame.tab === tab && stopTimer()));
    listeners.defer(stopTimer);
    onPrompt();
    work.then(answer.resolve, answer.reject).finally(() => listeners.dispose());
    return answer.promise;
  }

  /**
   * Runs one step once no prompt is open, because Chrome drops the input that it gets meanwhile.
   * Seen in Chrome 156; test: e2e/input/lifecycle.test.ts, "opens a prompt lets the rest go on".
   */
  async step<T>(run: () => Promise<T>): Promise<T> {
    const tab = this.#tab;
    while (tab.prompt) await this.#promptGone();
    this.signal.throwIfAborted();
    const result = unlessAborted(this.signal, run()).then((value) => ({ value }));
    for (;;) {
      const done = await within(DEADLINES.inputEvent, result, () => {
        if (tab.prompt || tab.top.navigations.pending) return undefined;
        const message = `The page has not responded to input for ${inSeconds(DEADLINES.inputEvent)}: it is stuck in a script`;
        throw new BidiError('unknown error', message);
      });
      if (done) return done.value;
    }
  }

  /** Returns a promise only if the page may not take input yet. */
  untilDrawn(): Promise<void> | undefined {
    const page = this.#tab.attachment.target;
    const drawn = page && !this.#session.settings.launched ? untilDrawn(page) : undefined;
    return drawn && unlessAborted(this.signal, drawn);
  }

  async #promptGone(): Promise<void> {
    const change = deferred();
    using listeners = new DisposableStack();
    listeners.defer(this.#tab.browser.on('promptClosed', () => change.resolve()));
    listeners.defer(this.#tab.top.requireTarget().cdp.on('closed', () => change.resolve()));
    await unlessAborted(this.signal, change.promise);
  }
}
