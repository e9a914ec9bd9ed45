import { afterAll, describe, expect, test } from 'vitest';
import { connectPlaywright } from '../cdp/support.ts';
import { hasDesktop, startDisplay } from '../harness/display.ts';
import { expectError, useBrowser } from '../harness/index.ts';
import { down, keyboard, mouse, move, perform, recorder, type, up } from './actions.ts';

// Without a window, Chrome holds input back only while something blocks rendering.
const display = hasDesktop ? await startDisplay() : undefined;
afterAll(() => display?.stop());
const t = useBrowser({ chrome: display?.chrome });
const RECORDER = recorder('click keydown');
const CLICK = mouse(move(20, 20), down(), up());

describe('input right after a navigation arrives', () => {
  test.each([
    ['with text', 'text'],
    ['with nothing to paint', ''],
  ])('in a page %s', async (_, body) => {
    for (const context of [t.context, await t.newTab({ background: true })]) {
      for (const [actions, event] of [
        [CLICK, 'click'],
        [keyboard(type('a')), 'keydown'],
      ]) {
        await t.navigate(t.server.page(RECORDER + body), context);
        await perform(t, actions, context);
        expect(await t.evaluate('seen', context)).toEqual([event]);
      }
    }
  });

  test('in a data: page, and after going back', async () => {
    await t.open(RECORDER);
    await t.navigate(`data:text/html,${RECORDER}`);
    await perform(t, keyboard(type('a')));
    expect(await t.evaluate('seen')).toEqual(['keydown']);
    await t.send('browsingContext.traverseHistory', { context: t.context, delta: -1 });
    await perform(t, keyboard(type('a')));
    expect(await t.evaluate('seen')).toEqual(['keydown']);
  });

  test('from a CDP client, in the order that it was sent', async () => {
    const page = await (await connectPlaywright(t)).context.newPage();
    await page.goto(t.server.page(recorder('keydown', 'e.key')));
    await Promise.all([...'abc'].map((key) => page.keyboard.down(key)));
    expect(await page.evaluate('seen')).toEqual([...'abc']);
  });

  test('once a style sheet has come, and fails with the cause until then', async () => {
    const sheet = t.server.held();
    const url = t.server.page(`${RECORDER}<link rel=stylesheet href="${sheet.url}">text`);
    await t.send('browsingContext.navigate', { context: t.context, url, wait: 'interactive' });
    await expectError(perform(t, keyboard(type('a'))), 'unknown error', /not been drawn.*style sheet/);
    const typed = perform(t, keyboard(type('b')));
    sheet.release();
    await typed;
    expect(await t.evaluate('seen')).toEqual(['keydown']);
  });
});
