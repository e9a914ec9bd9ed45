import { TargetGoneError } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import { IDLE_SCREENCAST, makeWayForScreencast } from '../input/keep-drawing.ts';
import { ADDITIONS, type CdpCommand, type StateChange, stateChangeOf } from './states.ts';

/** Who holds state: a raw session, or the browser model. */
type Holder = object;
const MODEL: Holder = {};

interface Claims {
  reset: CdpCommand;
  /** Oldest first. */
  holders: Map<Holder, CdpCommand>;
}

/**
 * `chrome.debugger` gives one CDP session for each target, which the model and all raw sessions have to share.
 * This remembers who has set what on it. The latest value wins, and one holder's "off" brings back another's value.
 */
export class SharedState {
  readonly #cdp: CdpSession;
  readonly #claims = new Map<string, Claims>();
  /** The holders of each added thing, by the JSON of the command that removes it. */
  readonly #additions = new Map<string, Set<Holder>>();
  #sending = false;
  #fontsSet = false;

  constructor(cdp: CdpSession) {
    this.#cdp = cdp;
    cdp.on('sent', (command) => this.#sending || this.#modelSent(command));
  }

  isSet(state: string): boolean {
    return !!this.#claims.get(state)?.holders.size;
  }

  async send(holder: Holder, command: CdpCommand): Promise<object> {
    const change = stateChangeOf(command);
    if (change)
      return change.sets ? this.#set(holder, change, command) : this.#clear(holder, change.state, command);
    // Chrome takes it once in a session. Playwright sets a headless page's fonts, and fails if it cannot.
    if (command.method === 'Page.setFontFamilies') {
      if (this.#fontsSet) return {};
      this.#fontsSet = true;
    }
    for (const [adder, { remover, field }] of ADDITIONS) {
      const removal = (fields: object): string =>
        JSON.stringify({ method: remover, params: { [field]: Reflect.get(fields, field) } });
      if (command.method === remover) return this.#remove(holder, removal(command.params ?? {}));
      if (command.method !== adder) continue;
      const result = await this.#send(command);
      const key = removal({ ...command.params, ...result });
      this.#additions.set(key, (this.#additions.get(key) ?? new Set()).add(holder));
      return result;
    }
    return this.#send(command);
  }

  /** The commands that set what the holder has now. */
  heldBy(holder: Holder): CdpCommand[] {
    return [...this.#claims.values()].flatMap(({ holders }) => holders.get(holder) ?? []);
  }

  /** Undoes what the holder has set, latest first, as a setting may need its domain to be on. */
  async release(holder: Holder): Promise<void> {
    const held = [...this.#claims].filter(([, { holders }]) => holders.has(holder)).reverse();
    await Promise.allSettled([
      ...[...this.#additions.keys()].map((removal) => this.#remove(holder, removal)),
      ...held.map(([state, { reset }]) => this.#clear(holder, state, reset)),
    ]);
  }

  #send({ method, params }: CdpCommand): Promise<object> {
    this.#sending = true;
    try {
      if (method === 'Page.startScreencast') makeWayForScreencast(this.#cdp);
      return this.#cdp.sendRaw(method, params) as Promise<object>;
    } finally {
      this.#sending = false;
    }
  }

  #claim(holder: Holder, { state, reset }: StateChange, command: CdpCommand): Claims['holders'] {
    const claims = this.#claims.get(state) ?? { reset, holders: new Map() };
    this.#claims.set(state, claims);
    claims.holders.delete(holder);
    return claims.holders.set(holder, command);
  }

  async #set(holder: Holder, change: StateChange, command: CdpCommand): Promise<object> {
    const before = this.#claims.get(change.state)?.holders.get(holder);
    const holders = this.#claim(holder, change, command);
    // Enabling again would replace the model's parameters, such as the size of the buffers for response bodies.
    if (change.state === 'Network.enable' && holders.has(MODEL)) return {};
    try {
      // Playwright sends this one to wait for the renderer, so it has to go out.
      const models = change.state === 'Page.enable' ? holders.get(MODEL) : undefined;
      return await this.#send(
        models ? { ...command, params: { ...models.params, ...command.params } } : command,
      );
    } catch (error) {
      // What was lost with its target is sent again to the next.
      if (holders.get(holder) === command && !(error instanceof TargetGoneError)) {
        if (before) holders.set(holder, before);
        else holders.delete(holder);
      }
      throw error;
    }
  }

  async #clear(holder: Holder, state: string, command: CdpCommand): Promise<object> {
    const holders = this.#claims.get(state)?.holders;
    const wasLatest = [...(holders?.keys() ?? [])].at(-1) === holder;
    holders?.delete(holder);
    const remaining = [...(holders?.values() ?? [])].at(-1);
    if (!remaining) return this.#send(command);
    // What is switched on or started simply goes on.
    if (wasLatest && !/\.(enable|start)/.test(state)) await this.#send(remaining);
    return {};
  }

  /** What somebody else has added is not the holder's to remove. */
  async #remove(holder: Holder, removal: string): Promise<object> {
    const holders = this.#additions.get(removal);
    if (!holders?.delete(holder) || holders.size) return {};
    this.#additions.delete(removal);
    return this.#send(JSON.parse(removal));
  }

  #modelSent(command: CdpCommand): void {
    // That screencast is no claim: it gives way, and starts again by itself.
    const change = command.params === IDLE_SCREENCAST ? undefined : stateChangeOf(command);
    if (!change) return;
    if (change.sets) {
      this.#claim(MODEL, change, command);
      return;
    }
    const holders = this.#claims.get(change.state)?.holders;
    holders?.delete(MODEL);
    const remaining = [...(holders?.values() ?? [])].at(-1);
    if (remaining)
      this.#send(remaining).catch(
        harmless('A client hears from its own command if Chrome refuses its setting'),
      );
  }
}
