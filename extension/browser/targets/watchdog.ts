import { unlessAborted, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';

/** A command is not kept back for a page that has answered this recently. */
const FRESH_MS = 20;
/** How often a page is asked while a command of ours works in it. */
const ROUND_MS = 500;

/** A target, as far as its answering goes. */
interface Watched {
  readonly cdp: CdpSession;
  readonly started: Promise<void>;
}

interface Navigable {
  readonly navigations: { readonly pending: object | undefined };
  readonly target?: Watched | undefined;
}

/** What explains a page's silence. */
interface WatchedTab {
  readonly top: Navigable;
  readonly prompt: { type: string } | undefined;
}

interface Probe {
  answer: Promise<void>;
  /** `awaited`: commands are kept back until it is answered. `vouches`: they were, and no script has been sent since. */
  state: 'awaited' | 'pending' | 'vouches' | 'answered';
  /** The last script that was sent behind it, until that has ended. The answer says nothing of the page after that. */
  script?: Promise<unknown> | undefined;
}

/**
 * Keeps commands from hanging in a page that is stuck. A page answers in order, so a probe that costs it nothing tells
 * whether it has got as far as a command. Each command has one bounded wait, whatever else is pending.
 */
export class Watchdog {
  readonly #tab: WatchedTab;
  readonly #probes = new WeakMap<Watched, Probe>();

  constructor(tab: WatchedTab) {
    this.#tab = tab;
  }

  /** Resolves once the page is known to respond, so that nothing is queued in one that would run it much later. */
  async check(target: Watched, frame: Navigable, signal: AbortSignal): Promise<void> {
    const last = this.#probes.get(target);
    if (last?.script) this.#probes.delete(target);
    else if (last && last.state !== 'awaited' && !this.#tab.prompt && target.cdp.silence < FRESH_MS) return;
    const probe = this.#probe(target);
    probe.state = 'awaited';
    await unlessAborted(signal, this.#answered(target, frame, probe));
  }

  /** Runs a client's script, which has no time limit once the page has got to it. */
  untilStarted<T>(target: Watched, frame: Navigable | undefined, run: () => Promise<T>): Promise<T> {
    const last = this.#probes.get(target);
    const probe = last?.state === 'vouches' ? last : this.#probe(target);
    return new Promise((resolve, reject) => {
      if (probe.state === 'vouches') probe.state = 'answered';
      else this.#answered(target, frame, probe).catch(reject);
      const script = run().finally(() => {
        if (probe.script === script) probe.script = undefined;
      });
      probe.script = script;
      script.then(resolve, reject);
    });
  }

  /** Runs work of ours in a frame, and calls it off if the page gets stuck meanwhile. A dialog is the client's to answer. */
  async supervise<T>(
    frame: Navigable,
    signal: AbortSignal,
    run: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const stuck = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const round = (): void => {
      const { target } = frame;
      const answered = target ? this.#answered(target, frame, this.#probe(target), true) : Promise.resolve();
      answered.then(
        () => {
          timer &&= setTimeout(round, ROUND_MS);
        },
        (error: unknown) => stuck.abort(error),
      );
    };
    timer = setTimeout(round, ROUND_MS);
    try {
      return await unlessAborted(stuck.signal, run(AbortSignal.any([signal, stuck.signal])));
    } finally {
      timer = void clearTimeout(timer);
    }
  }

  /** Commands that come together share one. */
  #probe(target: Watched): Probe {
    const last = this.#probes.get(target);
    if (last?.state === 'awaited' || last?.state === 'pending') return last;
    // By its answer the page has its settings too. A navigation would overtake those still on their way.
    const answer = Promise.all([target.started, target.cdp.roundTrip()]).then(() => {
      probe.state = probe.state === 'awaited' ? 'vouches' : 'answered';
    });
    const probe: Probe = { answer, state: 'pending' };
    this.#probes.set(target, probe);
    return probe;
  }

  async #answered(
    target: Watched,
    frame: Navigable | undefined,
    { answer }: Probe,
    despitePrompt = false,
  ): Promise<void> {
    const tab = this.#tab;
    const isExcused = (): boolean =>
      // Chrome keeps commands back while a navigation is pending, and that may take as long as the server does.
      tab.prompt ? despitePrompt : !!(frame?.navigations.pending ?? tab.top.navigations.pending);
    for (let limit: number = DEADLINES.pageResponse; await within(limit, answer, () => true); ) {
      // A page that is working its way through many commands is not stuck.
      limit = isExcused() ? DEADLINES.pageResponse : DEADLINES.pageResponse - target.cdp.silence;
      if (limit <= FRESH_MS) throw this.#stuck();
    }
  }

  #stuck(): BidiError {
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
