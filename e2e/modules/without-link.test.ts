import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';

const t = useBrowser();

describe('the modules of other specs say how to turn the link on', () => {
  test.each([
    ['bluetooth.simulateAdapter', { state: 'powered-on' }],
    ['bluetooth.disableSimulation', {}],
    ['bluetooth.simulateGattDisconnection', { address: '09:09:09:09:09:09' }],
    ['bluetooth.handleRequestDevicePrompt', { prompt: 'a', accept: false }],
    ['digitalCredentials.setVirtualWalletBehavior', { action: 'decline' }],
    ['session.subscribe', { events: ['speculation'] }],
    ['session.subscribe', { events: ['bluetooth.gattConnectionAttempted'] }],
  ])('%s %j', (method, params) =>
    expectError(t.send(method, { context: t.context, ...params }), 'unsupported operation', /serve --link/),
  );
});

describe("ChromeDriver's spellings", () => {
  test.each([
    ['dismiss', false],
    ['accept and notify', true],
    [{ default: 'accept and notify' }, true],
  ])('session.new takes the unhandledPromptBehavior %j', async (unhandledPromptBehavior, answer) => {
    await t.send('session.end');
    const session = await t.connect({ unhandledPromptBehavior });
    expect(await session.evaluate('confirm()', await session.newTab())).toBe(answer);
  });

  test('session.new takes null for a capability that is not given, and refuses an unknown word', async () => {
    const { capabilities } = await t.connect({ browserName: null, acceptInsecureCerts: null, proxy: null });
    expect(capabilities).toMatchObject({ browserName: 'chrome', acceptInsecureCerts: false });
    await expectError(
      t.connect({ unhandledPromptBehavior: 'ignore and notify' }),
      'invalid argument',
      /ignore and notify/,
    );
  });

  test('a permission for a goog:userContext that is not there does not go to the default one', async () => {
    const params = { descriptor: { name: 'geolocation' }, state: 'granted', origin: t.server.url() };
    await expectError(
      t.send('permissions.setPermission', { ...params, 'goog:userContext': 'none' }),
      'no such user context',
    );
  });

  test('a subscription to a CDP domain gets its events, and no others', async () => {
    const { session } = await t.send('goog:cdp.getSession', { context: t.context });
    for (const method of ['Page.enable', 'Network.enable'])
      await t.send('goog:cdp.sendCommand', { session, method });
    await t.send('session.subscribe', { events: ['goog:cdp.Network'] });
    await t.open();
    expect(new Set(t.events.map(({ method }) => method.split('.')[1]))).toEqual(new Set(['Network']));
  });
});

test('cookie commands name the setting when Chrome withholds site access', async () => {
  const id = await t.chrome.inWorker(() => chrome.runtime.id);
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url: 'chrome://extensions' });
  await expect
    .poll(() => t.chrome.inTarget(targetId, () => !!globalThis.chrome?.developerPrivate), { timeout: 15_000 })
    .toBe(true);
  const allow = (hostAccess) =>
    t.chrome.inTarget(targetId, (options) => chrome.developerPrivate.updateExtensionConfiguration(options), {
      extensionId: id,
      hostAccess,
    });
  const cookie = { name: 'a', value: { type: 'string', value: '1' }, domain: 'a.test' };
  await t.send('storage.setCookie', { cookie });
  await allow('ON_CLICK');
  for (const command of ['getCookies', 'setCookie', 'deleteCookies'])
    await expectError(
      t.send(`storage.${command}`, { cookie }),
      'unsupported operation',
      /"Site access" to "On all sites"/,
    );
  await allow('ON_ALL_SITES');
  expect((await t.send('storage.getCookies')).cookies).toMatchObject([cookie]);
});
