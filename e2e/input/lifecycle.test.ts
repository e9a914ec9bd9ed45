import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import {
  click,
  down,
  KEY,
  keyboard,
  keyDown,
  mouse,
  move,
  pause,
  perform,
  pointer,
  recorder,
  type,
  up,
} from './actions.ts';

const t = useBrowser({ capabilities: { unhandledPromptBehavior: { default: 'ignore' } } });
const RELEASES = `<p style="margin: 0" onclick="seen.push('click')">text</p>${recorder('keyup mouseup touchend touchcancel', 'e.key ?? e.type')}`;
const hold = async (session) => {
  await perform(session, [keyboard(keyDown(KEY.shift), keyDown('1')), mouse(move(9, 9), down())], t.context);
};
const seenByPerson = () => t.chrome.inTarget(t.context, () => seen);

describe('what is held down', () => {
  test('is released in reverse order, for one session alone', async () => {
    await t.open(RELEASES);
    await hold(t);
    await (await t.connect()).send('input.releaseActions', { context: t.context });
    expect(await t.evaluate('seen')).toEqual([]);
    await t.send('input.releaseActions', { context: t.context });
    expect(await t.evaluate('seen')).toEqual(['mouseup', 'click', '!', 'Shift']);
  });

  test('is released after the commands that came before, and before those that come after', async () => {
    await t.open(recorder('keydown keyup', 'e.type + e.key'));
    await Promise.all([
      perform(t, keyboard(pause(50), keyDown('a'))),
      t.send('input.releaseActions', { context: t.context }),
      perform(t, keyboard(keyDown('b'))),
    ]);
    expect(await t.evaluate('seen')).toEqual(['keydowna', 'keyupa', 'keydownb']);
  });

  test('is let go when the session ends, without a click or a tap', async () => {
    await t.open(RELEASES);
    await hold(t);
    await perform(t, pointer('touch', 'finger', move(9, 9), down()));
    await t.send('session.end');
    await until(async () => (await seenByPerson()).length >= 4);
    expect((await seenByPerson()).sort()).toEqual(['!', 'Shift', 'mouseup', 'touchcancel']);
  });

  test('is let go when the session ends in the middle of a command, whose rest is dropped', async () => {
    await t.open(`<script>onkeydown = () => (location.hash = 'down')</script>${RELEASES}`);
    let command;
    await t.waitForEvents([{ event: 'browsingContext.fragmentNavigated' }], () => {
      command = perform(t, keyboard(keyDown('a'), pause(60_000), type('b'))).catch((error) => error);
    });
    await t.send('session.end');
    expect(await command).toMatchObject({ code: 'invalid session id' });
    expect(await seenByPerson()).toEqual(['a']);
  });
});

describe('an action that', () => {
  const answer = () => t.send('browsingContext.handleUserPrompt', { context: t.context });

  test('opens a prompt is answered, and its release follows the prompt', async () => {
    await t.open(`<button id=go onmousedown="alert()">Go</button>${recorder('mouseup')}`);
    await perform(t, mouse(click(await t.remote('go'))));
    await t.send('input.releaseActions', { context: t.context });
    await answer();
    await perform(t, []);
    expect(await t.evaluate('seen')).toEqual(['mouseup']);
  });

  const ASKING = `<input id=field onkeyup="event.key === 'a' && alert()"><script>field.focus()</script>`;

  test('opens a prompt lets the rest go on once the client has answered it', async () => {
    await t.open(ASKING);
    await t.client.on('browsingContext.userPromptOpened', answer);
    await perform(t, keyboard(type('abc')));
    expect(await t.evaluate('field.value')).toBe('abc');
  });

  test('opens a prompt that nobody answers fails, and the rest is never sent', async () => {
    await t.open(ASKING);
    await expectError(
      perform(t, keyboard(type('abc'))),
      'unknown error',
      /dialog \(alert\).*handleUserPrompt/,
    );
    await answer();
    await perform(t, keyboard(type('d')));
    expect(await t.evaluate('field.value')).toBe('ad');
  });

  test('navigates to another site is answered, and the next one reaches the new page', async () => {
    const next = t.server.page(recorder('click'), { host: 'b.test' });
    await t.open(`<body onpointerdown="location = '${next}'">text`);
    await t.waitForEvents([{ event: 'browsingContext.load' }], () =>
      perform(t, pointer('touch', 'finger', move(12, 12), down())),
    );
    await perform(t, pointer('touch', 'finger', move(50, 50), up()));
    await perform(t, mouse(move(9, 9), down(), up()));
    expect(await t.evaluate('seen')).toEqual(['click']);
  });

  test('closes its tab succeeds if it is the last, and the actions after it find no frame', async () => {
    await t.open();
    const closing = t.server.page('<script>onkeydown = () => close()</script>');
    const popup = async () => {
      const [{ context }] = (
        await t.waitForEvents([{ event: 'browsingContext.load', where: ({ url }) => url === closing }], () =>
          t.evaluate(`void open('${closing}')`),
        )
      ).flat();
      return context;
    };
    await perform(t, keyboard(keyDown('a')), await popup());

    await expectError(perform(t, keyboard(type('a'), pause(60_000)), await popup()), 'no such frame');
  });
});

test('a background tab takes input though the session does not keep tabs active', async () => {
  const quiet = await t.connect({ 'tabwire:options': { keepTabsActive: false } });
  quiet.context = await quiet.newTab({ background: true });
  await quiet.navigate(t.server.page(recorder('mousemove click', 'e.type')));
  expect(await quiet.evaluate('document.visibilityState')).toBe('hidden');
  await perform(quiet, mouse(move(9, 9), down(), up()));
  expect(await quiet.evaluate('seen')).toEqual(['mousemove', 'click']);
  await until(async () => (await quiet.evaluate('document.visibilityState')) === 'hidden');
});

test('the next worker lets go of what a killed one held down', async () => {
  await t.open(RELEASES);
  await hold(t);
  const { targetId } = await t.chrome.findWorker();
  await t.chrome.cdp('Target.closeTarget', { targetId });
  await t.client.closed;
  // An event for the extension starts its worker sooner than its alarm would.
  await t.chrome.cdp('Target.createTarget', { url: 'about:blank' });
  await t.connect();
  expect(await seenByPerson()).toEqual(['mouseup', '!', 'Shift']);
}, 60_000);
