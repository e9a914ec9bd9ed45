import { expect, test } from 'vitest';
import { usualFolders } from './data-folders.ts';

test.each([
  ['Google Chrome', 'linux', {}, '/h/.config/google-chrome'],
  ['Chromium', 'linux', { XDG_CONFIG_HOME: '/x' }, '/x/chromium'],
  ['Chromium', 'linux', {}, '/h/snap/chromium/common/chromium'],
  ['Brave', 'darwin', {}, '/h/Library/Application Support/BraveSoftware/Brave-Browser'],
  ['Microsoft Edge', 'win32', { LOCALAPPDATA: 'C:\\l' }, 'C:\\l\\Microsoft\\Edge\\User Data'],
  ['Unheard of', 'linux', {}, '/h/.config/chromium'],
])('%s on %s with %j is looked for in %s', (brand, os, env, folder) => {
  expect(usualFolders(brand, { os, env, home: '/h' })).toContain(folder);
});

test("another brand's browser is never asked, since that would raise a dialog in it", () => {
  expect(
    usualFolders('Google Chrome', { os: 'linux', env: {}, home: '/h' }).filter(
      (folder) => !/google-chrome/.test(folder),
    ),
  ).toEqual([]);
});
