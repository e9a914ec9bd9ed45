/** A scratch copy of Playwright's tests, whose pages come from `connectOverCDP`. The checkout stays as it is. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';

const own = (name) => fileURLToPath(new URL(`./inside/${name}`, import.meta.url));

/** Keeps the other platforms' fixtures out, and puts ours on top of the browser's. */
function useOurFixtures(path) {
  const source = readFileSync(path, 'utf8');
  const patched = source
    .replace(/^import \{ (android|electron|webview)Test \}.*\n/gm, '')
    .replace(/^if \(process\.env\.PWPAGE_IMPL.*\n.*\n/gm, '')
    .replace('export const test = impl;', "export const test = impl.extend(require('../../fixtures.cjs'));");
  if (!patched.includes('fixtures.cjs')) throw new Error(`${path} is not as in Playwright 1.62.`);
  writeFileSync(path, patched);
}

export function prepareSuite(checkout) {
  for (const needed of ['tests/page', 'node_modules/@playwright/test'])
    if (!existsSync(join(checkout, needed)))
      throw new Error(`${checkout} has no ${needed}. See docs/cdp.md.`);
  const folder = temporaryFolder('playwright-tests');
  for (const name of ['page', 'config', 'assets', 'third_party'])
    cpSync(join(checkout, 'tests', name), join(folder, 'tests', name), { recursive: true });
  for (const name of ['config.cjs', 'fixtures.cjs', 'reporter.cjs']) cpSync(own(name), join(folder, name));
  mkdirSync(join(folder, 'packages'));
  symlinkSync(join(checkout, 'node_modules'), join(folder, 'node_modules'));
  symlinkSync(join(checkout, 'node_modules/playwright-core'), join(folder, 'packages/playwright-core'));
  useOurFixtures(join(folder, 'tests/page/pageTest.ts'));

  async function playwright(settings, ...args) {
    writeFileSync(join(folder, 'settings.json'), JSON.stringify(settings));
    const cli = join(folder, 'node_modules/@playwright/test/cli.js');
    const env = { ...process.env, PWTEST_UNDER_TEST: '1', PWTEST_CACHE_DIR: join(folder, 'cache') };
    const child = spawn(process.execPath, [cli, 'test', '-c', 'config.cjs', ...args], {
      cwd: folder,
      env,
      stdio: 'inherit',
    });
    // A signal then ends the run in order, with the browser stopped and the results so far kept.
    const interrupt = () => child.kill('SIGINT');
    process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
    await once(child, 'exit');
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }

  return {
    /** The names of all cases. */
    async list() {
      const list = join(folder, 'names.json');
      await playwright({ list }, '--list');
      return JSON.parse(readFileSync(list, 'utf8'));
    },
    run: (names, settings) => playwright({ ...settings, names }),
    remove: () => removeFolder(folder),
  };
}
