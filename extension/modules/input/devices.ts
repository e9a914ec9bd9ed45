import type { Input } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { dispatch } from './dispatch.ts';
import { StoredHeldInput, sendAll } from './held.ts';
import { holdActive } from './hold-active.ts';
import { InputCommand } from './input-command.ts';
import { unlessDropped } from './modal-dialog.ts';
import { Performer } from './performer.ts';
import { InputState } from './state.ts';
import { isPressOrMove, ticksOf } from './ticks.ts';

/** The input sources of one session in one tab, and the spec's "actions queue". */
export class Devices {
  readonly #sessions: Sessions;
  readonly #session: Session;
  readonly #tab: Tab;
  readonly #state = new InputState();
  readonly #stored = new StoredHeldInput();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(sessions: Sessions, session: Session, tab: Tab) {
    this.#sessions = sessions;
    this.#session = session;
    this.#tab = tab;
  }

  perform(frame: Frame, sources: Input.SourceActions[], maxClicks: number): Promise<void> {
    const ticks = ticksOf(sources);
    return this.#enqueue(ticks.flat().filter(isPressOrMove).length, async (command) => {
      this.#state.declare(sources);
      this.#state.restartClickCount(maxClicks);
      await command.step(() => frame.ready(command.signal));
      using _active = holdActive(this.#tab);
      const performer = new Performer(frame, this.#state, command);
      await unlessDropped(this.#tab, command, () => performer.run(ticks, () => void this.#store()));
    });
  }

  release(): Promise<void> {
    return this.#enqueue(0, async (command) => {
      if (!this.#state.abandonment().length) return void this.#state.release();
      using _active = holdActive(this.#tab);
      const performer = new Performer(this.#tab.top, this.#state, command);
      await performer.send(() => this.#state.release());
      await performer.settle();
    });
  }

  /** For the end of the session or the tab. */
  async abandon(): Promise<void> {
    const events = this.#state.abandonment();
    const page = this.#tab.attachment.target;
    this.#state.release();
    await Promise.all([this.#store(), page && sendAll(events, (event) => dispatch(page, event))]);
  }

  /** Takes its place in the queue before the first `await`, so that commands run in the order they came in. */
  #enqueue(unsent: number, run: (command: InputCommand) => Promise<void>): Promise<void> {
    this.#session.use(this.#tab);
    const command = new InputCommand(this.#sessions, this.#session, this.#tab, unsent);
    const work = this.#queue
      .then(() => {
        command.signal.throwIfAborted();
        return run(command);
      })
      .finally(() => this.#store());
    this.#queue = Promise.allSettled([work]);
    return command.answer(work);
  }

  #store(): Promise<void> {
    return this.#stored.update(this.#tab.tabId, this.#state.abandonment());
  }
}
