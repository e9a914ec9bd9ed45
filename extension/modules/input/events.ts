import type { Protocol } from 'devtools-protocol';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Point } from '../../browser/frames/geometry.ts';
import type { CdpParams } from '../../cdp/session.ts';
import { type Key, MODIFIERS } from './keys.ts';
import { macCommands } from './mac-commands.ts';

type InputMethod = `Input.${`dispatch${'Key' | 'Mouse' | 'Touch'}Event` | 'insertText' | 'cancelDragging'}`;

/** One of CDP's input commands, as data. */
export type InputEvent = { [M in InputMethod]: { method: M; params?: CdpParams<M> } }[InputMethod];

export const CANCEL_DRAG: InputEvent = { method: 'Input.cancelDragging' };
export const CANCEL_TOUCH: InputEvent = {
  method: 'Input.dispatchTouchEvent',
  params: { type: 'touchCancel', touchPoints: [] },
};

/** A key event holds this many UTF-16 code units. */
const MAX_KEY_TEXT = 3;

function keyFields(
  { key, shifted, code, keyCode, location }: Key,
  modifiers: number,
): Omit<Protocol.Input.DispatchKeyEventRequest, 'type'> {
  // Without a native key code, a key that the page leaves alone does not go on to Chrome's own shortcuts.
  return {
    key: (modifiers & MODIFIERS.Shift && shifted) || key,
    code,
    windowsVirtualKeyCode: keyCode,
    modifiers,
    ...(location === 3 ? { isKeypad: true } : location ? { location } : {}),
  };
}

export function keyDownEvents(key: Key, modifiers: number, repeat: boolean, mac: boolean): InputEvent[] {
  const method = 'Input.dispatchKeyEvent';
  const params: Protocol.Input.DispatchKeyEventRequest = { type: 'rawKeyDown', ...keyFields(key, modifiers) };
  if (repeat) params.autoRepeat = true;
  if (mac) params.commands = macCommands(key.code, modifiers);
  const typed = key.key === 'Enter' ? '\r' : key.named ? undefined : params.key;
  const text = modifiers & ~MODIFIERS.Shift ? undefined : typed;
  if (text && text.length <= MAX_KEY_TEXT)
    return [{ method, params: { ...params, type: 'keyDown', text, unmodifiedText: text } }];
  if (text)
    return [
      { method, params },
      { method: 'Input.insertText', params: { text } },
    ];
  return [{ method, params }];
}

export function keyUpEvent(key: Key, modifiers: number): InputEvent {
  return { method: 'Input.dispatchKeyEvent', params: { type: 'keyUp', ...keyFields(key, modifiers) } };
}

/** How a pointer touches the surface. */
export type Contact = Omit<Input.PointerDownAction, 'type' | 'button'>;

/** CDP's name and the bit in `buttons`, by WebDriver's button number. */
export const BUTTONS = [
  ['left', 1],
  ['middle', 4],
  ['right', 2],
  ['back', 8],
  ['forward', 16],
] as const;

/** Pointer Events' conversion from spherical angles to tilt, in degrees. */
function tiltOf({ altitudeAngle = Math.PI / 2, azimuthAngle = 0 }: Contact): {
  tiltX: number;
  tiltY: number;
} {
  const tilt = (along: number): number =>
    Math.abs(along) < 1e-9 ? 0 : Math.round((Math.atan2(along, Math.tan(altitudeAngle)) * 180) / Math.PI);
  return { tiltX: tilt(Math.cos(azimuthAngle)), tiltY: tilt(Math.sin(azimuthAngle)) };
}

function contactFields(contact: Contact, pressed: boolean): Partial<Protocol.Input.TouchPoint> {
  const { pressure = 0.5, tangentialPressure, twist, altitudeAngle } = contact;
  return {
    force: pressed ? pressure : 0,
    tangentialPressure,
    twist,
    ...(altitudeAngle !== undefined && tiltOf(contact)),
  };
}

export interface PointerChange {
  change: 'down' | 'move' | 'up';
  at: Point;
  /** The buttons that are down afterwards. */
  pressed: ReadonlySet<number>;
  modifiers: number;
  contact?: Contact;
  button?: number;
  clickCount?: number;
}

export function mouseEvent(pointerType: 'mouse' | 'pen', event: PointerChange): InputEvent {
  const { change, at, pressed, modifiers, contact = {}, clickCount } = event;
  // A move drags or selects only if it names a button.
  const { button = Math.min(...pressed) } = event;
  return {
    method: 'Input.dispatchMouseEvent',
    params: {
      ...contactFields(contact, pressed.size > 0),
      ...at,
      type: ({ down: 'mousePressed', move: 'mouseMoved', up: 'mouseReleased' } as const)[change],
      button: BUTTONS[button]?.[0] ?? 'none',
      buttons: [...pressed].reduce((bits, held) => bits | (BUTTONS[held]?.[1] ?? 0), 0),
      pointerType,
      modifiers,
      clickCount,
    },
  };
}

/** Chrome keeps the other fingers where they are. */
export function touchEvent(id: number, { change, at, modifiers, contact = {} }: PointerChange): InputEvent {
  const { width = 1, height = 1 } = contact;
  return {
    method: 'Input.dispatchTouchEvent',
    params: {
      type: ({ down: 'touchStart', move: 'touchMove', up: 'touchEnd' } as const)[change],
      touchPoints: [{ ...contactFields(contact, true), ...at, id, radiusX: width / 2, radiusY: height / 2 }],
      modifiers,
    },
  };
}

export function wheelEvent(at: Point, delta: Point, modifiers: number): InputEvent {
  return {
    method: 'Input.dispatchMouseEvent',
    params: { type: 'mouseWheel', ...at, deltaX: delta.x, deltaY: delta.y, modifiers },
  };
}
