import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { cookieCases, text } from './cookie-cases.ts';
import { attachment, download, downloadCases } from './download-cases.ts';
import { permission } from './pages.ts';

// Each test starts a browser, so each covers a whole topic.
vi.setConfig({ testTimeout: 90_000 });
const t = useBrowser({ launch: true });

async function newUserContext() {
  const { userContext } = await t.send('browser.createUserContext');
  return { userContext, context: await t.newTab({ userContext }) };
}

test("a user context's cookies work as the profile's do, and apart from them", async () => {
  await t.send('storage.setCookie', { cookie: { name: 'a', value: text('profile'), domain: 'a.test' } });
  const { userContext, context } = await newUserContext();
  for (const run of Object.values(cookieCases(t, userContext, context))) {
    await run();
    await t.send('storage.deleteCookies', { partition: { type: 'context', context } });
  }
  expect((await t.send('storage.getCookies')).cookies).toMatchObject([{ value: text('profile') }]);
});

test('overrides, permissions and windows reach a user context, and no other', async () => {
  const { userContext, context } = await newUserContext();
  const url = await t.open();
  const userContexts = [userContext];
  await t.send('emulation.setTimezoneOverride', { timezone: '+05:45', userContexts });
  await t.send('emulation.setUserAgentOverride', { userAgent: 'Agent/1', userContexts });
  await t.send('browsingContext.setViewport', { viewport: { width: 333, height: 333 }, userContexts });
  const allow = (descriptor, more) =>
    t.send('permissions.setPermission', {
      descriptor,
      state: 'granted',
      origin: new URL(url).origin,
      ...more,
    });
  await allow({ name: 'midi', sysex: true }, { userContext });
  await allow({ name: 'local-fonts' });
  await expectError(allow({ name: 'telepathy' }), 'invalid argument', /telepathy/);
  await expectError(allow({ name: 'push' }), 'invalid argument', /userVisibleOnly/);

  const observe = (tab) =>
    t.evaluate(
      `[new Date().getTimezoneOffset() === -345, navigator.userAgent === 'Agent/1', innerWidth === 333,
        await ${permission('midi')}, await ${permission('local-fonts')}]`,
      tab,
    );
  for (const tab of [context, await t.newTab({ userContext })]) {
    await t.navigate(url, tab);
    expect(await observe(tab)).toEqual([true, true, true, 'granted', 'prompt']);
  }
  expect(await observe(t.context)).toEqual([false, false, false, 'prompt', 'granted']);

  const { clientWindow } = (await t.send('browsingContext.getTree', { root: context })).contexts[0];
  const rect = { x: 20, y: 30, width: 555, height: 444 };
  for (const state of ['maximized', 'minimized', 'fullscreen'])
    expect(await t.send('browser.setClientWindowState', { clientWindow, state })).toMatchObject({ state });
  await t.send('browser.setClientWindowState', { clientWindow, state: 'normal', ...rect });
  const { clientWindows } = await t.send('browser.getClientWindows');
  expect(clientWindows).toHaveLength(2);
  expect(clientWindows.find((window) => window.clientWindow === clientWindow)).toMatchObject({
    state: 'normal',
    ...rect,
  });
});

test.each(['the default', 'another'])(
  'downloads in %s user context go where the client says',
  async (which) => {
    const destinationFolder = temporaryFolder('downloads');
    onTestFinished(() => removeFolder(destinationFolder));
    const { userContext, context } =
      which === 'another' ? await newUserContext() : { userContext: 'default', context: t.context };

    await t.send('browser.setDownloadBehavior', { downloadBehavior: { type: 'denied' } });
    const { end } = await download(t, () => t.navigate(attachment(t, 'denied'), context));
    expect(end).toMatchObject({ status: 'canceled', userContext });
    expect(readdirSync(destinationFolder)).toEqual([]);

    await t.send('browser.setDownloadBehavior', { downloadBehavior: { type: 'allowed', destinationFolder } });
    for (const run of Object.values(downloadCases(t, await t.newTab({ userContext }), destinationFolder)))
      await run();
  },
);
