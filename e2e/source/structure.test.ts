/** What the docs and the comments say of the source is true. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { DEADLINES, inSeconds } from '../../shared/deadlines.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { ROOT, read, SOURCES } from './files.ts';

/** A parent, and the children that it makes and that may know it. */
const FAMILIES = {
  'browser.ts': ['link-tracker.ts', 'tab-tracker.ts'],
  'tab.ts': ['attachment.ts', 'facet.ts', 'frame.ts', 'prompt.ts', 'realm.ts', 'target.ts'],
  'control.ts': ['badge.ts', 'popup-server.ts', 'report.ts'],
  'connection.ts': ['client-session.ts'],
  'driver.ts': ['loading.ts'],
  'session.ts': ['commands.ts'],
};

test('no files import one another in a circle, but a parent and its children', () => {
  const imports = new Map(
    SOURCES.map((path) => [
      path,
      [...read(path).matchAll(/from '(\.[^']+\.ts)'/g)].map(([, to]) => posix.join(posix.dirname(path), to)),
    ]),
  );
  const reached = new Map(
    SOURCES.map((path) => {
      const found = new Set(imports.get(path));
      for (const file of found) for (const next of imports.get(file) ?? []) found.add(next);
      return [path, found];
    }),
  );
  const circleOf = (path) => [...reached.get(path)].filter((other) => reached.get(other)?.has(path));
  const names = (files) =>
    files
      .map((file) => posix.basename(file))
      .sort()
      .join(' ');
  const circles = new Set(SOURCES.map((path) => names(circleOf(path))).filter(Boolean));
  expect(circles).toEqual(
    new Set(Object.entries(FAMILIES).map(([parent, children]) => names([parent, ...children]))),
  );
});

test('the linter refuses an import from a higher layer, and a catch of everything', () => {
  const folder = temporaryFolder('layers');
  const importing = (path) => `import { a } from '${path}';\n\nexport const b = a;\n`;
  const wrong = {
    'shared/x.ts': importing('../relay/system/log.ts'),
    'extension/policy/x.ts': importing('../browser/browser.ts'),
    'extension/browser/tabs/x.ts': importing('../../session/session.ts'),
    'extension/modules/log/x.ts': importing('../../mapper.ts'),
    'extension/control/x.ts': importing('../../relay/home/setup.ts'),
    'relay/browser/x.ts': importing('../sessions/session.ts'),
    'relay/server/x.ts': importing('../../extension/log.ts'),
    'relay/cli/y.ts': "import { ignore } from '../../shared/async.ts';\n\nfetch('').catch(ignore);\n",
  };
  const right = { 'extension/modules/log/y.ts': importing('../../browser/browser.ts') };
  try {
    for (const name of ['biome.json', '.gitignore', 'scripts'])
      cpSync(join(ROOT, name), join(folder, name), { recursive: true });
    for (const [path, text] of Object.entries({ ...wrong, ...right })) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    const biome = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome');
    const args = [biome, 'lint', '--reporter=github', 'shared', 'extension', 'relay'];
    const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    const refused = [...stdout.matchAll(/^::error .*?file=([^,]+)/gm)].map(([, path]) =>
      path.replaceAll('\\', '/').replace(/^.*?(?=(shared|extension|relay)\/)/, ''),
    );
    expect(refused.sort()).toEqual(Object.keys(wrong).sort());
  } finally {
    removeFolder(folder);
  }
});

test('each workaround for Chrome names a test that exists', () => {
  const references = SOURCES.flatMap((path) => {
    const comments = read(path).replace(/\n\s*(\*|\/\/) /g, ' ');
    return [...comments.matchAll(/test:\s+(\S+\.test\.ts),\s+"([^"]+)"/g)].map(([, file, name]) => ({
      path,
      file,
      name,
    }));
  });
  // Cases that several files share stand beside them.
  const textOf = (file) => {
    const beside = [...read(file).matchAll(/from '(\.\/[^']+cases\.ts)'/g)].map(([, to]) =>
      posix.join(posix.dirname(file), to),
    );
    return [file, ...beside].map(read).join();
  };
  expect(references.length).toBeGreaterThan(50);
  expect(
    references.filter(({ file, name }) => !existsSync(join(ROOT, file)) || !textOf(file).includes(name)),
  ).toEqual([]);
});

test('the table of deadlines has each with its value, and each is in use', () => {
  const rows = [...read('docs/deadlines.md').matchAll(/^\| `(\w+)` \| ([\d.]+ s) \|/gm)].map(
    ([, name, value]) => [name, value],
  );
  expect(Object.fromEntries(rows)).toEqual(
    Object.fromEntries(Object.entries(DEADLINES).map(([name, ms]) => [name, inSeconds(ms)])),
  );
  const source = SOURCES.map(read).join();
  expect(Object.keys(DEADLINES).filter((name) => !source.includes(`DEADLINES.${name}`))).toEqual([]);
});

test('every file that the guide for developers names exists', () => {
  const named = [
    ...read('docs/development.md').matchAll(/`((?:extension|relay|shared|e2e|scripts)\/[\w./-]*)`/g),
  ].map(([, path]) => path);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
