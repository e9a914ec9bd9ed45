import { sleep } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { inUtilityWorld, nextPaint, type Point } from '../../browser/frames/geometry.ts';
import { callInPage } from '../../browser/frames/page-call.ts';
import { CdpError, ignoreGone, TargetGoneError } from '../../cdp/errors.ts';
import { focusWindow } from '../../page/input/measure.ts';
import { dispatch } from './dispatch.ts';
import { type InputEvent, wheelEvent } from './events.ts';
import type { InputCommand } from './input-command.ts';
import { type Destination, destinationOf } from './origin.ts';
import type { InputState } from './state.ts';
import { type Action, durationOf, type Keystroke, keystrokeOf } from './ticks.ts';

/** A move or scroll with a duration advances about once a frame. */
const STEP_MS = 16;

/** A move or scroll. `advance` gives the events that take it to a share of its way, from 0 to 1. */
interface Motion {
  duration: number;
  advance(ratio: number): InputEvent[];
}

const between = (from: Point, to: Point, ratio: number): Point =>
  ratio === 1
    ? to
    : { x: Math.round(from.x + (to.x - from.x) * ratio), y: Math.round(from.y + (to.y - from.y) * ratio) };

/** Dispatches the actions of one command. */
export class Performer {
  readonly #frame: Frame;
  readonly #state: InputState;
  readonly #command: InputCommand;
  readonly #mac = navigator.platform.startsWith('Mac');
  #focused = false;
  /** Chrome has confirmed an event that the page may not have seen yet. */
  #unsettled = false;

  constructor(frame: Frame, state: InputState, command: InputCommand) {
    this.#frame = frame;
    this.#state = state;
    this.#command = command;
  }

  /**
   * The spec's "dispatch actions inner". `beforeWait` is called before each tick that takes time.
   * https://w3c.github.io/webdriver/#dispatching-actions
   */
  async run(ticks: Action[][], beforeWait: () => void): Promise<void> {
    for (let index = 0; index < ticks.length; index++) {
      const tick = ticks[index] ?? [];
      this.#command.signal.throwIfAborted();
      if (this.#frame.destroyed) throw this.#closed();
      // In a page of several processes, a key's effect decides which of them gets its release.
      const stroke = keystrokeOf(tick, ticks[index + 1] ?? []);
      if (stroke && ![...this.#frame.tab.targets].some(({ kind }) => kind === 'iframe')) {
        await this.#stroke(stroke);
        index++;
      } else {
        if (durationOf(tick)) beforeWait();
        await this.#tick(tick);
      }
    }
  }

  /** Sends a character's press and release in one round trip. The page still gets one after the other. */
  async #stroke({ id, value }: Keystroke): Promise<void> {
    await this.#focus();
    const state = this.#state;
    await this.send(() => [...state.keyDown(id, value, this.#mac), ...state.keyUp(id, value)], {
      pressOrMove: true,
      together: true,
    });
  }

  #closed(): BidiError {
    return new BidiError('no such frame', `The context ${this.#frame.id} closed before the last action`);
  }

  /** Fails at once if the page goes. */
  async #wait(ms: number): Promise<void> {
    const frame = this.#frame;
    const gone = new AbortController();
    using listeners = new DisposableStack();
    const crash = (): void => gone.abort(new TargetGoneError('The page has crashed'));
    for (const target of new Set([frame.target, frame.tab.top.target]))
      if (target) listeners.defer(target.cdp.on('Inspector.targetCrashed', crash));
    listeners.defer(
      frame.tab.browser.on('frameDestroyed', () => frame.destroyed && gone.abort(this.#closed())),
    );
    if (frame.destroyed) throw this.#closed();
    await sleep(ms, AbortSignal.any([gone.signal, this.#command.signal]));
  }

  /** The spec's "dispatch tick actions", and the wait that ends a tick. */
  async #tick(actions: Action[]): Promise<void> {
    const start = performance.now();
    const elapsed = (): number => performance.now() - start;
    const duration = durationOf(actions);
    let motions: Motion[] = [];
    for (const action of actions) {
      const motion = await this.#begin(action, duration);
      if (motion?.duration) motions.push(motion);
      else if (motion) await this.#advance(motion, 1);
    }
    while (motions.length) {
      const soonest = Math.min(...motions.map((motion) => motion.duration));
      await this.#wait(Math.min(STEP_MS, soonest - elapsed()));
      const now = elapsed();
      for (const motion of motions) await this.#advance(motion, Math.min(1, now / motion.duration));
      motions = motions.filter((motion) => motion.duration > now);
    }
    await this.settle();
    while (elapsed() < duration) await this.#wait(Math.ceil(duration - elapsed()));
  }

  /** `change` runs at the moment of sending, so that the state never runs ahead of a command that is given up. */
  async send(change: () => InputEvent[], { pressOrMove = false, together = false } = {}): Promise<void> {
    const command = this.#command;
    const { top } = this.#frame.tab;
    // A page that made Chrome detach us, as another extension's frame does, may be back already.
    if (!top.tab.attachment.target) await top.ready(this.#command.signal);
    if (pressOrMove) await command.untilDrawn();
    let rest: InputEvent[] = [];
    await command.step(async () => {
      top.requireTarget();
      rest = change();
      if (pressOrMove) command.unsent--;
      await Promise.all(rest.splice(0, together ? rest.length : 1).map((event) => this.#dispatch(event)));
    });
    for (const event of rest) await command.step(() => this.#dispatch(event));
  }

  /**
   * Wheel and touch events reach passive listeners with the next frame, and a tap's click follows its touch.
   * Seen in Chrome 156; test: e2e/input/actions.test.ts, "keep two fingers apart".
   */
  async settle(): Promise<void> {
    if (!this.#unsettled) return;
    this.#unsettled = false;
    await this.#command.step(() => nextPaint(this.#frame));
  }

  async #dispatch(event: InputEvent): Promise<void> {
    const { method, params } = event;
    const target = this.#frame.tab.top.requireTarget();
    const touch = method === 'Input.dispatchTouchEvent';
    this.#unsettled ||= touch || (method === 'Input.dispatchMouseEvent' && params?.type === 'mouseWheel');
    try {
      await dispatch(target, event);
    } catch (error) {
      // The event has closed the tab, which is its right.
      if (error instanceof TargetGoneError && !target.crashed) return this.#frame.tab.browser.upToDate();
      // A new document knows nothing of a finger that went down in the last one.
      if (touch && error instanceof CdpError && /TouchStart first/.test(error.message)) return;
      throw error;
    }
  }

  async #advance(motion: Motion, ratio: number): Promise<void> {
    await this.send(() => motion.advance(ratio), { pressOrMove: ratio === 1 });
  }

  async #begin(action: Action, tickDuration: number): Promise<Motion | undefined> {
    const state = this.#state;
    const { id } = action;
    switch (action.type) {
      case 'keyDown':
        await this.#focus();
        await this.send(() => state.keyDown(id, action.value, this.#mac), { pressOrMove: true });
        return undefined;
      case 'keyUp':
        await this.send(() => state.keyUp(id, action.value));
        return undefined;
      case 'pointerDown': {
        if (this.#frame.parent && !state.position(id))
          state.place(id, (await this.#find({ x: 0, y: 0 })).point);
        const document = this.#frame.loaderId;
        await this.send(() => state.pointerDown(id, action, { time: performance.now(), document }), {
          pressOrMove: true,
        });
        return undefined;
      }
      case 'pointerUp':
        await this.send(() => state.pointerUp(id, action.button));
        return undefined;
      case 'pointerMove':
        return { duration: action.duration ?? tickDuration, advance: await this.#move(id, action) };
      case 'scroll':
        return { duration: action.duration ?? tickDuration, advance: await this.#scroll(action) };
      case 'pause':
        return undefined;
    }
  }

  async #move(id: string, action: Input.PointerMoveAction): Promise<Motion['advance']> {
    const state = this.#state;
    const { point, placement } = await this.#find(action, state.position(id));
    const from = state.position(id) ?? placement.toTab({ x: 0, y: 0 });
    state.place(id, from);
    return (ratio) => state.pointerMove(id, between(from, point, ratio), action);
  }

  async #scroll(action: Input.WheelScrollAction): Promise<Motion['advance']> {
    const { point } = await this.#find(action);
    const none = { x: 0, y: 0 };
    let done = none;
    return (ratio) => {
      const next = between(none, { x: action.deltaX, y: action.deltaY }, ratio);
      const delta = { x: next.x - done.x, y: next.y - done.y };
      done = next;
      return delta.x || delta.y ? [wheelEvent(point, delta, this.#state.modifiers)] : [];
    };
  }

  async #find(where: Parameters<typeof destinationOf>[1], pointer?: Point): Promise<Destination> {
    const frame = this.#frame;
    await this.#command.untilDrawn();
    return this.#command.step(async () => {
      // Chrome picks the process that gets a pointer event by what was last drawn, which may predate a scroll or load.
      // Seen in Chrome 156; test: e2e/input/actions.test.ts, "hit an element in nested cross-site frames".
      if (frame.target !== frame.tab.top.target)
        await Promise.all([nextPaint(frame), nextPaint(frame.tab.top)]);
      return destinationOf(frame, where, pointer);
    });
  }

  /**
   * Chrome gives keys to the frame that has the focus, which need not be the one that the command names.
   * Seen in Chrome 156; test: e2e/input/actions.test.ts, "go to the frame that the command names".
   */
  async #focus(): Promise<void> {
    if (this.#focused || !this.#frame.parent) return;
    this.#focused = true;
    await this.#command.step(async () => {
      const moved = await inUtilityWorld(this.#frame, (realm) => callInPage(realm, focusWindow)).catch(
        ignoreGone,
      );
      if (moved) await nextPaint(this.#frame);
    });
  }
}
