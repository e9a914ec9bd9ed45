import { join } from 'node:path';
import { expect, test } from 'vitest';
import { usualFolders } from './data-folders.ts';

test.each([
  ['Google Chrome', 'linux', {}, '/h/.config/google-chrome'],
  ['Chromium', 'linux', { XDG_CONFIG_HOME: '/x' }, '/x/chromium'],
  ['Chromium', 'linux', {}, '/h/snap/chromium/common/chromium'],
  ['Brave', 'darwin', {}, '/h/Library/Application Support/BraveSoftware/Brave-Browser'],
  ['Microsoft Edge', 'win32', { LOCALAPPDATA: '/l' }, '/l/Microsoft/Edge/User Data'],
  ['Unheard of', 'linux', {}, '/h/.config/chromium'],
])('%s on %s with %j is looked for in %s', (brand, system, env, folder) => {
  expect(usualFolders(brand, system, env, '/h')).toContain(join(folder));
});

test("another brand's browser is never asked, since that would raise a dialog in it", () => {
  expect(
    usualFolders('Google Chrome', 'linux', {}, '/h').filter((folder) => !/google-chrome/.test(folder)),
  ).toEqual([]);
});
