import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import {
  click,
  down,
  KEY,
  keyboard,
  keyDown,
  keyUp,
  mouse,
  move,
  moveTo,
  pause,
  perform,
  pointer,
  recorder,
  type,
  up,
  wheel,
} from './actions.ts';

const t = useBrowser();
const seen = (context = t.context) => t.evaluate('seen.splice(0)', context);
const FIELD = '<textarea id=field></textarea><script>field.focus()</script>';

describe('keys', () => {
  test('type trusted events with the codes of a US keyboard, and repeat', async () => {
    await t.open(
      FIELD + recorder('keydown', '[e.key, e.code, e.keyCode, e.location, e.repeat, e.isTrusted].join()'),
    );
    await perform(
      t,
      keyboard(keyDown('a'), type('a'), keyDown(KEY.shift), type('b1'), keyUp(KEY.shift), type('\uE01B\n')),
    );
    expect(await seen()).toEqual([
      'a,KeyA,65,0,false,true',
      'a,KeyA,65,0,true,true',
      'Shift,ShiftLeft,16,1,false,true',
      'B,KeyB,66,0,false,true',
      '!,Digit1,49,0,false,true',
      '1,Numpad1,97,3,false,true',
      'Enter,Enter,13,0,false,true',
    ]);
    expect(await t.evaluate('field.value')).toBe('aaB!1\n');
  });

  test('type graphemes of any length', async () => {
    await t.open(FIELD);
    const keys = ['é', '😄', '\u0BA8\u0BBF', '🤷🏽‍♀️', '🇳🇴'];
    await perform(t, keyboard(type(keys)));
    expect(await t.evaluate('field.value')).toBe(keys.join(''));
  });

  test('follow a focus that the page moves after each key', async () => {
    await t.open(`<input><input><input><script>
      const boxes = [...document.querySelectorAll('input')];
      oninput = (e) => e.target.nextElementSibling.focus();
      boxes[0].focus()</script>`);
    await perform(t, keyboard(type('123')));
    expect(await t.evaluate('boxes.map((box) => box.value)')).toEqual(['1', '2', '3']);
  });

  test('give the same events whether or not a press and its release travel together', async () => {
    await t.open(
      FIELD + recorder('keydown keypress beforeinput input keyup', '[e.type, e.key, field.value].join()'),
    );
    await perform(t, keyboard(type('aB é')));
    const together = await seen();
    await t.evaluate('field.value = ""');
    await perform(t, keyboard(type('aB é').flatMap((action) => [action, pause()])));
    expect(await seen()).toEqual(together);
    expect(together).toHaveLength(20);
  });

  test('run the editing commands of macOS there', async () => {
    await t.open(FIELD);
    const pretend = (value) =>
      Object.defineProperty(navigator, 'platform', { value, configurable: true }) && 0;
    await t.chrome.inWorker(pretend, 'MacIntel');
    try {
      await perform(t, keyboard(type('old'), keyDown(KEY.meta), type('a'), keyUp(KEY.meta), type('new')));
      await perform(t, keyboard(keyDown(KEY.meta), keyDown(KEY.shift), type(KEY.left)));
    } finally {
      await t.chrome.inWorker(() => delete navigator.platform);
    }
    expect(await t.evaluate('[field.value, field.selectionStart, field.selectionEnd]')).toEqual([
      'new',
      0,
      3,
    ]);
  });

  test('go to the frame that the command names', async () => {
    const inner = t.server.page(recorder('keydown', 'e.key'), { host: 'b.test' });
    await t.open(`${FIELD}<iframe src="${inner}"></iframe>`);
    const [frame] = await t.frames();
    await perform(t, keyboard(type('x')), frame);
    expect(await seen(frame)).toEqual(['x']);
  });
});

describe('pointers', () => {
  test('count clicks until the mouse moves, with the modifiers of the keyboard', async () => {
    await t.open(recorder('click dblclick', '[e.type, e.detail, e.shiftKey].join()'));
    await perform(t, keyboard(keyDown(KEY.shift)));
    await perform(t, mouse(move(9, 9), down(), up(), down(), up(), down(), up(), move(50, 9), down(), up()));
    expect(await seen()).toEqual([
      'click,1,true',
      'click,2,true',
      'dblclick,2,true',
      'click,3,true',
      'click,1,true',
    ]);
  });

  test('count the clicks of each command from one, and end a press with its count', async () => {
    await t.open(recorder('click dblclick', 'e.type === "click" ? e.detail : "double"'));
    const once = [down(), up()];
    for (const actions of [
      [once, once],
      [once, once],
      [once],
      [once, down()],
      [up()],
      [once, once, once, once],
    ])
      await perform(t, mouse(move(9, 9), ...actions));
    expect((await seen()).join(' ')).toBe('1 2 double 1 2 double 1 1 2 double 1 2 double 3 4');
  });

  test('spread a move over the duration of its tick, and end it exactly', async () => {
    await t.open(recorder('mousemove', '[e.clientX, e.clientY]'));
    await perform(t, [mouse(move(200, 100)), keyboard(pause(600))]);
    const points = await seen();
    expect(points.length).toBeGreaterThan(1);
    expect(points.at(-1)).toEqual([200, 100]);
    for (const [x, y] of points) expect(Math.abs(x - 2 * y)).toBeLessThanOrEqual(2);
  });

  const DRAG = `<p id=from draggable=true ondragstart="event.dataTransfer.setData('text', 'load')">from</p>
    <p id=to ondragover="return false" ondrop="event.preventDefault(); this.textContent = event.dataTransfer.getData('text')">to</p>
    ${recorder('dragstart drop dragend')}`;

  test('drag and drop', async () => {
    await t.open(DRAG);
    await perform(t, mouse(moveTo(await t.remote('from')), down(), moveTo(await t.remote('to')), up()));
    expect(await seen()).toEqual(['dragstart', 'drop', 'dragend']);
    expect(await t.evaluate('to.textContent')).toBe('load');
  });

  test('drop nothing after Escape', async () => {
    await t.open(DRAG);
    await perform(t, mouse(moveTo(await t.remote('from')), down(), moveTo(await t.remote('to'))));
    await perform(t, [keyboard(type(KEY.escape)), mouse(pause(), pause(), up())]);
    expect(await seen()).toEqual(['dragstart', 'dragend']);
  });

  test.each([
    ['Escape', (session) => perform(session, keyboard(type(KEY.escape)), t.context)],
    ["the session's end", (session) => session.send('session.end')],
  ])('give up a drag that the page is still taking in, on %s', async (_, cancel) => {
    const slow =
      '<script>ondragenter = () => { for (const end = Date.now() + 200; Date.now() < end; ); }</script>';
    await t.open(DRAG + slow);
    const other = await t.connect();
    await perform(
      other,
      mouse(moveTo(await t.remote('from')), down(), moveTo(await t.remote('to'))),
      t.context,
    );
    await cancel(other);
    await expect.poll(() => t.evaluate('seen'), { timeout: 15_000 }).toEqual(['dragstart', 'dragend']);
  });

  test.each(['page', 'frame'])(
    'drop on a %s of another site that has come under the pointer',
    async (kind) => {
      const url = t.server.page(`<body style="height: 100vh" ondragover="return false">${recorder('drop')}`, {
        host: 'b.test',
      });
      const frame = `<iframe id=frame src="${url}" style="position: fixed; top: 0; left: 100vw; width: 100vw"></iframe>`;
      await t.open(DRAG + frame);
      await perform(t, mouse(moveTo(await t.remote('from')), down(), moveTo(await t.remote('to'))));
      if (kind === 'page') await t.navigate(url);
      else await t.evaluate('frame.style.left = 0');
      const [context = t.context] = await t.frames();
      await t.send('browsingContext.captureScreenshot', { context });
      await perform(t, mouse(up()));
      await expect.poll(() => t.evaluate('seen', context), { timeout: 15_000 }).toEqual(['drop']);
    },
  );

  test('give a pen its pressure, tilt and twist', async () => {
    await t.open(recorder('pointerdown', '[e.pointerType, e.pressure, e.tiltX, e.tiltY, e.twist]'));
    const contact = { pressure: 0.25, altitudeAngle: Math.PI / 4, azimuthAngle: Math.PI, twist: 86 };
    await perform(t, pointer('pen', 'pen', move(9, 9), down(0, contact), up()));
    expect(await seen()).toEqual([['pen', 0.25, -45, 0, 86]]);
  });

  test('keep two fingers apart, and click with a tap', async () => {
    await t.open(
      `<style>html { touch-action: none }</style>${recorder('touchstart touchend click', '[e.type, e.touches?.length].join()')}`,
    );
    await perform(t, [
      pointer('touch', 'one', move(20, 20), down(), move(20, 80), up()),
      pointer('touch', 'two', move(90, 20), down(), move(90, 80), pause(), up()),
    ]);
    expect(await seen()).toEqual(['touchstart,1', 'touchstart,2', 'touchend,1', 'touchend,0']);
    await perform(t, pointer('touch', 'one', move(200, 20), down(), up()));
    expect(await seen()).toEqual(['touchstart,1', 'touchend,0', 'click,']);
  });

  test('scroll by the whole delta, at once or over a duration', async () => {
    await t.open(`<div style="height: 5000px"></div>${recorder('wheel', 'e.deltaY')}`);
    await perform(t, wheel({ deltaY: 120 }));
    expect([await seen(), await t.evaluate('scrollY')]).toEqual([[120], 120]);
    await perform(t, wheel({ deltaY: 101, duration: 200 }));
    expect((await seen()).reduce((sum, delta) => sum + delta)).toBe(101);
  });
});

describe('frames', () => {
  const TARGET = `<body style="margin: 0; height: 900px"><div id=spot style="position: absolute; left: 40px; top: 330px; width: 20px; height: 20px"></div>
    ${recorder('click', '[e.target.id, e.clientX, e.clientY]')}`;
  const holder = (url, style, host) =>
    t.server.page(
      `<body style="height: 2000px"><iframe src="${url}" style="margin: 130px 0 0 30px; border: 7px solid; padding: 11px; ${style}"></iframe>`,
      { host },
    );
  /** Scrolls each holder and then the target, whose context it returns. */
  async function scrollToTarget(context = t.context) {
    const [child] = await t.frames(context);
    // A cross-site frame can load before it has a size, and until then it does not scroll.
    await until(() => t.evaluate(`scrollTo(0, ${child ? 100 : 300}), scrollY`, context));
    return child ? scrollToTarget(child) : context;
  }

  test.each([
    ['borders, padding and scrolling', '', 'c.test'],
    ['a scale and a rotation', 'transform: scale(0.7) rotate(20deg)', 'c.test'],
    ['a perspective', 'transform: perspective(400px) rotateY(30deg)', 'b.test'],
    ['a CSS zoom', 'zoom: 0.8', 'b.test'],
  ])('hit an element in nested cross-site frames with %s', async (_, style, host) => {
    const inner = holder(t.server.page(TARGET, { host }), style, 'b.test');
    const middle = holder(inner, 'width: 450px; height: 280px', 'a.test');
    await t.navigate(holder(middle, 'width: 560px; height: 380px', 'a.test'));
    const frame = await scrollToTarget();
    await perform(
      t,
      mouse(click(await t.remote('spot', frame)), move(5, 5, { origin: 'pointer' }), down(), up()),
      frame,
    );
    const near = (value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= (style ? 1 : 0));
    expect(await seen(frame)).toEqual([
      ['spot', near(50), near(40)],
      ['spot', near(55), near(45)],
    ]);
  });

  test('hit an element in a frame of a zoomed tab', async () => {
    await t.navigate(holder(t.server.page(TARGET, { host: 'b.test' }), '', 'zoomed.test'));
    await t.zoom(1.5);
    const frame = await scrollToTarget();
    await perform(t, mouse(click(await t.remote('spot', frame))), frame);
    expect((await seen(frame))[0][0]).toBe('spot');
  });
});

describe('bad actions', () => {
  test('get the errors of the spec', async () => {
    await t.open('<p id=hidden hidden>x</p><iframe hidden></iframe>');
    await expectError(perform(t, [], 'none'), 'no such frame');
    await expectError(perform(t, keyboard(keyDown('ab'))), 'invalid argument', /grapheme/);
    await expectError(perform(t, keyboard(keyDown(''))), 'invalid argument', /grapheme/);
    await expectError(perform(t, wheel({ origin: 'pointer' })), 'invalid argument', /origin/);
    await expectError(perform(t, mouse(down(5))), 'unsupported operation', /0 to 4/);
    await expectError(perform(t, mouse(move(-1, 0))), 'move target out of bounds', /outside the viewport/);
    await expectError(perform(t, wheel({ y: 1e6 })), 'move target out of bounds');
    await expectError(
      perform(t, mouse(moveTo(await t.remote('hidden')))),
      'move target out of bounds',
      /no box/,
    );
    await expectError(
      perform(t, mouse(move(0, 0)), (await t.frames())[0]),
      'move target out of bounds',
      /hidden/,
    );
    await expectError(perform(t, mouse(moveTo(await t.remote('document')))), 'no such element');
    await expectError(perform(t, mouse(moveTo({ sharedId: 'none' }))), 'no such node');
    await expectError(perform(t, pointer('pen', 'mouse')), 'invalid argument', /type mouse, not pen/);
    await expectError(t.send('input.releaseActions', { context: 'none' }), 'no such frame');
  });
});
