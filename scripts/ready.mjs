/** What `npm start` and `npm test` do first, so that a fresh clone needs only Node. It imports no package. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Its output goes to standard error, which leaves standard output to the relay's address. Exits when it fails. */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`"${[program, ...args].join(' ')}" failed${error ? `: ${error.message}` : '.'}`);
  process.exit(status ?? 1);
}

/** Node 21, 22.0 and 22.1 lack `zlib.crc32`, and Vite wants 22.12. */
export function isSupportedNode(version) {
  const [major, minor] = version.split('.').map(Number);
  return (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;
}

export function checkNode() {
  if (isSupportedNode(process.versions.node)) return;
  console.error(`Tabwire needs Node 20 from 20.19, or 22.12 or later, and this is ${process.version}.`);
  process.exit(1);
}

/**
 * The flags of `serve` that npm has taken for its own, as it does when the `--` before them is missing. PowerShell
 * drops it with some versions of npm. https://github.com/npm/cli/issues/3136
 */
export function lostFlags(env) {
  const names = ['launch', 'link', 'headless', 'channel', 'port', 'user-data-dir', 'max-sessions'];
  return names.filter((name) => env[`npm_config_${name.replaceAll('-', '_')}`]).map((name) => `--${name}`);
}

export function build() {
  run(process.execPath, ['build.mjs']);
}

export function installChrome() {
  run(process.execPath, ['--import', 'tsx', 'scripts/chrome.mjs']);
}
