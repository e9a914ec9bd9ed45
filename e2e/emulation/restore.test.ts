import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { startChrome } from '../harness/chrome.ts';
import { until, useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { permission } from './pages.ts';

/** The user has blocked the location for every port of localhost. */
const profile = temporaryFolder('permissions');
const preferences = join(profile, 'Default', 'Preferences');
const exceptions = { geolocation: { 'http://localhost:*,*': { setting: 2 } } };
mkdirSync(join(profile, 'Default'));
writeFileSync(preferences, JSON.stringify({ profile: { content_settings: { exceptions } } }));
afterAll(() => removeFolder(profile));
const t = useBrowser({ chrome: { profile }, relayArgs: ['--link', '--user-data-dir', profile] });

/** What a page of the user's sees, with no help from the extension. */
async function observer(name = 'geolocation') {
  const url = t.server.page();
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url });
  await until(() => t.chrome.inTarget(targetId, () => location.hostname));
  return () => t.chrome.inTarget(targetId, `() => ${permission(name)}`);
}

const set = (name, state, session = t) =>
  session.send('permissions.setPermission', { descriptor: { name }, state, origin: t.server.url() });

/** The link connects on first need, so this one is a content setting. */
async function grant() {
  const state = await observer();
  expect(await state()).toBe('denied');
  await set('geolocation', 'granted');
  expect(await state()).toBe('granted');
  return state;
}

test("the user's own setting is back when the session has ended", async () => {
  const state = await grant();
  await t.send('session.end');
  expect(await state()).toBe('denied');
});

test('it comes back after the browser has quit in mid-session', async () => {
  await grant();
  await t.chrome.cdp('Browser.close').catch(() => {});
  await t.chrome.stop();
  const { settings } = JSON.parse(readFileSync(preferences, 'utf8')).extensions;
  expect(JSON.stringify(settings)).toContain(`localhost:${t.server.port}`);
  t.chrome = await startChrome({ home: t.relay.home, profile });
  await expect.poll(await observer(), { timeout: 15_000 }).toBe('denied');
});

test('it comes back when the worker has been killed, as do those set over the link', async () => {
  await grant();
  await set('midi', 'granted');
  await t.chrome.cdp('Target.closeTarget', { targetId: (await t.chrome.findWorker()).targetId });
  await t.client.closed;
  // The observer's new tab wakes the worker; otherwise its alarm would.
  await expect.poll(await observer(), { timeout: 40_000 }).toBe('denied');
  expect(await (await observer('midi'))()).toBe('prompt');
}, 60_000);

test("over the link, a session's end undoes its own permissions and leaves another's", async () => {
  const states = await Promise.all(['midi', 'local-fonts', 'geolocation'].map(observer));
  const observe = () => Promise.all(states.map((state) => state()));
  const other = await t.connect();
  await set('midi', 'granted');
  for (const name of ['midi', 'local-fonts']) await set(name, 'denied', other);
  await set('geolocation', 'granted', other);
  expect(await observe()).toEqual(['denied', 'denied', 'granted']);
  await other.send('session.end');
  expect(await observe()).toEqual(['granted', 'prompt', 'denied']);
  await t.send('session.end');
  expect(await observe()).toEqual(['prompt', 'prompt', 'denied']);
});
