import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputState } from './state.ts';

const options = { seed: 7, numRuns: 100 };
const SOURCES = [
  { type: 'key', id: 'k1', actions: [] },
  { type: 'key', id: 'k 2', actions: [] },
  { type: 'pointer', id: 'mouse', actions: [] },
  { type: 'pointer', id: 'finger', parameters: { pointerType: 'touch' }, actions: [] },
];
const NORMALIZED = { '\uE008': 'Shift', '\uE050': 'Shift', '\uE009': 'Control', '\uE01A': '0' };
const key = fc.record({
  type: fc.constantFrom('keyDown', 'keyUp'),
  id: fc.constantFrom('k1', 'k 2'),
  value: fc.constantFrom('a', '0', ...Object.keys(NORMALIZED)),
});
const button = fc.record({
  type: fc.constantFrom('pointerDown', 'pointerUp'),
  id: fc.constantFrom('mouse', 'finger'),
  button: fc.nat(2),
});
const actions = fc.array(fc.oneof(key, button), { maxLength: 40, size: 'max' });

function fresh() {
  const state = new InputState();
  state.declare(SOURCES);
  return state;
}

function apply(state, { type, id, value, button }, time = 0) {
  if (type === 'pointerDown') return state.pointerDown(id, { button }, { time, document: 'one' });
  return type === 'pointerUp' ? state.pointerUp(id, button) : state[type](id, value);
}

test("a release does what the spec's cancel list does in reverse, and leaves nothing held", () => {
  fc.assert(
    fc.property(actions, (list) => {
      const [state, literal] = [fresh(), fresh()];
      for (const action of list) for (const each of [state, literal]) apply(each, action);
      const cancelList = list
        .filter(({ type }) => type.endsWith('Down'))
        .map((action) => ({ ...action, type: action.type.replace('Down', 'Up') }));
      expect(state.release()).toEqual(cancelList.reverse().flatMap((action) => apply(literal, action)));
      expect([state.modifiers, state.abandonment(), state.release()]).toEqual([0, [], []]);
    }),
    options,
  );
});

test('events, repeats, buttons and modifiers follow from what is pressed', () => {
  fc.assert(
    fc.property(actions, (list) => {
      const state = fresh();
      const pressed = Object.fromEntries(SOURCES.map(({ id }) => [id, new Set()]));
      const bits = (...ids) =>
        ids.reduce((sum, id) => sum | (pressed[id].has('Shift') && 8) | (pressed[id].has('Control') && 2), 0);
      for (const action of list) {
        const { type, id, value, button } = action;
        const what = button ?? NORMALIZED[value] ?? value;
        const [had, touched] = [pressed[id].has(what), pressed[id].size > 0];
        pressed[id][type.endsWith('Down') ? 'add' : 'delete'](what);
        const changed = id === 'finger' ? touched !== pressed[id].size > 0 : had !== pressed[id].has(what);
        const events = apply(state, action).map(({ params }) => params);
        expect(events.length).toBe(changed || type === 'keyDown' ? 1 : 0);
        for (const event of events) {
          expect(event.modifiers).toBe(value ? bits(id) : bits('k1', 'k 2'));
          if (type === 'keyDown') expect(!!event.autoRepeat).toBe(had);
          if (id === 'mouse')
            expect(event.buttons).toBe([...pressed.mouse].reduce((sum, n) => sum + [1, 4, 2][n], 0));
        }
      }
    }),
    options,
  );
});

test('asking for the abandonment changes nothing, and it lets go of the same keys and buttons', () => {
  const letGo = (events) =>
    events
      .filter(({ params }) => /keyUp|mouseReleased/.test(params?.type))
      .map(({ params }) => params.key ?? params.button);
  fc.assert(
    fc.property(actions, (list) => {
      const [state, twin] = [fresh(), fresh()];
      for (const action of list) for (const each of [state, twin]) apply(each, action);
      const abandonment = state.abandonment();
      const release = state.release();
      expect(release).toEqual(twin.release());
      expect(letGo(abandonment)).toEqual(letGo(release));
    }),
    options,
  );
});

test('clicks count up while each follows the last within half a second', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(0, 499, 500, 501, 2000)), (gaps) => {
      const state = fresh();
      let [time, count] = [0, 0];
      for (const gap of gaps) {
        time += gap;
        count = gap > 500 ? 1 : count + 1;
        for (const type of ['pointerDown', 'pointerUp'])
          expect(apply(state, { type, id: 'mouse', button: 0 }, time)[0].params.clickCount).toBe(count);
      }
    }),
    options,
  );
});

test('a source keeps its kind until a release, and a refused command declares nothing', () => {
  const state = fresh();
  const wheel = (id) => ({ type: 'wheel', id, actions: [] });
  expect(() => state.declare([wheel('new'), wheel('k1')])).toThrow(/type key, not wheel/);
  state.declare([{ type: 'key', id: 'new', actions: [] }]);
  state.release();
  state.declare([wheel('k1')]);
});
