/** Commands and dialogs that meet a tab in the moment when one document gives way to the next. */
import { describe, expect, test } from 'vitest';
import { useLinkedBrowser } from './extras/helpers.ts';
import { until, useBrowser } from './harness/index.ts';

const OPENED = 'browsingContext.userPromptOpened';

describe.each([
  ['through chrome.debugger', false],
  ['over the link', true],
])('a dialog that holds up the next document, %s', (_, linked) => {
  const t = linked ? useLinkedBrowser() : useBrowser();

  /** Leaves a new tab with an open alert, and with a navigation that only waits for it. */
  async function strand(session) {
    const { userContext } = linked ? await t.send('browser.createUserContext') : {};
    const context = await session.newTab({ userContext });
    const [cue, gate, next] = [t.server.held(), t.server.held(), t.server.held()];
    const script = `fetch('${cue.url}').then(() => {
      const request = new XMLHttpRequest();
      request.open('GET', '${gate.url}', false);
      request.send();
      alert();
    })`;
    await session.navigate(t.server.page(`<script>${script}</script>`), context);
    await session.send('session.subscribe', { events: ['browsingContext', 'network.beforeRequestSent'] });
    const navigation = session.navigate(next.url, context);
    navigation.catch(() => {});
    await next.reached;
    cue.release();
    await gate.reached;
    next.release('<title>Next</title>');
    const history = { session: context, method: 'Page.getNavigationHistory' };
    await until(() =>
      session.send('goog:cdp.sendCommand', history).then(
        () => false,
        ({ message }) => /active page/.test(message),
      ),
    );
    gate.release();
    await until(() => session.events.some(({ method }) => method === OPENED));
    return { context, navigation, url: next.url };
  }
  const ignoring = () => t.connect({ unhandledPromptBehavior: { default: 'ignore' } });

  test('can be answered, and the navigation then goes on', async () => {
    const session = await ignoring();
    const { context, navigation, url } = await strand(session);
    session.events.length = 0;
    await session.send('browsingContext.handleUserPrompt', { context });
    expect((await navigation).url).toBe(url);
    expect(await session.evaluate('document.title', context)).toBe('Next');
    const names = session.events
      .filter(({ params }) => !params.request?.url.startsWith('http'))
      .map(({ method }) => method.split('.')[1]);
    expect(names).toEqual(['userPromptClosed', 'navigationCommitted', 'domContentLoaded', 'load']);
  });

  // A user context's tab stays attached.
  if (linked) return;
  test('does not crash Chrome when the session ends', async () => {
    const session = await ignoring();
    const { context } = await strand(session);
    await session.send('session.end');
    await expect.poll(() => t.evaluate('document.title', context), { timeout: 15_000 }).toBe('Next');
  });
});

describe('while the tab changes its process', () => {
  const t = useBrowser();

  test.each([
    ['browsingContext.captureScreenshot', {}],
    ['browsingContext.traverseHistory', { delta: 0 }],
    ['tabwire:page.getMarkdown', {}],
  ])('%s goes to the next document', async (method, params) => {
    const urls = ['a.test', 'b.test'].map((host) => t.server.page('<p>text', { host }));
    for (let round = 0; round < 6; round++) {
      let loaded = false;
      const navigation = t.navigate(urls[round % 2]).then(() => (loaded = true));
      while (!loaded) expect(await t.send(method, { context: t.context, ...params })).toBeTypeOf('object');
      await navigation;
    }
  });
});
