import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { extensionId, idOfFolder } from '../../extensions/crx.ts';
import { hostPlaces, launcherText, manifestText } from './plan.ts';
import { Registry } from './registry.ts';

const MAC = { os: 'darwin', env: {}, home: '/Users/zoë' };
const WINDOWS = { os: 'win32', env: { LOCALAPPDATA: 'C:\\Local' }, home: 'C:\\Users\\Zoë' };
const host = { home: 'C:\\Users\\Zoë & 100%\\tabwire', extensionId: 'abc' };
const SUPPORT = '/Users/zoë/Library/Application Support';

test.each([
  [
    ['Microsoft Edge', 'Google/Chrome Beta'],
    ['Google/Chrome Beta', 'Microsoft Edge'],
  ],
  [['BraveSoftware/Brave-Browser'], ['BraveSoftware/Brave-Browser', 'Google/Chrome']],
  [[], ['Google/Chrome', 'Chromium']],
])('a Mac with %j gets a manifest in %j', (present, expected) => {
  const exists = (folder) => present.some((name) => folder === `${SUPPORT}/${name}`);
  expect(hostPlaces(host, [], MAC, exists)).toEqual({
    manifests: expected.map((name) => `${SUPPORT}/${name}/NativeMessagingHosts/tabwire.abc.json`),
    registryKeys: [],
  });
});

test("Windows gets one manifest, and a key for Chrome and each other browser of the user's", () => {
  const exists = (folder) => folder === 'C:\\Local\\Microsoft\\Edge\\User Data';
  expect(hostPlaces(host, [], WINDOWS, exists)).toEqual({
    manifests: ['C:\\Users\\Zoë & 100%\\tabwire\\tabwire.abc.json'],
    registryKeys: [
      'HKCU\\Software\\Google\\Chrome\\NativeMessagingHosts\\tabwire.abc',
      'HKCU\\Software\\Microsoft\\Edge\\NativeMessagingHosts\\tabwire.abc',
    ],
  });
  expect(JSON.parse(manifestText(host, WINDOWS))).toMatchObject({
    path: 'C:\\Users\\Zoë & 100%\\tabwire\\tabwire-host.cmd',
    allowed_origins: ['chrome-extension://abc/'],
  });
});

test("on Windows an extension's id is from its path in UTF-16, with a capital drive letter", () => {
  expect(idOfFolder('c:\\é', 'win32')).toBe(extensionId(Buffer.from([67, 0, 58, 0, 92, 0, 233, 0])));
});

test('the batch file is ASCII until it has set UTF-8, quotes each path, and prefers the first Node', () => {
  const text = launcherText(
    { ...host, nodes: ['C:\\A (x86)\\node.exe', 'D:\\node.exe'], cli: 'C:\\%x%\\cli.js' },
    WINDOWS,
  );
  const [start, rest] = text.split(' 65001 <nul >nul\r\n');
  expect(start).toMatch(/^@echo off\r\n[ -~\r\n]*$/);
  expect(rest.split('\r\n')).toEqual([
    'set "TABWIRE_HOME=C:\\Users\\Zoë & 100%%\\tabwire"',
    'set "TABWIRE_NODE=node.exe"',
    'if exist "D:\\node.exe" set "TABWIRE_NODE=D:\\node.exe"',
    'if exist "C:\\A (x86)\\node.exe" set "TABWIRE_NODE=C:\\A (x86)\\node.exe"',
    '"%TABWIRE_NODE%" "C:\\%%x%%\\cli.js" native-host',
    '',
  ]);
});

test.skipIf(process.platform === 'win32')('any path goes through the shell script unchanged', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-test-launcher-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const node = join(folder, "n 'o' $de");
  writeFileSync(node, '#!/bin/sh\nprintf "%s|" "$TABWIRE_HOME" "$@"', { mode: 0o755 });
  const path = fc.string({ unit: fc.constantFrom(...'\'"`$\\!&;*() \né#a'), minLength: 1 });
  const property = fc.property(path, path, (home, cli) => {
    const script = launcherText({ home, cli, extensionId: 'abc', nodes: ['/gone', node] }, MAC);
    expect(spawnSync('sh', ['-c', script], { encoding: 'utf8' }).stdout).toBe(`${home}|${cli}|native-host|`);
  });
  fc.assert(property, { seed: 17, numRuns: 30 });
});

test('the registry is changed by arguments, a missing key is not removed, and a refusal is named', async () => {
  const calls = [];
  const registry = new Registry(async (args) => {
    calls.push(args);
    return { ok: args[1] === 'KEY', output: 'Access is denied.' };
  });
  await registry.set('KEY', 'C:\\a & b.json');
  await Promise.all([registry.remove('KEY'), registry.remove('ABSENT')]);
  expect(calls.filter(([verb]) => verb !== 'query')).toEqual([
    ['add', 'KEY', '/ve', '/t', 'REG_SZ', '/d', 'C:\\a & b.json', '/f'],
    ['delete', 'KEY', '/f'],
  ]);
  await expect(registry.set('LOCKED', '')).rejects.toThrow(/LOCKED: Access is denied/);
});
