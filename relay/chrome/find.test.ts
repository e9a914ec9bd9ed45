import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findChrome, snapFolder, usualPrograms } from './find.ts';

test.runIf(process.platform === 'linux')(
  'BROWSER_BIN comes first, then a program on PATH, by channel',
  () => {
    const folder = mkdtempSync(join(tmpdir(), 'tabwire-test-path-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, 'google-chrome'));
    writeFileSync(join(folder, 'google-chrome-stable'), '', { mode: 0o644 });
    for (const name of ['chromium', 'google-chrome-beta'])
      writeFileSync(join(folder, name), '', { mode: 0o755 });
    vi.stubEnv('PATH', folder).stubEnv('BROWSER_BIN', '');
    expect([findChrome(), findChrome('beta')]).toEqual([
      join(folder, 'chromium'),
      join(folder, 'google-chrome-beta'),
    ]);
    vi.stubEnv('BROWSER_BIN', '/mine');
    expect(findChrome('beta')).toBe('/mine');
  },
);

test.each([
  ['chrome', undefined, 'darwin', '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'],
  ['chrome', undefined, 'darwin', '/h/Applications/Chromium.app/Contents/MacOS/Chromium'],
  ['chrome', 'canary', 'win32', 'C:\\Local\\Google\\Chrome SxS\\Application\\chrome.exe'],
  ['msedge', undefined, 'win32', 'C:\\Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe'],
  ['msedge', 'beta', 'darwin', '/Applications/Microsoft Edge Beta.app/Contents/MacOS/Microsoft Edge Beta'],
  ['msedge', undefined, 'linux', '/opt/microsoft/msedge/msedge'],
])('%s (channel %s) on %s is looked for at %s', (name, channel, os, path) => {
  const env = { 'PROGRAMFILES(X86)': 'C:\\Files (x86)', LOCALAPPDATA: 'C:\\Local' };
  const places = usualPrograms(name, channel, { os, env, home: '/h' });
  expect(places).toContain(path);
  if (name === 'msedge') expect(places.join()).not.toMatch(/chrom/i);
});

test.skipIf(process.platform === 'win32')('a snap is known by its path, its link or its wrapper', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-test-snap-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'chromium-browser'), '#!/bin/sh\nexec /snap/bin/chromium "$@"\n');
  writeFileSync(join(folder, 'plain'), '#!/bin/sh\nexec /usr/lib/chromium/chromium "$@"\n');
  writeFileSync(join(folder, 'snap'), '');
  symlinkSync(join(folder, 'snap'), join(folder, 'brave'));
  const programs = ['chromium-browser', 'brave', 'plain', 'absent'].map((name) => join(folder, name));
  expect(
    ['/snap/bin/chromium', ...programs].map((path) => snapFolder(path, { os: 'linux', env: {}, home: '/h' })),
  ).toEqual([
    '/h/snap/chromium/common',
    '/h/snap/chromium/common',
    '/h/snap/brave/common',
    undefined,
    undefined,
  ]);
});
