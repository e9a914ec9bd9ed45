import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, lstatSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { removeFolder, stopProcess, temporaryFolder } from '../harness/processes.ts';
import { filesIn, isolated, owned, runProgram } from './helpers.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const work = temporaryFolder('package');
const source = join(work, 'source');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Hundreds of packages that no build touches, and that would only make npm slow here. */
const TEST_ONLY =
  /biome|playwright|bidi-protocol|puppeteer|selenium|webdriverio|vitest|fast-check|pdf|pngjs|selfsigned|tsx|yazl/;

const locked = Object.keys(readJson(root, 'package-lock.json').packages).map((path) => join(root, path));
const places = createRequire(import.meta.url).resolve.paths('any');

/** The folder of each version of a package that is installed in this checkout. */
function copiesOf(name) {
  const nested = locked.filter((folder) => folder.endsWith(join('node_modules', name)));
  return [...places.map((place) => join(place, name)).reverse(), ...nested].filter((folder) =>
    existsSync(join(folder, 'package.json')),
  );
}

/** A registry of those, so that npm needs no network. */
const registry = createServer((request, response) => {
  const [name, tarball] = decodeURIComponent(request.url.slice(1)).split('/-/');
  const copies = copiesOf(name);
  if (!copies.length) return response.writeHead(404).end('{}');
  if (tarball) {
    const folder = copies[Number.parseInt(tarball, 10)];
    return spawn('tar', [
      '--exclude=node_modules',
      '-cf',
      '-',
      '-C',
      dirname(folder),
      basename(folder),
    ]).stdout.pipe(response);
  }
  const versions = copies.map((folder, index) => {
    const { scripts: _, ...manifest } = readJson(folder, 'package.json');
    return [
      manifest.version,
      { ...manifest, dist: { tarball: `http://${request.headers.host}/${name}/-/${index}.tgz` } },
    ];
  });
  response.end(JSON.stringify({ name, 'dist-tags': {}, versions: Object.fromEntries(versions) }));
});
let env;

async function run(cwd, program, ...args) {
  const { code, stdout, stderr } = await runProgram(program, args, { cwd, env });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  await once(registry.listen(0, '127.0.0.1'), 'listening');
  const inherited = Object.keys(process.env).filter((name) => /^npm_|proxy$/i.test(name));
  env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    ...isolated(join(work, 'home')),
    npm_config_registry: `http://127.0.0.1:${registry.address().port}/`,
    npm_config_globalconfig: join(work, 'none'),
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  const left = /^(node_modules|dist|e2e|\.git|package-lock\.json)$/;
  cpSync(root, source, { recursive: true, filter: (path) => !left.test(relative(root, path)) });
  const manifest = readJson(root, 'package.json');
  const needed = Object.entries(manifest.devDependencies).filter(([name]) => !TEST_ONLY.test(name));
  writeFileSync(
    join(source, 'package.json'),
    JSON.stringify({ ...manifest, devDependencies: Object.fromEntries(needed) }),
  );
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@localhost', ...args], {
      cwd: source,
      env: { ...process.env, ...env },
    });
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'Source');
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
});

afterAll(() => {
  registry.close().closeAllConnections();
  removeFolder(work);
});

const SOURCES = {
  "npm pack's tarball": async () => join(source, (await run(source, 'npm', 'pack', '--silent')).trim()),
  'a git URL': async () => `git+${pathToFileURL(source)}`,
};

test.each(Object.keys(SOURCES))(
  'installed from %s, the command serves and the client connects, with types',
  async (name) => {
    const project = join(work, name.replace(/\W/g, '-'));
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"type": "module"}');
    await run(project, 'npm', 'install', await SOURCES[name]());

    const relay = spawn(join(project, 'node_modules/.bin/tabwire'), ['serve', '--port', '0'], {
      env: { ...process.env, ...env },
    });
    await owned({ stop: () => stopProcess(relay) });
    await once(relay.stdout, 'data');
    expect(existsSync(join(env.TABWIRE_HOME, 'extension/worker.js'))).toBe(true);
    expect(existsSync(join(project, 'node_modules/tabwire/dist/THIRD-PARTY-NOTICES.txt'))).toBe(true);
    const script = `import { addresses } from 'tabwire';
    import { connect } from 'tabwire/client';
    const client = await connect({ capabilities: null });
    console.log((await addresses()).cdp);
    console.log((await client.send('session.status', {})).message);
    await client.close();`;
    expect(await run(project, process.execPath, '--input-type=module', '--eval', script)).toMatch(
      /\/cdp\nNo Chrome/,
    );

    writeFileSync(join(project, 'typed.ts'), `${script}\n// @ts-expect-error\nclient.send('no.such', {});`);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    await run(project, process.execPath, tsc, '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts');
  },
  180_000,
);

test('a fresh clone starts with under 100 MB of packages, among them those of the example', async () => {
  const clone = join(work, 'clone');
  await run(work, 'git', 'clone', '--quiet', source, clone);
  cpSync(join(root, 'package.json'), join(clone, 'package.json'));
  // This registry's archives are not the public ones.
  const lock = JSON.stringify(readJson(root, 'package-lock.json'), (key, value) =>
    key === 'integrity' ? undefined : value,
  );
  writeFileSync(join(clone, 'package-lock.json'), lock);
  const start = () => runProgram('npm', ['start', '--', '--help'], { cwd: clone, env });
  expect(await start()).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Usage: tabwire serve'),
    stderr: expect.stringMatching(/Installing \d+ packages….*Building/s),
  });
  const modules = join(clone, 'node_modules');
  const bytes = filesIn(modules).reduce((sum, name) => sum + lstatSync(join(modules, name)).size, 0);
  expect(bytes).toBeLessThan(100e6);
  expect(
    (
      await runProgram(process.execPath, ['examples/puppeteer.mjs'], {
        cwd: clone,
        env: { ...env, TABWIRE_HOME: clone },
      })
    ).stderr,
  ).toMatch(/^No Tabwire relay/);
  expect((await start()).stderr).not.toContain('Installing');
}, 180_000);
