import { describe, expect, onTestFinished, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';
import { cookieCases, text } from './cookie-cases.ts';
import { permission } from './pages.ts';

const t = useBrowser();

describe('cookies', () => {
  test.each(Object.keys(cookieCases(t)))('%s', async (name) => {
    await t.send('storage.deleteCookies');
    await cookieCases(t, 'default', t.context)[name]();
  });

  test('one that cannot be deleted, for a name that is not UTF-8, is an error', async () => {
    onTestFinished(() => t.chrome.cdp('Storage.clearCookies'));
    await t.open('', { headers: { 'set-cookie': ['a\xff=1', 'b=\xff'] } });
    await expectError(
      t.send('storage.deleteCookies', { filter: { domain: 'localhost' } }),
      'unknown error',
      /kept 1 of the 2/,
    );
  });

  test('they need no tab', async () => {
    await t.send('session.end');
    const { send } = await t.connect();
    await send('storage.setCookie', { cookie: { name: 'alone', value: text('1'), domain: 'a.test' } });
    expect((await send('storage.getCookies', { filter: { name: 'alone' } })).cookies).toHaveLength(1);
    expect(await t.chrome.attachedTabs()).toEqual([]);
  });

  test.each(['getCookies', 'setCookie', 'deleteCookies'])(
    '%s refuses a partition that is not there',
    async (command) => {
      const send = (partition) =>
        t.send(`storage.${command}`, {
          partition,
          cookie: { name: 'a', value: text('1'), domain: 'a.test' },
        });
      await expectError(send({ type: 'context', context: 'none' }), 'no such frame');
      await expectError(send({ type: 'storageKey', userContext: 'none' }), 'no such user context');
      await expectError(send({ type: 'storageKey', sourceOrigin: '' }), 'no such storage partition');
    },
  );
});

describe('permissions without the link', () => {
  const origin = (host = 'localhost') => new URL(t.server.url('/', host)).origin;
  const set = (name, state, more = {}, session = t) =>
    session.send('permissions.setPermission', { descriptor: { name }, state, origin: origin(), ...more });
  const stateOf = (name) => t.evaluate(permission(name));

  test('each state reaches the page, for that origin alone', async () => {
    await t.open();
    for (const name of ['geolocation', 'notifications', 'camera', 'microphone', 'clipboard-read']) {
      for (const state of ['denied', 'prompt', 'granted']) {
        await set(name, state);
        await expect.poll(() => stateOf(name), { message: name }).toBe(state);
      }
    }
    await set('geolocation', 'prompt');
    await set('geolocation', 'granted', { origin: 'http://localhost' });
    await set('geolocation', 'granted', { origin: origin('127.0.0.1') });
    await set('geolocation', 'granted', { origin: 'no origin' });
    expect(await stateOf('geolocation')).toBe('prompt');
  });

  test("a session's end undoes its own permissions and does not touch another's", async () => {
    await t.open();
    await set('geolocation', 'granted');
    await set('camera', 'granted');
    await t.evaluate(
      "navigator.permissions.query({ name: 'camera' }).then((status) => { changes = 0; (held = status).onchange = () => changes++ })",
    );
    const other = await t.connect();
    await set('geolocation', 'denied', {}, other);
    await set('microphone', 'denied', {}, other);
    await set('camera', 'granted', { origin: origin('127.0.0.1') }, other);
    expect(await stateOf('geolocation')).toBe('denied');
    await other.send('session.end');
    expect([await stateOf('geolocation'), await stateOf('microphone'), await t.evaluate('changes')]).toEqual([
      'granted',
      'prompt',
      0,
    ]);
    await t.open('', { host: '127.0.0.1' });
    expect(await stateOf('camera')).toBe('prompt');
  });

  test('what cannot be set is refused with the cause', async () => {
    await expectError(set('telepathy', 'granted'), 'invalid argument', /telepathy/);
    await expectError(set('midi', 'granted'), 'unsupported operation', /midi.*link/);
    await expectError(set('camera', 'granted', { userContext: 'none' }), 'no such user context');
    for (const bad of ['file:///tmp/a.html', 'https://*.a.test'])
      await expectError(set('camera', 'granted', { origin: bad }), 'unsupported operation', /origins/);
  });
});

describe('client windows', () => {
  const list = async () => (await t.send('browser.getClientWindows')).clientWindows;
  async function newWindow() {
    const context = await t.newTab({ type: 'window' });
    const { clientWindow } = (await t.send('browsingContext.getTree', { root: context })).contexts[0];
    return {
      context,
      clientWindow,
      set: (params) => t.send('browser.setClientWindowState', { clientWindow, ...params }),
    };
  }

  test('a window is listed while it has a tab', async () => {
    const before = (await list()).map(({ clientWindow }) => clientWindow);
    const { context, clientWindow, set } = await newWindow();
    expect((await list()).map((window) => window.clientWindow)).toEqual([...before, clientWindow]);
    await t.send('browsingContext.close', { context });
    expect((await list()).map((window) => window.clientWindow)).toEqual(before);
    await expectError(set({ state: 'normal' }), 'no such client window');
  });

  test('only the newest window is active', async () => {
    const { clientWindow } = await newWindow();
    expect((await list()).filter(({ active }) => active)).toMatchObject([{ clientWindow }]);
  });

  test('a window goes from any state to any other', async () => {
    const { context, set } = await newWindow();
    const { windowId } = await t.chrome.cdp('Browser.getWindowForTarget', { targetId: context });
    for (const state of [
      'maximized',
      'minimized',
      'normal',
      'fullscreen',
      'maximized',
      'fullscreen',
      'minimized',
      'maximized',
      'normal',
    ]) {
      expect((await set({ state })).state).toBe(state);
      expect((await t.chrome.cdp('Browser.getWindowBounds', { windowId })).bounds.windowState).toBe(state);
    }
  });

  test('a window is moved and sized, as near to the request as Chrome allows', async () => {
    const { context, set } = await newWindow();
    await set({ state: 'maximized' });
    const rect = { x: 30, y: 40, width: 600, height: 450 };
    expect(await set({ state: 'normal', ...rect })).toMatchObject(rect);
    await expect.poll(() => t.evaluate('[screenX, outerWidth]', context)).toEqual([30, 600]);
    expect(await set({ state: 'normal', y: 50 })).toMatchObject({ ...rect, y: 50 });
    expect((await set({ state: 'normal', x: 2 ** 40 })).x).toBeGreaterThan(300);
  });

  test('a private window is neither listed nor changed', async () => {
    const before = await list();
    const { browserContextId } = await t.chrome.cdp('Target.createBrowserContext');
    onTestFinished(() => t.chrome.cdp('Target.disposeBrowserContext', { browserContextId }));
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url: 'about:blank', browserContextId });
    const { windowId } = await t.chrome.cdp('Browser.getWindowForTarget', { targetId });
    expect(await list()).toHaveLength(before.length);
    await expectError(
      t.send('browser.setClientWindowState', { clientWindow: String(windowId), state: 'minimized' }),
      'no such client window',
    );
  });
});
