/** Short ways to write actions. */
export const KEY = {
  backspace: '\uE003',
  tab: '\uE004',
  enter: '\uE007',
  shift: '\uE008',
  control: '\uE009',
  escape: '\uE00C',
  left: '\uE012',
  meta: '\uE03D',
};

export const keyDown = (value) => ({ type: 'keyDown', value });
export const keyUp = (value) => ({ type: 'keyUp', value });
export const type = (keys) => [...keys].flatMap((key) => [keyDown(key), keyUp(key)]);
export const pause = (duration = undefined) => ({ type: 'pause', duration });
export const move = (x, y, more = {}) => ({ type: 'pointerMove', x, y, ...more });
export const moveTo = (element, more = {}) => move(0, 0, { origin: { type: 'element', element }, ...more });
export const down = (button = 0, more = {}) => ({ type: 'pointerDown', button, ...more });
export const up = (button = 0) => ({ type: 'pointerUp', button });
export const click = (element) => [moveTo(element), down(), up()];

export const keyboard = (...actions) => ({ type: 'key', id: 'keyboard', actions: actions.flat() });
export const pointer = (pointerType, id, ...actions) => ({
  type: 'pointer',
  id,
  parameters: { pointerType },
  actions: actions.flat(),
});
export const mouse = (...actions) => pointer('mouse', 'mouse', ...actions);
export const wheel = (scroll) => ({
  type: 'wheel',
  id: 'wheel',
  actions: [{ type: 'scroll', x: 20, y: 20, deltaX: 0, deltaY: 0, ...scroll }],
});

export const perform = (session, actions, context = session.context) =>
  session.send('input.performActions', { context, actions: [actions].flat() });

/** A script that collects `describe(event)` in `seen`, for each event of these space-separated types. */
export const recorder = (types, describe = 'e.type') =>
  `<script>seen = []; for (const type of '${types}'.split(' ')) addEventListener(type, (e) => seen.push(${describe}))</script>`;
