/** Which of the checkout's cases are run. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';

const PACKAGES = [
  'mocha@11',
  'expect@30',
  'sinon@21',
  'diff@8',
  'mime@4',
  'jpeg-js',
  'pixelmatch@7',
  'pngjs',
  'ws',
];

/** These test the starting of a process or its debugging port. `proxy` also uses an address beyond the loopback. */
const FILES_LEFT_OUT = ['connect', 'fixtures', 'headful', 'launcher', 'pipe', 'proxy', 'userDataDir'];

/** It goes to a fixed port, where anything may listen. */
const CASES_LEFT_OUT = ['[navigation.spec] * should fail when main resources failed to load'];

const MODE = ['chrome', 'headless', 'webDriverBiDi'];

interface Expectation {
  testIdPattern: string;
  platforms: string[];
  parameters?: string[];
  expectations: string[];
}

export function filesOf(checkout: string): string[] {
  if (!['test/src', 'packages/testserver/src'].every((folder) => existsSync(join(checkout, folder))))
    throw new Error(`${checkout} is not a Puppeteer checkout: it needs test/ and packages/testserver/.`);
  try {
    const { resolve } = createRequire(join(checkout, 'test/'));
    for (const name of PACKAGES) resolve(name.replace(/@.*/, ''));
  } catch (cause) {
    throw new Error(`The tests need their packages: npm install --prefix ${checkout} ${PACKAGES.join(' ')}`, {
      cause,
    });
  }
  return readdirSync(join(checkout, 'test/src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.spec.ts') && !FILES_LEFT_OUT.includes(basename(file, '.spec.ts')))
    .sort();
}

/** Patterns for the titles that are not run: ours, and those that Puppeteer itself skips for Chrome over BiDi. */
export function casesLeftOut(checkout: string, file: string): string[] {
  const all: Expectation[] = JSON.parse(readFileSync(join(checkout, 'test/TestExpectations.json'), 'utf8'));
  const skipped = all
    .filter(({ platforms, expectations }) => platforms.includes('linux') && expectations.includes('SKIP'))
    .filter(({ parameters = [] }) => parameters.every((parameter) => MODE.includes(parameter)))
    .map(({ testIdPattern }) => testIdPattern);
  const prefix = `[${basename(file, '.ts')}] `;
  return [...skipped, ...CASES_LEFT_OUT]
    .filter((pattern) => pattern.startsWith(prefix))
    .map((pattern) => pattern.slice(prefix.length).replace(/[$()+.?[\\\]^{|}]/g, '\\$&'))
    .map((pattern) => `^${pattern.replaceAll('*', '.*')}$`);
}
