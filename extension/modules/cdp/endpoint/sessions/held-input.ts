import type { Target } from '../../../../browser/targets/target.ts';
import { dispatch } from '../../../input/dispatch.ts';
import type { InputEvent } from '../../../input/events.ts';
import { sendAll } from '../../../input/held.ts';
import type { Command } from '../params.ts';

/** The keys, buttons and touches that a session holds down. */
export class HeldInput {
  /** The command that lets go of each. */
  readonly #releases = new Map<string, Command>();
  /** It plays drags itself, as Playwright does, so Chrome starts none. */
  #interceptsDrags = false;
  #dragging = false;

  /**
   * Notes a command. The steps of a drag can crash the whole browser, so it sends those itself, in the input module's
   * way. For any other command it returns `undefined`.
   */
  answer(command: Command, target: Target): Promise<object> | undefined {
    const { method, params } = command;
    if (!method.startsWith('Input.')) return undefined;
    this.#note(command);
    this.#interceptsDrags ||= method === 'Input.setInterceptDrags';
    if (this.#interceptsDrags) return undefined;
    const isMouse = method === 'Input.dispatchMouseEvent';
    this.#dragging ||= isMouse && params.type === 'mouseMoved' && !!params.buttons;
    if (!this.#dragging || !(isMouse || method === 'Input.cancelDragging')) return undefined;
    this.#dragging = isMouse && params.type !== 'mouseReleased';
    return dispatch(target, command as unknown as InputEvent).then(() => ({}));
  }

  /** Lets go of everything, the latest first. A drag is canceled, not dropped. */
  release(target: Target): Promise<void> {
    const releases = [...this.#releases.values()].reverse();
    if (this.#dragging) releases.unshift({ method: 'Input.cancelDragging', params: {} });
    return sendAll(releases as unknown as InputEvent[], (event) => dispatch(target, event));
  }

  #note({ method, params }: Command): void {
    const { type, key, code, windowsVirtualKeyCode, location, button, x, y } = params;
    const track = (name: string, down: boolean, release: Command['params']): void => {
      if (down) this.#releases.set(name, { method, params: release });
      else this.#releases.delete(name);
    };
    if (method === 'Input.dispatchKeyEvent' && type !== 'char')
      track(`key ${code || key}`, type !== 'keyUp', {
        type: 'keyUp',
        key,
        code,
        windowsVirtualKeyCode,
        location,
      });
    else if (method === 'Input.dispatchMouseEvent' && (type === 'mousePressed' || type === 'mouseReleased'))
      track(`button ${button}`, type === 'mousePressed', { type: 'mouseReleased', button, x, y });
    else if (method === 'Input.dispatchTouchEvent')
      track('touch', type === 'touchStart' || type === 'touchMove', { type: 'touchCancel', touchPoints: [] });
    // A drop ends the drag in place of the button's release.
    else if (method === 'Input.dispatchDragEvent' && type === 'drop') this.#releases.delete('button left');
  }
}
