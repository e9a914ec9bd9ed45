/** WebDriver's actions as BiDi's. What is the same in both is left for BiDi to check. */
import type { Input } from '../../shared/protocol/index.ts';
import { isRecord, validate } from '../../shared/protocol/validate.ts';
import { ClassicError, invalidArgument } from './errors.ts';
import { anyObject, listOf, number, read } from './parameters.ts';
import { ELEMENT } from './references.ts';

type Fields = Record<string, unknown>;

const size = number({ min: 0, max: Number.MAX_SAFE_INTEGER });
const coordinate = number({ min: -Number.MAX_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER });
const tilt = number({ integer: true, min: -90, max: 90 });
const POINTER_PROPERTIES = {
  x: coordinate,
  y: coordinate,
  width: size,
  height: size,
  pressure: number({ min: 0, max: 1 }),
  tangentialPressure: number({ min: -1, max: 1 }),
  tiltX: tilt,
  tiltY: tilt,
  twist: number({ integer: true, min: 0, max: 359 }),
  altitudeAngle: number({ min: 0, max: Math.PI / 2 }),
  azimuthAngle: number({ min: 0, max: 2 * Math.PI }),
};

/** A pen's tilt, in degrees along each axis, as the two angles that BiDi takes. */
export function anglesOfTilt(tiltX: number, tiltY: number): { altitudeAngle: number; azimuthAngle: number } {
  const slope = (degrees: number): number => Math.tan((degrees * Math.PI) / 180);
  const [x, y] = [slope(tiltX), slope(tiltY)];
  return {
    altitudeAngle: Math.atan2(1, Math.hypot(x, y)),
    azimuthAngle: (Math.atan2(y, x) + 2 * Math.PI) % (2 * Math.PI),
  };
}

function pointerFields(action: Fields): Fields {
  if (action.type === 'pointerCancel')
    throw new ClassicError('unsupported operation', 'BiDi has no pointerCancel action');
  const {
    width,
    height,
    tiltX = 0,
    tiltY = 0,
  } = read<Partial<Record<string, number>>>(action, {}, POINTER_PROPERTIES);
  return {
    ...(width !== undefined && { width: Math.round(width) }),
    ...(height !== undefined && { height: Math.round(height) }),
    ...((tiltX || tiltY) && anglesOfTilt(tiltX, tiltY)),
  };
}

/** Also gives the ids of the elements that are origins, in order. */
export function readActions(body: unknown): { actions: Input.SourceActions[]; origins: string[] } {
  const origins: string[] = [];
  const originField = ({ type, origin }: Fields): Fields => {
    if (!isRecord(origin) || (type !== 'pointerMove' && type !== 'scroll')) return {};
    const sharedId = origin[ELEMENT];
    if (typeof sharedId !== 'string')
      throw invalidArgument('An origin must be "viewport", "pointer" or an element');
    origins.push(sharedId);
    return { origin: { type: 'element', element: { sharedId } } };
  };
  const sequence = { kind: 'map', required: { actions: listOf(anyObject) }, rest: { kind: 'any' } } as const;
  const given = read<{ actions: (Fields & { actions: Fields[] })[] }>(body, { actions: listOf(sequence) });
  const translated = given.actions.map((source) => ({
    ...source,
    actions: source.actions.map((action) => ({
      ...action,
      ...(source.type === 'pointer' && action.type !== 'pause' && pointerFields(action)),
      ...originField(action),
    })),
  }));
  return { actions: validate(listOf('input.SourceActions'), translated, 'parameters.actions'), origins };
}
