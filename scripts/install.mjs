/** Installs as much of the lock file as a job needs. It imports no package. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './ready.mjs';

/** Beside `dependencies`: what the build runs and bundles, what installs a Chrome, and what the example imports. */
const TO_RUN = [
  'esbuild',
  '@joplin/turndown-plugin-gfm',
  'acorn',
  'tldts',
  'turndown',
  'webext-bridge',
  'webextension-polyfill',
  '@puppeteer/browsers',
  'tsx',
  'puppeteer-core',
];
const TO_PACK = [...TO_RUN, 'typescript', '@types/node', '@types/ws'];

const PROGRESS_MS = 3000;
const STAGE = join(root, '.install');

function readJson(...path) {
  return existsSync(join(...path)) ? JSON.parse(readFileSync(join(...path), 'utf8')) : undefined;
}

/** The paths in the lock file of these packages and all that they need, as Node would resolve them. */
export function pathsNeeded(packages, names) {
  const needed = new Set();
  const visit = (from, name) => {
    const path = `${from && `${from}/`}node_modules/${name}`;
    if (!packages[path]) return from && visit(from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ''), name);
    if (needed.has(path)) return;
    needed.add(path);
    const {
      dependencies,
      optionalDependencies,
      peerDependencies = {},
      peerDependenciesMeta,
    } = packages[path];
    const peers = Object.keys(peerDependencies).filter((peer) => !peerDependenciesMeta?.[peer]?.optional);
    for (const each of [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers])
      visit(path, each);
  };
  for (const name of names) visit('', name);
  return [...needed];
}

/** npm shows at most a spinner, so this counts what has arrived. */
async function npmCi(folder, paths) {
  const start = Date.now();
  const seconds = () => Math.round((Date.now() - start) / 1000);
  const timer = setInterval(() => {
    const done = paths.filter((path) => existsSync(join(folder, path, 'package.json'))).length;
    console.error(
      `  ${seconds()} s: ${done ? `${done} of ${paths.length} are here` : 'asking the registry'}`,
    );
  }, PROGRESS_MS);
  // One string, for a shell: on Windows npm is a script. The flags undo those of an npm that runs this.
  const flags =
    '--include=dev --ignore-scripts --no-audit --no-fund --no-progress --no-global --no-dry-run --no-json';
  const npm = spawn(`npm ci ${flags} --location=project --prefix=.`, {
    cwd: folder,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  const [status] = await once(npm, 'exit').finally(() => clearInterval(timer));
  if (status === 0) return;
  console.error('"npm ci" failed.');
  process.exit(status ?? 1);
}

/** npm installs all of `devDependencies` or none, so a part is installed for a smaller package, and moved here. */
async function installPart(manifest, lock, names, paths, required) {
  const devDependencies = Object.fromEntries(
    Object.entries(manifest.devDependencies).filter(([name]) => names.includes(name)),
  );
  const own = {
    name: manifest.name,
    version: manifest.version,
    dependencies: manifest.dependencies,
    devDependencies,
  };
  const packages = Object.fromEntries([['', own], ...paths.map((path) => [path, lock.packages[path]])]);
  rmSync(STAGE, { recursive: true, force: true });
  mkdirSync(STAGE);
  writeFileSync(join(STAGE, 'package.json'), JSON.stringify(own));
  writeFileSync(join(STAGE, 'package-lock.json'), JSON.stringify({ ...lock, packages }));
  if (existsSync(join(root, '.npmrc'))) copyFileSync(join(root, '.npmrc'), join(STAGE, '.npmrc'));
  await npmCi(STAGE, required);
  rmSync(join(root, 'node_modules'), { recursive: true, force: true, maxRetries: 10 });
  await whenFree(() => renameSync(join(STAGE, 'node_modules'), join(root, 'node_modules')));
  rmSync(STAGE, { recursive: true, force: true, maxRetries: 10 });
}

/** Windows refuses to move a folder while a virus scanner reads the new files in it, and tells nobody when that ends. */
async function whenFree(move) {
  for (let tries = process.platform === 'win32' ? 60 : 0; ; await sleep(500)) {
    try {
      return move();
    } catch (error) {
      if (!tries-- || !['EPERM', 'EACCES', 'EBUSY'].includes(error.code)) throw error;
    }
  }
}

/** `job` is `run`, `pack` or `test`. */
export async function installDependencies(job) {
  // A linked folder belongs to someone else.
  if (lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) return;
  const [manifest, lock] = [readJson(root, 'package.json'), readJson(root, 'package-lock.json')];
  // Without one, npm has installed what it chose.
  if (!lock) return;
  const all = Object.keys(manifest.devDependencies);
  const pathsFor = (names) => pathsNeeded(lock.packages, [...Object.keys(manifest.dependencies), ...names]);
  const required = (names) => pathsFor(names).filter((path) => !lock.packages[path].optional);
  const isCurrent = (path) => readJson(root, path, 'package.json')?.version === lock.packages[path].version;
  const wanted = { run: TO_RUN, pack: TO_PACK, test: all }[job];
  if (required(wanted).every(isCurrent)) return;
  // Whoever has the test tools keeps them.
  const whole = job === 'test' || existsSync(join(root, 'node_modules/vitest'));
  const paths = required(whole ? all : wanted);
  console.error(`Installing ${paths.length} packages${whole ? ', with the test tools' : ''}…`);
  if (whole) await npmCi(root, paths);
  else await installPart(manifest, lock, wanted, pathsFor(wanted), paths);
}
