import type { Frame } from '../../browser/frames/frame.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { Target } from '../../browser/targets/target.ts';
import { harmless } from '../../log.ts';
import type { CdpEvent, SharedTarget } from './shared-target.ts';
import { type CdpCommand, domainOf } from './states.ts';

/** A client's raw session that stands on the model's session to a context or worker. */
export class SharedSession {
  readonly id: string;
  /** A frame is followed from one target to the next. */
  readonly subject: Frame | Target;
  readonly #emit: (event: CdpEvent) => void;
  /** It gets the events of the domains that it has sent a command to, until it disables them. */
  readonly #domains = new Set<string>();
  #current: SharedTarget | undefined;

  constructor(id: string, subject: Frame | Target, emit: (event: CdpEvent) => void) {
    this.id = id;
    this.subject = subject;
    this.#emit = emit;
  }

  get tab(): Tab {
    return this.subject.tab;
  }

  get gone(): boolean {
    return this.subject instanceof Target ? this.subject.cdp.closed : this.subject.destroyed;
  }

  /** Unlike `frame.ready()`, it does not wait for the page to respond: `Debugger.resume` is for one that does not. */
  async target(signal: AbortSignal): Promise<Target> {
    if (this.subject instanceof Target) return this.subject;
    const page = await this.tab.attachment.require(signal);
    return this.subject.parent ? this.subject.requireTarget() : page;
  }

  hears(shared: SharedTarget, method: string): boolean {
    return shared === this.#current && this.#domains.has(domainOf(method));
  }

  async send(shared: SharedTarget, command: CdpCommand): Promise<object> {
    const { method, params = {} } = command;
    this.moveTo(shared);
    // The model attaches to every child, and depends on that.
    const autoAttach = method === 'Target.setAutoAttach';
    if (method.endsWith('.disable') || (autoAttach && !Reflect.get(params, 'autoAttach'))) {
      this.#domains.delete(domainOf(method));
    } else {
      this.#domains.add(domainOf(method));
      for (const event of shared.catchUp(method)) this.#emit(event);
    }
    return autoAttach ? {} : shared.state.send(this, command);
  }

  /** Takes its settings along, as after a re-attach. */
  moveTo(shared: SharedTarget): void {
    const old = this.#current;
    if (old === shared) return;
    this.#current = shared;
    for (const command of old?.state.heldBy(this) ?? [])
      shared.state
        .send(this, command)
        .catch(harmless("A client's setting does not suit its frame's new target"));
    void old?.state.release(this);
  }

  async release(): Promise<void> {
    const old = this.#current;
    this.#current = undefined;
    await old?.state.release(this);
  }
}
