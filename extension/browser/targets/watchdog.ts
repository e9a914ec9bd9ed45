import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Frame } from '../frames/frame.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Target } from './target.ts';

/** A page that answered this recently is not asked again, so a burst of commands pays nothing. */
const FRESH_MS = 20;

/**
 * Keeps commands from hanging in a page that is blocked. It asks before the command is sent: afterwards a
 * blocked page could not be told from a client's own slow script, which has no time limit.
 */
export class Watchdog {
  readonly #tab: Tab;
  readonly #probes = new WeakMap<Target, Promise<void> | 'answered'>();

  constructor(tab: Tab) {
    this.#tab = tab;
  }

  async check(frame: Frame): Promise<void> {
    const probe = this.#probe(frame.requireTarget());
    if (!probe) return;
    // Chrome keeps commands back while a navigation is pending, and that may take as long as the server does.
    const expire = (): boolean => {
      if (this.#tab.prompt || !(frame.navigations.pending || this.#tab.top.navigations.pending))
        throw this.#blocked();
      return false;
    };
    while ((await within(DEADLINES.pageResponse, probe, expire)) === false);
    frame.requireTarget();
  }

  #probe(target: Target): Promise<void> | undefined {
    const state = this.#probes.get(target);
    if (state instanceof Promise) return state;
    if (state && !this.#tab.prompt && target.cdp.idleTime < FRESH_MS) return undefined;
    // A page answers in order, so by then it has its settings. A navigation would overtake those still on their way.
    const answer = Promise.all([target.started, target.cdp.send('Runtime.getIsolateId')]);
    const probe = answer.catch(ignore).then(() => void this.#probes.set(target, 'answered'));
    this.#probes.set(target, probe);
    return probe;
  }

  #blocked(): BidiError {
    const { prompt } = this.#tab;
    const cause = prompt
      ? `it is showing a dialog (${prompt.type}). Answer it with browsingContext.handleUserPrompt.`
      : 'it is stuck in a script, or showing a dialog that opened before Tabwire attached. Close the dialog or the tab.';
    return new BidiError(
      'unknown error',
      `The page has not responded for ${inSeconds(DEADLINES.pageResponse)}: ${cause}`,
    );
  }
}
