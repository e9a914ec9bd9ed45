import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pathsNeeded } from '../../scripts/install.mjs';
import { isSupportedNode } from '../../scripts/ready.mjs';
import { runProgram } from './helpers.ts';

test('Node is refused where it lacks what the relay imports', () => {
  const versions = ['18.20.0', '20.18.3', '20.19.0', '21.7.3', '22.1.0', '22.12.0', '24.0.0', '26.1.0'];
  expect(versions.filter(isSupportedNode)).toEqual(['20.19.0', '22.12.0', '24.0.0', '26.1.0']);
});

test('a --launch that npm has kept for itself starts no plain relay', async () => {
  const { code, stderr } = await runProgram(process.execPath, ['scripts/start.mjs', '--help'], {
    env: { npm_config_launch: 'true' },
  });
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: expect.stringMatching(/--launch.*node scripts\/start\.mjs/),
  });
});

test('a part of the lock file has the nearest copy of each dependency, and no optional peer', () => {
  const packages = {
    'node_modules/a': {
      dependencies: { '@s/b': '' },
      peerDependencies: { p: '', q: '' },
      peerDependenciesMeta: { q: { optional: true } },
    },
    'node_modules/a/node_modules/@s/b': {
      dependencies: { a: '', c: '' },
      optionalDependencies: { absent: '' },
    },
    'node_modules/@s/b': {},
    'node_modules/c': {},
    'node_modules/p': {},
    'node_modules/q': {},
  };
  expect(pathsNeeded(packages, ['a'])).toEqual(
    ['a', 'a/node_modules/@s/b', 'c', 'p'].map((name) => `node_modules/${name}`),
  );
});

test('the notices hold the licence of each package in the worker and in the scripts for pages', () => {
  const notices = readFileSync('dist/extension/THIRD-PARTY-NOTICES.txt', 'utf8');
  expect(readFileSync('dist/THIRD-PARTY-NOTICES.txt', 'utf8')).toBe(notices);
  const marks = readFileSync('dist/extension/worker.js', 'utf8').matchAll(
    /^\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)/gm,
  );
  for (const name of new Set(['turndown', 'acorn', ...[...marks].map(([, each]) => each)])) {
    expect(notices).toContain(`=\n${name} `);
  }
  expect(notices).toContain(readFileSync('node_modules/turndown/LICENSE', 'utf8').trim());
  expect(notices).not.toMatch(/^(esbuild|vitest|ws) /m);
});
