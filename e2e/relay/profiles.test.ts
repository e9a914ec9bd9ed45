import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startChrome } from '../harness/chrome.ts';
import { hasDesktop, startDisplay } from '../harness/display.ts';
import { until } from '../harness/index.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { markerFiles, zip } from './archives.ts';
import { openSession, owned, scratchFolder, statusOf } from './helpers.ts';

test.skipIf(!hasDesktop)(
  "the link acts on the session's profile, and undoes there, while another is in front",
  async () => {
    const [display, server] = await Promise.all([owned(startDisplay()), owned(startServer())]);
    const profile = scratchFolder('profile');
    const relay = await owned(startRelay({ args: ['--link', '--user-data-dir', profile] }));
    const options = { home: relay.home, profile, ...display.chrome };
    const chrome = await owned(startChrome(options));
    const sessionOn = async (index) => {
      const browser = await until(
        async () => (await statusOf(relay))['tabwire:relay'].browsers[index],
        40_000,
      );
      return openSession(relay, { 'tabwire:options': { profile: browser.profile } });
    };
    const defaultProfile = async () =>
      (await chrome.cdp('Target.getBrowserContexts')).defaultBrowserContextId;
    const session = await sessionOn(0);
    const first = await defaultProfile();
    await chrome.openProfile('Second');
    const [other, later] = [await sessionOn(1), await sessionOn(0)];
    const putOtherInFront = async () => {
      await other.send('browsingContext.activate', { context: other.context });
      await until(async () => (await defaultProfile()) !== first);
    };
    const url = server.page();
    const look = async (on) => {
      await on.navigate(url);
      return on.evaluate(`navigator.permissions.query({ name: 'midi' })
        .then(({ state }) => [state, document.documentElement.dataset.installed].join())`);
    };

    const value = (await zip(markerFiles('installed'))).toString('base64');
    const destinationFolder = scratchFolder('downloads');
    for (const [method, params] of [
      ['webExtension.install', { extensionData: { type: 'base64', value } }],
      ['permissions.setPermission', { descriptor: { name: 'midi' }, state: 'denied', origin: url }],
      ['browser.setDownloadBehavior', { downloadBehavior: { type: 'allowed', destinationFolder } }],
    ]) {
      await putOtherInFront();
      await session.send(method, params);
    }
    await expect.poll(() => look(session), { timeout: 15_000 }).toBe('denied,yes');
    expect(await look(other)).toBe('prompt,');
    await session.navigate(
      server.page('', { headers: { 'content-disposition': 'attachment; filename=a.html' } }),
    );
    await until(() => existsSync(join(destinationFolder, 'a.html')));

    await putOtherInFront();
    await session.send('session.end', {});
    expect(await look(later)).toBe('prompt,');
  },
  90_000,
);
