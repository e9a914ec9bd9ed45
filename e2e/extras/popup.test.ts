import { homedir } from 'node:os';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { startChrome } from '../harness/chrome.ts';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { intruderExtension } from '../harness/messy.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { readJson, statusOf, tabwire } from '../relay/helpers.ts';
import { inPopup, openPopup, restartWorker } from './popup-driver.ts';

const badge = (browser, text) =>
  until(async () => (await browser.inWorker(() => chrome.action.getBadgeText({}))) === text);

describe('with clients', () => {
  const intruder = intruderExtension();
  const t = useBrowser({
    capabilities: { 'tabwire:options': { clientName: 'first' } },
    chrome: { extensions: [intruder.path] },
  });
  let popup;
  afterEach(() => popup?.close());
  afterAll(() => intruder.remove());

  test('the popup lists clients and their tabs as text, follows changes, and ends one session alone', async () => {
    const markup = '<img src=x onerror="document.title=1">';
    await t.open(`<title>${markup}</title>`);
    const other = await t.connect({ 'tabwire:options': { clientName: '<b>second</b>' } });
    popup = await openPopup(t.chrome);
    for (const part of [
      `port ${t.relay.port}`,
      'first',
      '1 tab in use',
      markup,
      '<b>second</b>',
      'no tabs in use',
    ]) {
      await popup.shows(part);
    }
    expect(await popup.evaluate(() => document.querySelectorAll('main :is(img, b)').length)).toBe(0);
    await badge(t.chrome, '2');

    await t.evaluate('document.title = "Renamed"');
    await popup.shows('Renamed');

    await popup.click('End the session of <b>second');
    expect(await other.client.closed).toMatch(/user ended it/);
    await badge(t.chrome, '1');
    expect(await t.evaluate('1')).toBe(1);
  });

  test('a tab in the list comes to the front when it is clicked', async () => {
    await t.open('<title>Behind</title>');
    await t.newTab();
    popup = await openPopup(t.chrome);
    await popup.click('Behind');
    await until(async () => (await t.chromeTab(t.context)).active);
  });

  test('every control is in reach of the keyboard, and the focus survives a redraw', async () => {
    await t.open('<title>Report</title>');
    popup = await openPopup(t.chrome);
    await popup.cdp('Emulation.setFocusEmulationEnabled', { enabled: true });
    const order = [];
    for (let stop = 0; stop < 7; stop++) {
      await popup.press('Tab');
      order.push(await popup.focused());
      if (stop !== 1) continue;
      await t.evaluate('document.title = "Summary"');
      await popup.shows('Summary');
    }
    expect(order).toEqual([
      'Pause',
      'End the session of first',
      expect.stringMatching(/^Summary/),
      'All tabs',
      "Keep other extensions' frames out",
      'Profile name',
      'Copy bug report',
    ]);
    await popup.evaluate(() => document.querySelector('.danger').focus());
    await popup.press('Enter');
    await t.client.closed;
    await popup.shows('Ready');
    expect(await popup.focused()).toBe('All tabs');
  });

  test('a name typed in the popup chooses the profile at once, and its id still does', async () => {
    const { profile: id } = t.capabilities['tabwire:options'];
    const choose = (profile) => t.connect({ 'tabwire:options': { profile } });
    await expectError(choose('Work'), 'session not created', /not "Work"/);
    popup = await openPopup(t.chrome);
    await popup.shows(id);
    await popup.click('Profile name');
    await until(async () => (await popup.focused()) === 'Profile name');
    for (const text of ['My ', '<b>', 'Café ']) await popup.cdp('Input.insertText', { text });
    const names = async () =>
      (await statusOf(t.relay))['tabwire:relay'].browsers.map(({ profileName }) => profileName);
    await expect.poll(names).toEqual(['My <b>Café']);
    for (const wanted of ['My <b>Café', 'my <b>cafe\u0301', id]) {
      expect((await choose(wanted)).capabilities['tabwire:options'].profile).toBe(id);
    }
    await expectError(
      choose('Work'),
      'session not created',
      new RegExp(`"My <b>Café" or "${id}", not "Work"`),
    );
    await popup.close();
    popup = await openPopup(t.chrome);
    expect(await popup.evaluate(() => document.querySelector('#profile-name').value)).toBe('My <b>Café');
  });

  test('both bug reports have the versions and what the user did, and nothing private', async () => {
    await t.chrome.inWorker(() =>
      chrome.storage.local.set({ profileName: { version: 1, name: 'PLANTED-name' } }),
    );
    await t.connect({ 'tabwire:options': { clientName: 'PLANTED-client' } });
    const headers = { 'set-cookie': 'PLANTED-cookie=PLANTED-value' };
    const page = t.server.page('<title>PLANTED-title</title>PLANTED-text', {
      path: '/PLANTED-path',
      headers,
    });
    await t.navigate(`${page.replace('//', '//user:PLANTED-password@')}?PLANTED-query#PLANTED-hash`);
    await t.evaluate('console.error("PLANTED-console")');
    await Promise.allSettled([
      t.evaluate('(() => { throw new Error("PLANTED-error") })()'),
      t.send('PLANTED.method'),
      t.navigate(`file://${t.relay.home}/PLANTED-file`),
      t.navigate('chrome://version/PLANTED-page'),
      t.connect({ 'tabwire:options': { profile: 'PLANTED-profile' } }),
    ]);
    popup = await openPopup(t.chrome);
    await popup.click('End the session of PLANTED');
    await badge(t.chrome, '1');
    await popup.close();
    await inPopup(t.chrome, 'Only shared tabs', 'Pause', 'Resume');
    await t.chrome.cdp('Target.createTarget', { url: page });
    await inPopup(t.chrome, 'Share this tab', 'Stop sharing this tab', 'All tabs');

    popup = await openPopup(t.chrome);
    await popup.cdp('Emulation.setFocusEmulationEnabled', { enabled: true });
    await popup.click('Copy bug report');
    await popup.shows('Copied');
    await t.chrome.cdp('Browser.grantPermissions', { permissions: ['clipboardReadWrite'] });
    const copied = await popup.evaluate(() => navigator.clipboard.readText());
    const { code, stdout: printed } = await tabwire(t.relay.home, ['doctor', '--report']);
    expect(code).toBe(0);
    expect(printed).toContain(`Node ${process.version}`);
    expect(printed).toMatch(/ok +Pairing[\s\S]*Log of the relay\n.*/);

    const { token, pairing } = readJson(t.relay.home, 'secrets.json');
    for (const report of [copied, printed]) {
      expect(report).toContain(`Tabwire ${readJson(t.relay.home, 'extension/pairing.json').build}`);
      expect(report).toContain(t.capabilities.browserVersion);
      expect(report).toMatch(
        /info: Connected to the relay.*ended a session.*paused.*resumed.* shared tab.*unshared tab/s,
      );
      for (const secret of ['PLANTED', token, pairing, t.relay.home, homedir(), t.chrome.profile]) {
        expect(report).not.toContain(secret);
      }
    }
  });

  test("neither a page, another extension nor a content script can send the popup's messages", async () => {
    await t.open();
    const id = await t.chrome.inWorker(() => chrome.runtime.id);
    // Resolves with the messages that it got before it was turned away.
    const impersonate = (target) =>
      new Promise((resolve) => {
        const heard = [];
        const name = JSON.stringify({ endpointName: 'popup', fingerprint: 'x' });
        const port = chrome.runtime.connect(target, { name });
        port.onMessage.addListener((message) => resolve([message]));
        port.onDisconnect.addListener(() => resolve(heard, chrome.runtime.lastError));
        const data = { type: 'set', settings: { paused: true } };
        const route = { origin: { context: 'popup' }, destination: { context: 'background' }, hops: [] };
        port.postMessage({
          type: 'deliver',
          message: { messageID: 'act', messageType: 'message', data, ...route },
        });
      });

    expect(await t.evaluate('typeof window.chrome?.runtime')).toBe('undefined');
    const { id: tabId } = await t.chromeTab(t.context);
    const [{ result }] = await t.chrome.inWorker(
      `(tabId, id) => chrome.scripting.executeScript({ target: { tabId }, func: ${impersonate}, args: [id] })`,
      tabId,
      id,
    );
    expect(result).toEqual([]);
    await t.evaluate('dispatchEvent(new Event("intrude"))').catch(() => {});
    const frame = await t.chrome.findTarget(({ url }) => url.endsWith('/frame.html'));
    await until(() => t.chrome.inTarget(frame.targetId, () => !!globalThis.chrome?.runtime));
    expect(await t.chrome.inTarget(frame.targetId, impersonate, id)).toEqual([]);
    await t.connect();
  });

  test("other extensions' frames are kept out of tabs in use while the setting is on, and of no others", async () => {
    const run = (context, expression) => t.chrome.inTarget(context, `() => ${expression}`);
    const intrude = (context, how = 'intrude') => run(context, `dispatchEvent(new Event("${how}"))`);
    const intruders = async () =>
      (await t.chrome.cdp('Target.getTargets')).targetInfos.filter(({ url }) => url.endsWith('/frame.html'))
        .length;
    await t.open('<input><iframe srcdoc="ours"></iframe>');
    await intrude(t.context, 'intrude-hidden');
    await until(intruders);
    await expect(t.evaluate('1')).rejects.toThrow(/Keep other extensions' frames out/);

    await inPopup(t.chrome, "Keep other extensions' frames out");
    try {
      await until(async () => !(await intruders()));
      const frames = 'document.querySelectorAll("iframe").length';
      expect(await t.evaluate(frames)).toBe(1);
      for (const how of ['focusin', 'intrude-hidden']) {
        await t.open('<input>');
        await intrude(t.context, how);
        expect(await t.evaluate(frames)).toBe(0);
        await until(async () => !(await intruders()));
      }

      const url = t.server.page('<title>Mine</title>');
      const { targetId: users } = await t.chrome.cdp('Target.createTarget', { url });
      await until(() => run(users, 'document.title === "Mine"'));
      await intrude(users);
      await until(intruders);
      // The first command to it makes it a tab in use.
      expect(await t.evaluate(frames, users)).toBe(0);
      await until(async () => !(await intruders()));

      await t.send('session.end');
      await until(async () => {
        await intrude(t.context);
        return run(t.context, frames);
      });
      // A wait of its own, as each intrusion starts the frame's load anew.
      await until(intruders);
    } finally {
      await inPopup(t.chrome, "Keep other extensions' frames out");
    }
  }, 60_000);
});

describe('across restarts', () => {
  const home = temporaryFolder('home');
  const profile = temporaryFolder('profile');
  let relay;
  let browser;
  const open = () => connect({ url: relay.url });
  const visibleTabs = async () => {
    const client = await open();
    const { contexts } = await client.send('browsingContext.getTree', {});
    await client.close();
    return contexts.length;
  };
  const restartBrowser = async () => {
    await browser.stop();
    browser = await startChrome({ home, profile });
  };

  beforeAll(async () => {
    relay = await startRelay({ home });
    browser = await startChrome({ home, profile });
  });

  afterAll(async () => {
    await Promise.all([browser.stop(), relay.stop()]);
    for (const folder of [home, profile]) removeFolder(folder);
  });

  test('shared tabs outlive the worker; the pause and the mode outlive the browser', async () => {
    expect(await visibleTabs()).toBe(1);
    await inPopup(browser, 'Only shared tabs');
    expect(await visibleTabs()).toBe(0);
    await inPopup(browser, 'Share this tab');
    await browser.cdp('Target.createTarget', { url: 'about:blank' });
    await restartWorker(browser);
    expect(await visibleTabs()).toBe(1);

    const client = await open();
    await inPopup(browser, 'Pause');
    expect(await client.closed).toMatch(/user paused/);
    await expectError(open(), 'session not created', /paused Tabwire. Press Resume/);
    await restartBrowser();
    await expectError(open(), 'session not created', /paused Tabwire/);
    await badge(browser, 'off');
    await inPopup(browser, 'Resume');
    expect(await visibleTabs()).toBe(0);
  }, 60_000);

  test.each([
    [{ version: 2, paused: false, scope: 'all', keepFramesOut: false }, /newer version/],
    [{ version: 1, scope: 'some' }, /could not be read/],
  ])('stored settings of %j close Tabwire, and are kept until the user decides', async (settings, reason) => {
    await browser.inWorker((stored) => chrome.storage.local.set({ settings: stored }), settings);
    await restartWorker(browser);
    await expectError(open(), 'session not created', reason);
    await badge(browser, '!');
    const popup = await openPopup(browser);
    expect(await popup.text()).toMatch(reason);
    await popup.close();
    expect(await browser.inWorker(() => chrome.storage.local.get('settings'))).toEqual({ settings });
    await inPopup(browser, 'Resume');
    expect(await visibleTabs()).toBe(0);
  });

  test('withheld site access is named in the popup, until it is given back', async () => {
    const extensionId = await browser.inWorker(() => chrome.runtime.id);
    const { targetId } = await browser.cdp('Target.createTarget', { url: 'chrome://extensions' });
    await until(() => browser.inTarget(targetId, () => Boolean(globalThis.chrome?.developerPrivate)));
    const grant = (hostAccess) =>
      browser.inTarget(targetId, (update) => chrome.developerPrivate.updateExtensionConfiguration(update), {
        extensionId,
        hostAccess,
      });
    await grant('ON_CLICK');
    await badge(browser, '!');
    const popup = await openPopup(browser);
    await popup.shows('set Site access to On all sites');
    await grant('ON_ALL_SITES');
    await popup.shows('Ready');
    await popup.close();
  });

  test('without a relay the popup says how to start one', async () => {
    const popup = await openPopup(browser);
    await popup.shows('Ready');
    await relay.stop();
    await popup.shows('Start one with tabwire serve');
    await popup.cdp('Emulation.setFocusEmulationEnabled', { enabled: true });
    await popup.click('Copy bug report');
    await popup.shows('Copied');
    const { stdout } = await tabwire(home, ['doctor', '--report'], { PORT: String(relay.port) });
    expect(stdout).toMatch(/No relay is running.*Log of the extension.*info: The relay has gone/s);
  });
});
