import { BidiError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Point } from '../../browser/frames/geometry.ts';
import {
  CANCEL_DRAG,
  CANCEL_TOUCH,
  type Contact,
  type InputEvent,
  keyDownEvents,
  keyUpEvent,
  mouseEvent,
  type PointerChange,
  touchEvent,
} from './events.ts';
import { type Key, keyOf, modifiersOf } from './keys.ts';

/** Presses of one command this close in time and place make a multi-click. */
const MULTI_CLICK = { ms: 500, pixels: 2 };

/** When a button was pressed, and in which document. */
export interface Moment {
  time: number;
  document: string | undefined;
}

interface Keyboard {
  kind: 'key';
  pressed: Set<string>;
}

interface Pointer {
  kind: Input.PointerType;
  pointerId: number;
  pressed: Set<number>;
  /** In the tab's viewport, so that it stays put when the next command names another frame. */
  at?: Point;
  lastClick?: Moment & { button: number; at: Point; count: number; command: number };
}

type Source = Keyboard | Pointer | { kind: 'none' | 'wheel' };
type Held = { id: string; key: Key } | { id: string; button: number };

const kindOf = (source: Input.SourceActions): Source['kind'] =>
  source.type === 'pointer' ? (source.parameters?.pointerType ?? 'mouse') : source.type;

/**
 * WebDriver's "input state" of one session in one tab. Each change returns the events that bring it about.
 * https://w3c.github.io/webdriver/#input-state
 */
export class InputState {
  readonly #sources = new Map<string, Source>();
  /** The spec's "input cancel list" without the entries that would do nothing, oldest first. */
  readonly #held = new Map<string, Held>();
  #lastPointerId = 0;
  #command = 0;
  #maxClicks = Infinity;

  /** Makes the sources that are new. If one has changed its kind it throws, and makes none. */
  declare(sources: Input.SourceActions[]): void {
    const kinds = new Map<string, Source['kind']>();
    for (const source of sources) {
      const kind = kindOf(source);
      const known = this.#sources.get(source.id)?.kind ?? kinds.get(source.id) ?? kind;
      if (known !== kind) {
        const message = `The input source ${JSON.stringify(source.id)} is of type ${known}, not ${kind}`;
        throw new BidiError('invalid argument', `${message}. Use another id, or call input.releaseActions.`);
      }
      kinds.set(source.id, kind);
    }
    for (const [id, kind] of kinds) if (!this.#sources.has(id)) this.#sources.set(id, this.#create(kind));
  }

  /**
   * For the start of a command: its first press is a first click, however soon it follows the last command's. So is
   * the one after `maxClicks`. The spec leaves this open: https://github.com/w3c/webdriver/issues/1772
   */
  restartClickCount(maxClicks = Infinity): void {
    this.#command++;
    this.#maxClicks = maxClicks;
  }

  /** The modifiers of the spec's "global key state". */
  get modifiers(): number {
    return modifiersOf(
      new Set([...this.#held.values()].flatMap((held) => ('key' in held ? held.key.key : []))),
    );
  }

  /** A pointer that has not moved yet has none. */
  position(id: string): Point | undefined {
    return this.#pointer(id).at;
  }

  keyDown(id: string, value: string, mac = false): InputEvent[] {
    const { pressed } = this.#keyboard(id);
    const key = keyOf(value);
    const repeat = pressed.has(key.key);
    pressed.add(key.key);
    this.#hold(key.key, { id, key });
    const events = keyDownEvents(key, modifiersOf(pressed), repeat, mac);
    return key.key === 'Escape' && this.#mayBeDragging() ? [CANCEL_DRAG, ...events] : events;
  }

  keyUp(id: string, value: string): InputEvent[] {
    return this.#keyUp(id, keyOf(value));
  }

  pointerDown(id: string, { button, ...contact }: Contact & { button: number }, now: Moment): InputEvent[] {
    const pointer = this.#pointer(id);
    const { pressed, at = { x: 0, y: 0 }, lastClick: last } = pointer;
    this.#hold(button, { id, button });
    if (pressed.has(button)) return [];
    pressed.add(button);
    const follows =
      last?.button === button &&
      last.command === this.#command &&
      last.count < this.#maxClicks &&
      last.document === now.document &&
      now.time - last.time <= MULTI_CLICK.ms &&
      Math.hypot(at.x - last.at.x, at.y - last.at.y) <= MULTI_CLICK.pixels;
    const count = follows ? last.count + 1 : 1;
    pointer.lastClick = { ...now, button, at, count, command: this.#command };
    if (pointer.kind === 'touch' && pressed.size > 1) return [];
    return [this.#event(pointer, { change: 'down', button, contact, clickCount: count })];
  }

  pointerUp(id: string, button: number): InputEvent[] {
    const pointer = this.#pointer(id);
    const { pressed, lastClick } = pointer;
    if (!pressed.delete(button)) return [];
    this.#held.delete(`${button} ${id}`);
    if (pointer.kind === 'touch' && pressed.size) return [];
    const clickCount = lastClick?.button === button ? lastClick.count : 1;
    return [this.#event(pointer, { change: 'up', button, clickCount })];
  }

  /** Puts a pointer somewhere without an event. */
  place(id: string, at: Point): void {
    this.#pointer(id).at = at;
  }

  pointerMove(id: string, to: Point, contact: Contact = {}): InputEvent[] {
    const pointer = this.#pointer(id);
    const { at = { x: 0, y: 0 }, kind, pressed } = pointer;
    pointer.at = to;
    if ((at.x === to.x && at.y === to.y) || (kind !== 'mouse' && !pressed.size)) return [];
    return [this.#event(pointer, { change: 'move', contact })];
  }

  /** Lets go of everything, the newest first, and forgets the sources. */
  release(): InputEvent[] {
    const events = [...this.#held.values()]
      .reverse()
      .flatMap((held) =>
        'key' in held ? this.#keyUp(held.id, held.key) : this.pointerUp(held.id, held.button),
      );
    this.#sources.clear();
    return events;
  }

  /** What would let go of everything for a client that has gone: with no click, tap or drop that it did not ask for. */
  abandonment(): InputEvent[] {
    if (!this.#held.size) return [];
    const copy = new InputState();
    for (const [name, held] of this.#held) {
      copy.#held.set(name, held);
      copy.#sources.set(held.id, structuredClone(this.#sources.get(held.id) as Source));
    }
    const events = copy.release().map((event): InputEvent => {
      if (event.method === 'Input.dispatchTouchEvent') return CANCEL_TOUCH;
      if (event.method !== 'Input.dispatchMouseEvent' || !event.params) return event;
      // As a person takes back a click: by letting go somewhere else.
      return { method: event.method, params: { ...event.params, x: -1, y: -1 } };
    });
    return [...new Set(this.#mayBeDragging() ? [CANCEL_DRAG, ...events] : events)];
  }

  #create(kind: Source['kind']): Source {
    if (kind === 'none' || kind === 'wheel') return { kind };
    if (kind === 'key') return { kind, pressed: new Set() };
    return { kind, pressed: new Set(), pointerId: ++this.#lastPointerId };
  }

  #keyboard(id: string): Keyboard {
    return this.#sources.get(id) as Keyboard;
  }

  #pointer(id: string): Pointer {
    return this.#sources.get(id) as Pointer;
  }

  #hold(what: string | number, held: Held): void {
    const name = `${what} ${held.id}`;
    this.#held.delete(name);
    this.#held.set(name, held);
  }

  #keyUp(id: string, key: Key): InputEvent[] {
    const { pressed } = this.#keyboard(id);
    if (!pressed.delete(key.key)) return [];
    this.#held.delete(`${key.key} ${id}`);
    return [keyUpEvent(key, modifiersOf(pressed))];
  }

  #mayBeDragging(): boolean {
    return [...this.#held.values()].some(
      (held) => 'button' in held && this.#pointer(held.id).kind !== 'touch',
    );
  }

  #event(pointer: Pointer, what: Omit<PointerChange, 'at' | 'pressed' | 'modifiers'>): InputEvent {
    const { kind, pointerId, pressed, at = { x: 0, y: 0 } } = pointer;
    const change = { ...what, at, pressed, modifiers: this.modifiers };
    return kind === 'touch' ? touchEvent(pointerId, change) : mouseEvent(kind, change);
  }
}
