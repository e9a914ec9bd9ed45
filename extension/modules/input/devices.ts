import { ignore } from '../../../shared/async.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { dispatch } from './dispatch.ts';
import { Errand } from './errand.ts';
import { HeldNote, sendAll } from './held.ts';
import { holdActive } from './hold-active.ts';
import { Performer } from './performer.ts';
import { InputState } from './state.ts';
import { isInitiative, ticksOf } from './ticks.ts';

/** The input sources of one session in one tab, and the spec's "actions queue". */
export class Devices {
  readonly #sessions: Sessions;
  readonly #session: Session;
  readonly #tab: Tab;
  readonly #state = new InputState();
  readonly #note = new HeldNote();
  #queue: Promise<void> = Promise.resolve();

  constructor(sessions: Sessions, session: Session, tab: Tab) {
    this.#sessions = sessions;
    this.#session = session;
    this.#tab = tab;
  }

  perform(frame: Frame, sources: Input.SourceActions[]): Promise<void> {
    const ticks = ticksOf(sources);
    return this.#enqueue(ticks.flat().filter(isInitiative).length, async (errand) => {
      this.#state.declare(sources);
      await errand.step(() => frame.ready());
      using _active = holdActive(this.#tab);
      await new Performer(frame, this.#state, errand).run(ticks, () => void this.#takeNote());
    });
  }

  release(): Promise<void> {
    return this.#enqueue(0, async (errand) => {
      if (!this.#state.abandonment().length) return void this.#state.release();
      using _active = holdActive(this.#tab);
      const performer = new Performer(this.#tab.top, this.#state, errand);
      await performer.send(() => this.#state.release());
      await performer.settle();
    });
  }

  /** For the end of the session or the tab. */
  async abandon(): Promise<void> {
    const events = this.#state.abandonment();
    const page = this.#tab.attachment.target;
    this.#state.release();
    await Promise.all([this.#takeNote(), page && sendAll(events, (event) => dispatch(page, event))]);
  }

  /** Takes its place in the queue before the first `await`, so that commands run in the order they came in. */
  #enqueue(initiatives: number, run: (errand: Errand) => Promise<void>): Promise<void> {
    this.#session.use(this.#tab);
    const errand = new Errand(this.#sessions, this.#session, this.#tab, initiatives);
    const work = this.#queue
      .then(() => {
        errand.signal.throwIfAborted();
        return run(errand);
      })
      .finally(() => this.#takeNote());
    this.#queue = work.catch(ignore);
    return errand.answer(work);
  }

  #takeNote(): Promise<void> {
    return this.#note.update(this.#tab.tabId, this.#state.abandonment());
  }
}
