import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anglesOfTilt, readActions } from './action-sequences.ts';
import { ELEMENT } from './references.ts';

const pointer = (...actions) => ({ actions: [{ type: 'pointer', id: 'pen', actions }] });

test('an element origin becomes a shared reference', () => {
  const { actions, origins } = readActions(
    pointer({ type: 'pointerMove', x: 1, y: 2, origin: { [ELEMENT]: 'id' } }),
  );
  expect(actions[0].actions).toEqual([
    { type: 'pointerMove', x: 1, y: 2, origin: { type: 'element', element: { sharedId: 'id' } } },
  ]);
  expect(origins).toEqual(['id']);
});

test('the angles give back the tilt by the formula of Pointer Events', () => {
  const tilt = fc.integer({ min: -89, max: 89 });
  fc.assert(
    fc.property(tilt, tilt, (tiltX, tiltY) => {
      const { altitudeAngle, azimuthAngle } = anglesOfTilt(tiltX, tiltY);
      const degrees = (along) => (Math.atan(along(azimuthAngle) / Math.tan(altitudeAngle)) * 180) / Math.PI;
      expect(degrees(Math.cos)).toBeCloseTo(tiltX);
      expect(degrees(Math.sin)).toBeCloseTo(tiltY);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('any action is translated, or is an invalid argument', () => {
  const value = fc.oneof(fc.nat(2), fc.jsonValue({ maxDepth: 1 }));
  const type = fc.constantFrom('pause', 'pointerMove', 'pointerDown', 'scroll');
  const action = fc.record(
    { type, x: value, y: value, button: value, origin: value, tiltX: value },
    { requiredKeys: ['type'] },
  );
  fc.assert(
    fc.property(action, (given) => {
      try {
        expect(readActions(pointer(given)).actions[0].actions[0].type).toBe(given.type);
      } catch (error) {
        expect(error.code).toBe('invalid argument');
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
