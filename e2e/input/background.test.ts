import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { click, keyboard, mouse, perform, recorder, type } from './actions.ts';

const t = useBrowser();

describe('a tab that is out of sight gets frames as often as one in front:', () => {
  // Chrome stamps frames with the display's beat, and holds a throttled tab to one a second however idle the machine is.
  const SHORTEST_GAP = `(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const gaps = [];
    for (let index = 0, last = 0; index < 12; index++) {
      document.body.style.background = index % 2 ? 'red' : 'blue';
      gaps.push(-last + (last = await frame()));
    }
    return Math.min(...gaps.slice(-4));
  })()`;
  const expectFrames = async (context) => expect(await t.evaluate(SHORTEST_GAP, context)).toBeLessThan(900);
  const activeTab = () => t.chrome.inWorker(async () => (await chrome.tabs.query({ active: true }))[0].id);

  test('opened in the background, on any site, while the tab in front stays there', async () => {
    const front = await activeTab();
    const context = await t.newTab({ background: true });
    for (const host of ['a.test', 'b.test']) {
      await t.navigate(t.server.page('<body>', { host }), context);
      await expectFrames(context);
    }
    expect(await activeTab()).toBe(front);
  });

  test('after the user has turned to another tab', async () => {
    await t.open('<body>');
    await t.chrome.cdp('Target.createTarget', { url: 'about:blank' });
    await expectFrames(t.context);
  });

  test('in a minimised window', async () => {
    const context = await t.newTab({ type: 'window' });
    await t.navigate(t.server.page('<body>'), context);
    const { windowId } = await t.chromeTab(context);
    await t.chrome.inWorker((id) => chrome.windows.update(id, { state: 'minimized' }), windowId);
    await expectFrames(context);
  });
});

describe('input after a link to another application', () => {
  const PAGE = `<button id=button>x</button>${recorder('click keyup')}`;
  const press = async (id) => perform(t, mouse(click(await t.remote(id))));

  test.each(['directly', 'by a redirect'])(
    '%s fails with the cause, until the dialog has gone',
    async (how) => {
      const location = 'no-such-app://x';
      const href = how === 'directly' ? location : t.server.page('', { status: 302, headers: { location } });
      await t.open(`<a id=link href="${href}">open</a>${PAGE}`, { host: 'a.test' });
      await t.waitForEvents([{ event: 'browsingContext.navigationFailed' }], () => press('link'));
      // Chrome opens its dialog a moment later. Until then, each click that succeeds has arrived.
      let clicks = 1;
      await until(() => press('button').then(() => void clicks++, Boolean));
      expect((await t.evaluate('seen')).length).toBeGreaterThanOrEqual(clicks);
      await expectError(press('button'), 'unknown error', /dialog of its own.*another application/);
      await expectError(perform(t, keyboard(type('a'))), 'unknown error', /dialog of its own/);
      await t.open(PAGE, { host: 'b.test' });
      await press('button');
      expect(await t.evaluate('seen')).toEqual(['click']);
    },
  );

  test('is not held up by a frame that is stuck', async () => {
    const empty = t.server.page('', { status: 204 });
    const stuck = t.server.held();
    const frame = t.server.page(
      `<script>onmessage = () => { navigator.sendBeacon('${stuck.url}'); for (;;); }</script>`,
      { host: 'stuck.test' },
    );
    await t.open(`<a id=link href="${empty}">open</a>${PAGE}<iframe src="${frame}"></iframe>`);
    await t.waitForEvents([{ event: 'browsingContext.navigationFailed' }], () => press('link'));
    await t.evaluate('frames[0].postMessage(0, "*")');
    await stuck.reached;
    await press('button');
    expect(await t.evaluate('seen')).toEqual(['click', 'click']);
  });

  test('is not mistaken for input after an empty response, in a page that keeps keys to itself', async () => {
    const empty = t.server.page('', { status: 204 });
    await t.open(`<a id=link href="${empty}">open</a>${PAGE}
      <script>addEventListener('keyup', (event) => event.stopImmediatePropagation(), true)</script>`);
    await t.waitForEvents([{ event: 'browsingContext.navigationFailed' }], () => press('link'));
    await press('button');
    expect(await t.evaluate('seen')).toEqual(['click', 'click']);
  });
});
