import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from './harness/index.ts';

const t = useBrowser({ capabilities: { unhandledPromptBehavior: { default: 'ignore' } } });
const OPENED = 'browsingContext.userPromptOpened';
const CLOSED = 'browsingContext.userPromptClosed';
const handle = (params = {}) => t.send('browsingContext.handleUserPrompt', { context: t.context, ...params });

/** Starts `action`, and resolves with the prompt that it opens and the action's own promise. */
async function opened(action, session = t) {
  let outcome;
  const [[prompt]] = await session.waitForEvents([{ event: OPENED }], () => {
    outcome = action();
    outcome.catch(() => {});
  });
  return { prompt, outcome };
}

describe('handleUserPrompt', () => {
  test.each([
    ['alert("hi")', {}, undefined, { type: 'alert', accepted: true }],
    ['confirm("hi")', { accept: false }, false, { type: 'confirm', accepted: false }],
    ['prompt("hi", "old")', { userText: 'new' }, 'new', { type: 'prompt', accepted: true, userText: 'new' }],
    ['prompt("hi", "old")', { accept: false }, null, { type: 'prompt', accepted: false }],
  ])('answers %s with %j', async (script, params, returned, closed) => {
    const { prompt, outcome } = await opened(() => t.evaluate(script));
    expect(prompt).toMatchObject({ context: t.context, type: closed.type, message: 'hi', handler: 'ignore' });
    expect(prompt.defaultValue).toBe(closed.type === 'prompt' ? 'old' : undefined);
    const [[event]] = await t.waitForEvents([{ event: CLOSED }], () => handle(params));
    expect(event).toEqual({ context: t.context, userContext: 'default', ...closed });
    expect(await outcome).toBe(returned);
  });

  test("answers a cross-site frame's prompt, which names the frame", async () => {
    await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
    const [frame] = await t.frames();
    const { prompt, outcome } = await opened(() => t.evaluate('confirm("hi")', frame));
    expect(prompt.context).toBe(frame);
    await handle({ context: frame });
    expect(await outcome).toBe(true);
  });

  test('fails without a prompt or a context', async () => {
    await expectError(handle(), 'no such alert');
    await expectError(handle({ context: 'nope' }), 'no such frame');
  });
});

describe('unhandledPromptBehavior', () => {
  test.each([
    [undefined, false],
    [{ default: 'accept' }, true],
    [{ confirm: 'accept', default: 'dismiss' }, true],
    [{ alert: 'accept', default: 'dismiss' }, false],
  ])('%j makes confirm() return %s', async (unhandledPromptBehavior, expected) => {
    const session = await t.connect({ unhandledPromptBehavior });
    expect(await session.evaluate('confirm("?")', await session.newTab())).toBe(expected);
  });

  test('leaves alone a prompt in a tab that the session has not used', async () => {
    const watcher = await t.connect({ unhandledPromptBehavior: { default: 'accept' } });
    const { prompt, outcome } = await opened(() => t.evaluate('confirm("mine")'), watcher);
    expect(prompt.handler).toBe('ignore');
    await handle({ accept: false });
    expect(await outcome).toBe(false);
  });
});

describe('beforeunload', () => {
  async function guardedPage(session = t, context = t.context) {
    const url = t.server.page('<script>onbeforeunload = (event) => event.preventDefault()</script>');
    await session.navigate(url, context);
    await session.evaluate('0', context, { userActivation: true });
    return url;
  }
  const close = (promptUnload) => t.send('browsingContext.close', { context: t.context, promptUnload });

  test('fails the navigation when dismissed, and lets it go when accepted', async () => {
    const url = await guardedPage();
    const next = t.server.page();
    const stay = await opened(() => t.navigate(next));
    expect(stay.prompt.type).toBe('beforeunload');
    await handle({ accept: false });
    await expectError(stay.outcome, 'unknown error');
    expect(await t.evaluate('location.href')).toBe(url);
    const leave = await opened(() => t.navigate(next));
    await handle();
    expect((await leave.outcome).url).toBe(next);
  });

  test('does not hold up a navigation that the client chose not to wait for', async () => {
    await guardedPage();
    const { navigation } = await t.send('browsingContext.navigate', {
      context: t.context,
      url: t.server.page(),
    });
    const [[load]] = await t.waitForEvents([{ event: 'browsingContext.load' }], () => handle());
    expect(load.navigation).toBe(navigation);
  });

  test('is accepted by default', async () => {
    const session = await t.connect({ unhandledPromptBehavior: undefined });
    const context = await session.newTab();
    await guardedPage(session, context);
    const { prompt, outcome } = await opened(() => session.navigate('about:blank', context), session);
    expect(prompt.handler).toBe('accept');
    await outcome;
  });

  test('is shown by close only with promptUnload', async () => {
    const url = await guardedPage();
    const stay = await opened(() => close(true));
    await handle({ accept: false });
    await stay.outcome;
    expect(await t.evaluate('location.href')).toBe(url);
    await t.expectNoEvents(OPENED, () => close(false));
    await expectError(t.evaluate('1'), 'no such frame');
  });
});
