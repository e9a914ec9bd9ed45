import { sleep } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { Browser } from '../../../shared/protocol/index.ts';
import { callChrome } from '../../browser/tabs/chrome-tabs.ts';
import { isGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';

type Info = Browser.ClientWindowInfo;
type State = Info['state'];
export type Rect = Partial<Pick<Info, 'x' | 'y' | 'width' | 'height'>>;

const POLL_MS = 25;
/** A window manager takes its time, and may not do as it is asked at all. */
const RECT_SETTLE_MS = 500;
/** No screen is larger, and Chrome takes 32-bit numbers. */
const MAX_PIXELS = 32_767;

const SIDES = ['x', 'y', 'width', 'height'] as const;

/** A window, by way of the link if there is one: `chrome.windows` may not see those of user contexts. */
export class ClientWindow {
  readonly #id: number;
  readonly #root: CdpSession | undefined;
  readonly #signal: AbortSignal;

  /** No change is made once `signal` has aborted. */
  constructor(id: number, root: CdpSession | undefined, signal: AbortSignal) {
    this.#signal = signal;
    this.#id = id;
    this.#root = root;
  }

  /** Rejects if the window has closed. */
  async info(): Promise<Info> {
    const window = await chrome.windows.get(this.#id).catch(async (error: unknown) => {
      if (!this.#root || !isGone(error)) throw error;
      const { bounds } = await this.#root.send('Browser.getWindowBounds', { windowId: this.#id });
      return { ...bounds, state: bounds.windowState, focused: false };
    });
    const { left: x = 0, top: y = 0, width = 0, height = 0, state = 'normal', focused } = window;
    // Headless Chrome takes every window to have the focus.
    // Seen in Chrome 156; test: e2e/emulation/profile.test.ts, "only the newest window is active".
    const active = focused && (await chrome.windows.getLastFocused()).id === this.#id;
    const clientWindow = String(this.#id);
    return {
      clientWindow,
      state: state === 'locked-fullscreen' ? 'fullscreen' : state,
      active,
      x,
      y,
      width,
      height,
    };
  }

  infoIfOpen(): Promise<Info | undefined> {
    return this.info().catch((error: unknown) => {
      if (isGone(error) || /^(Browser window not found|No last-focused window)/.test(messageOf(error)))
        return undefined;
      throw error;
    });
  }

  async setState(state: State): Promise<void> {
    let current = (await this.info()).state;
    if (current === state) return;
    // Restoring a minimized window gives it the state that it had before, which may need restoring too.
    // Seen in Chrome 156; test: e2e/emulation/profile.test.ts, "a window goes from any state".
    for (let step = 0; step < 2 && current !== 'normal'; step++)
      current = await this.#leave(current, 'normal');
    if (current !== state) await this.#leave(current, state);
  }

  /** Gets as close to the rectangle as Chrome allows. */
  async setRect(rect: Rect): Promise<void> {
    const start = await this.info();
    const goal = (side: (typeof SIDES)[number]): number =>
      Math.min(
        Math.max(rect[side] ?? start[side], side === 'x' || side === 'y' ? -MAX_PIXELS : 1),
        MAX_PIXELS,
      );
    const distance = Math.max(...SIDES.map((side) => Math.abs(goal(side) - start[side])));
    if (!distance) return;
    const move = (share: number): Promise<boolean> => {
      const [left, top, width, height] = SIDES.map((side) =>
        Math.round(start[side] + (goal(side) - start[side]) * share),
      );
      return this.#move({ left, top, width, height });
    };
    if (!(await move(1))) {
      // Chrome keeps an extension's windows half on the screen, whose size we may not ask for.
      // Seen in Chrome 156; test: e2e/emulation/profile.test.ts, "a window is moved and sized".
      for (let reached = 0, step = 0.5; step * distance >= 0.5; step /= 2)
        if (await move(reached + step)) reached += step;
    }
    await this.#settle(RECT_SETTLE_MS, (info) => SIDES.every((side) => info[side] === goal(side)));
  }

  async #leave(from: State, state: State): Promise<State> {
    if (this.#root)
      await this.#root.until(this.#signal).send('Browser.setWindowBounds', {
        windowId: this.#id,
        bounds: { windowState: state },
      });
    else await callChrome(this.#signal, () => chrome.windows.update(this.#id, { state }));
    return (await this.#settle(DEADLINES.windowState, (info) => info.state !== from)).state;
  }

  /** Resolves with `false` if the bounds are too far off the screen. */
  async #move(bounds: { left?: number; top?: number; width?: number; height?: number }): Promise<boolean> {
    try {
      if (this.#root)
        await this.#root.until(this.#signal).send('Browser.setWindowBounds', { windowId: this.#id, bounds });
      else await callChrome(this.#signal, () => chrome.windows.update(this.#id, bounds));
      return true;
    } catch (error) {
      if (/visible screen space/i.test(messageOf(error))) return false;
      throw error;
    }
  }

  /** It polls: CDP has no event for a window, and `chrome.windows` none for those of user contexts. */
  async #settle(limit: number, done: (info: Info) => boolean): Promise<Info> {
    const deadline = performance.now() + limit;
    for (;;) {
      const info = await this.info();
      if (done(info) || performance.now() > deadline) return info;
      await sleep(POLL_MS, this.#signal);
    }
  }
}
