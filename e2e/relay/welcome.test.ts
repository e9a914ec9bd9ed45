import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SNIPPETS } from '../../extension/popup/welcome/snippets.ts';
import { connect } from '../../shared/client/index.ts';
import { HOST_RULES, startChrome } from '../harness/chrome.ts';
import { hasDesktop, startDisplay } from '../harness/display.ts';
import { expectError, until } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { freePort, isolated, openSession, owned, runProgram, scratchFolder, tabwire } from './helpers.ts';

/** With no display, there is no clipboard on Linux. Elsewhere the tests keep off the user's. */
const FIRST_RUN = { TABWIRE_WELCOME: '', DISPLAY: '', WAYLAND_DISPLAY: '', PATH: '' };
const isWelcome = ({ url }) => url.endsWith('/welcome.html');

describe('on first install', () => {
  const [home, profile] = [temporaryFolder('home'), temporaryFolder('profile')];
  let browser;
  let relay;
  let page;
  const inPage = (fn, ...values) => browser.inTarget(page.targetId, fn, ...values);
  const shows = (part) => until(() => inPage((text) => document.body?.textContent.includes(text), part));

  beforeAll(async () => {
    await tabwire(home, ['setup', '--port', String(await freePort())], FIRST_RUN);
    browser = await startChrome({ home, profile });
    page = await browser.findTarget(isWelcome);
  });

  afterAll(async () => {
    await Promise.all([browser?.stop(), relay?.stop()]);
    for (const folder of [home, profile]) removeFolder(folder);
  });

  test('the page says how to start a relay, and both ends say when they have met', async () => {
    await shows('Start one with tabwire serve');
    relay = await startRelay({ home, env: FIRST_RUN });
    await shows(`Connected to the relay on port ${relay.port}`);
    await expect.poll(relay.stderr).toMatch(/Connected to profile/);
  });

  test('clients cannot see it', async () => {
    const session = await openSession(relay);
    const { contexts } = await session.send('browsingContext.getTree', {});
    expect(contexts.map(({ url }) => url)).toEqual(['about:blank']);
    await expectError(session.evaluate('1', page.targetId), 'no such frame');
    await expectError(session.send('browsingContext.close', { context: page.targetId }), 'no such frame');
    await session.close();
  });

  test.each(SNIPPETS.map(({ client }) => client))(
    'its snippet for %s runs as it is shown',
    async (client) => {
      const server = await owned(startServer());
      const code = await inPage((name) => {
        [...document.querySelectorAll('label')].find((label) => label.textContent === name).click();
        return document.querySelector('#snippet').textContent;
      }, client);
      const script = code.replace('https://example.com/', server.page('<title>Driven</title>'));
      const run = await runProgram(process.execPath, ['--input-type=module', '--eval', script], {
        env: isolated(home),
      });
      expect(run).toMatchObject({ code: 0, stdout: 'Driven\n' });
    },
  );

  test('the scope that is chosen there holds for clients', async () => {
    await inPage(() => document.querySelector('#scope-shared').click());
    const client = await connect({ url: relay.url });
    await expect.poll(async () => (await client.send('browsingContext.getTree', {})).contexts).toEqual([]);
    await client.close();
  });

  test('it does not open again at the next start', async () => {
    await browser.stop();
    browser = await startChrome({ home, profile });
    await (await connect({ url: relay.url })).close();
    expect((await browser.cdp('Target.getTargets')).targetInfos.filter(isWelcome)).toEqual([]);
  });
});

test('it does not open in a launched Chrome', async () => {
  const relay = await owned(startRelay({ args: ['--launch', '--headless'], env: { TABWIRE_WELCOME: '' } }));
  const session = await openSession(relay, { 'goog:chromeOptions': { args: [HOST_RULES, '--disable-gpu'] } });
  await session.evaluate('1');
  const { result } = await session.send('goog:cdp.sendCommand', { method: 'Target.getTargets', params: {} });
  expect(result.targetInfos.filter(({ type }) => type === 'page').map(({ url }) => url)).toEqual([
    'about:blank',
  ]);
});

test.skipIf(!hasDesktop || spawnSync('xclip', ['-version']).error)(
  "the first serve puts the folder's path on the clipboard, and a later one leaves it alone",
  async () => {
    const display = await owned(startDisplay());
    const env = { ...display.chrome.env, TABWIRE_WELCOME: '', WAYLAND_DISPLAY: '' };
    const xclip = (flag, options) =>
      execFileSync('xclip', ['-selection', 'clipboard', flag], {
        env: { ...process.env, ...env },
        encoding: 'utf8',
        ...options,
      });
    const home = join(scratchFolder('home'), 'Zoë $x');
    const first = await owned(startRelay({ home, env }));
    await expect.poll(first.stderr, { timeout: 10_000 }).toMatch(/Ctrl\+L.*on your clipboard/);
    expect(xclip('-out')).toBe(join(home, 'extension'));

    xclip('-in', { input: 'mine', stdio: ['pipe', 'ignore', 'ignore'] });
    const later = await owned(startRelay({ home, env }));
    await expect.poll(later.stderr, { timeout: 10_000 }).toMatch(/Waiting for Chrome/);
    expect(xclip('-out')).toBe('mine');
  },
);
