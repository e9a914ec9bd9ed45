/** Runs the examples of docs/extras.md, as a project that has installed the package would. */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { expectError } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { useLinkedBrowser } from './helpers.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const docs = readFileSync(join(root, 'docs/extras.md'), 'utf8');
const examples = (language) =>
  [...docs.matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
const [html] = examples('html');
const json = examples('json');

const t = useLinkedBrowser();

test.each(json.flatMap((text, index) => (index % 2 ? [] : [[index / 2 + 1, text, json[index + 1]]])))(
  'JSON example %i gives the answer that is shown',
  async (_, command, shown) => {
    await t.open(html);
    const { method, params } = JSON.parse(command.replaceAll('CONTEXT', t.context));
    const expected = JSON.parse(shown, (_key, value) =>
      value?.endsWith?.('…') ? expect.stringContaining(value.slice(0, -1)) : value,
    );
    expect(await t.send(method, params).catch((error) => error.toJSON())).toEqual(expected);
  },
);

describe('in a project with the package', () => {
  const project = temporaryFolder('consumer');
  const modules = join(project, 'node_modules');
  const tsc = join(root, 'node_modules/typescript/bin/tsc');

  async function node(...args) {
    const env = { ...process.env, TABWIRE_HOME: t.relay.home, TABWIRE_URL: t.relay.url };
    await promisify(execFile)(process.execPath, args, { cwd: project, env, timeout: 25_000 }).catch(
      (error) => {
        throw new Error(`${error.message}${error.stdout}`);
      },
    );
  }

  beforeAll(() => {
    mkdirSync(join(modules, '@types'), { recursive: true });
    for (const file of ['package.json', 'dist/client.js', 'dist/puppeteer.js'])
      cpSync(join(root, file), join(modules, 'tabwire', file));
    for (const name of ['ws', 'env-paths', 'puppeteer-core', '@types/node']) {
      symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
    }
  });
  afterAll(() => removeFolder(project));

  test.each(['js', 'ts'])('the %s example runs', async (loader) => {
    const [source] = examples(loader);
    const { code } = transformSync(source.replaceAll('https://example.com/', t.server.page(html)), {
      loader,
    });
    writeFileSync(join(project, 'example.mjs'), code);
    await node('example.mjs');
  });

  test('the types accept the example, and refuse wrong commands and events', async () => {
    const mistakes = [
      "client.send('no.such', {})",
      "client.send('browsingContext.create', { type: 'pane' })",
      "(await client.send('browsingContext.getTree', {})).nodes",
      "client.on('log.entryAdded', ({ response }) => response)",
      "client.waitForEvents([{ event: 'browsingContext.load', where: ({ level }) => level }])",
    ];
    const lines = mistakes.map((mistake) => `// @ts-expect-error\n${mistake};\n`);
    writeFileSync(join(project, 'example.mts'), examples('ts')[0] + lines.join(''));
    await node(
      tsc,
      '-p',
      join(root, 'scripts/tsconfig.client.json'),
      '--outDir',
      join(modules, 'tabwire/dist/types'),
    );
    await node(
      tsc,
      ...'--noEmit --strict --module nodenext --target es2022 --types node example.mts'.split(' '),
    );
  });
});

describe('the client', () => {
  const log = (text, context = t.context) => t.evaluate(`console.log("${text}")`, context);
  const entry = (text, count = 1) => ({
    event: 'log.entryAdded',
    count,
    where: (params) => params.text === text,
  });

  test('a disposer ends only its own listener, however often it is called', async () => {
    const other = await t.newTab();
    const heard = [];
    const listen = (name, scope) =>
      t.client.on('log.entryAdded', ({ text }) => heard.push(name + text), scope);
    const [stopA] = [await listen('a'), await listen('b'), await listen('c', { contexts: [other] })];
    await log(1);
    await stopA();
    await stopA();
    await log(2, other);
    expect(heard).toEqual(['a1', 'b1', 'b2', 'c2']);
  });

  test('waitForEvents gives each expectation its events, in any order unless asked', async () => {
    const during = () => t.evaluate('["y", "x", "x"].forEach((text) => console.log(text))');
    const found = await t.client.waitForEvents([entry('x', 2), entry('y')], { during });
    expect(found.map((events) => events.map(({ text }) => text))).toEqual([['x', 'x'], ['y']]);
    const ordered = t.client.waitForEvents([entry('x', 2), entry('y')], {
      during,
      ordered: true,
      timeout: 500,
    });
    await expectError(ordered, 'timeout', /log.entryAdded \(0 of 1\)/);
  });

  test('a wait fails when its action does, or when the connection closes', async () => {
    const wait = (during) => t.client.waitForEvents([entry('never')], { during });
    await expectError(
      wait(() => log('x', 'nope')),
      'no such frame',
    );
    await expectError(
      wait(() => t.client.close()),
      'invalid session id',
      /closed/,
    );
  });

  test('without a relay, connect says what to run', async () => {
    const home = temporaryFolder('home');
    vi.stubEnv('TABWIRE_HOME', home);
    try {
      await expect(connect()).rejects.toThrow(/tabwire serve/);
    } finally {
      vi.unstubAllEnvs();
      removeFolder(home);
    }
  });
});
