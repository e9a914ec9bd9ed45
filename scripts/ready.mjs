/** What `npm start` and `npm test` do first, so that a fresh clone needs only Node. It imports no package. */
import { spawnSync } from 'node:child_process';
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

function readJson(...path) {
  try {
    return JSON.parse(readFileSync(join(root, ...path), 'utf8'));
  } catch {
    return undefined;
  }
}

/** Its output goes to standard error, which leaves standard output to the relay's address. Exits when it fails. */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`"${[program, ...args].join(' ')}" failed${error ? `: ${error.message}` : '.'}`);
  process.exit(status ?? 1);
}

export function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  console.error(`Tabwire needs Node 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

export function installDependencies() {
  // "npm ci" would empty a linked folder, which belongs to someone else.
  if (lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) return;
  const { packages } = readJson('package-lock.json');
  const isInstalled = ([path, { version, optional }]) =>
    !path || optional || readJson(path, 'package.json')?.version === version;
  if (Object.entries(packages).every(isInstalled)) return;
  console.error('Installing dependencies…');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}

export function build() {
  run(process.execPath, ['build.mjs']);
}

export function installChrome() {
  run(process.execPath, ['--import', 'tsx', 'scripts/chrome.mjs']);
}
