import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

import { expect, test } from 'vitest';
import { extensionId } from '../../relay/extensions/crx.ts';
import { startChrome } from '../harness/chrome.ts';
import { hasDesktop, startDisplay } from '../harness/display.ts';
import { expectError, until } from '../harness/index.ts';
import { startRelay } from '../harness/relay.ts';
import { startServer } from '../harness/server.ts';
import { crx3, markerFiles, writeFolder, zip } from './archives.ts';
import { openSession, owned, scratchFolder, tabwire } from './helpers.ts';

const contextsOf = async (session) => (await session.send('browser.getUserContexts', {})).userContexts;

/** The height of the dialog depends on the font. */
const column = (x) => [310, 285, 335, 260].map((y) => [x, y]);
const [CANCEL, ALLOW] = [column(585), column(685)];

test.skipIf(!hasDesktop)(
  "the user's Cancel is an error, and one Allow serves every later session",
  async () => {
    const [display, server] = await Promise.all([owned(startDisplay()), owned(startServer())]);
    const profile = scratchFolder('profile');
    writeFileSync(join(profile, 'Local State'), '{"devtools":{"remote_debugging":{"user-enabled":true}}}');
    const relay = await owned(startRelay({ args: ['--link', '--user-data-dir', profile] }));
    await owned(startChrome({ home: relay.home, profile, ...display.chrome, backDoor: false }));
    const dialogs = () => relay.stderr().split('Press Allow').length - 1;
    const session = await openSession(relay);
    expect([await session.evaluate('1 + 1'), dialogs()]).toEqual([2, 0]);

    const create = (on) => on.send('browser.createUserContext', {});
    const refusals = [1, 2].map(() => expectError(create(session), 'unsupported operation', /not allowed/));
    await display.clickUntil(CANCEL, Promise.all(refusals));
    expect([await session.evaluate('1 + 1'), dialogs()]).toEqual([2, 1]);

    const { userContext } = await display.clickUntil(ALLOW, create(session));
    const url = server.page();
    const tab = await session.newTab(userContext);
    await session.navigate(url, tab);
    expect(await session.evaluate('document.cookie = "a=1", document.cookie', tab)).toBe('a=1');
    const value = (await zip(markerFiles('installed'))).toString('base64');
    await session.send('webExtension.install', { extensionData: { type: 'base64', value } });
    const look = (on) =>
      on
        .navigate(url)
        .then(() => on.evaluate('[document.cookie, document.documentElement.dataset.installed].join()'));
    await until(async () => (await look(session)) === ',yes');
    await session.send('session.end', {});

    const next = await openSession(relay);
    expect([await contextsOf(next), await look(next)]).toEqual([[{ userContext: 'default' }], ',']);
    await create(next);
    expect(dialogs()).toBe(2);
  },
  90_000,
);

test.skipIf(!hasDesktop)(
  'with --link-port the link needs no port file',
  async () => {
    const [home, profile, display] = [
      scratchFolder('home'),
      scratchFolder('profile'),
      await owned(startDisplay()),
    ];
    await (await startRelay({ home })).stop();
    writeFileSync(join(profile, 'Local State'), '{"devtools":{"remote_debugging":{"user-enabled":true}}}');
    await owned(startChrome({ home, profile, ...display.chrome, backDoor: false }));
    const file = join(profile, 'DevToolsActivePort');
    const [, port] = await until(
      () => existsSync(file) && /^(\d+)\n/.exec(readFileSync(file, 'utf8')),
      40_000,
    );
    const args = ['--link', '--link-port', port, '--user-data-dir', scratchFolder('empty')];
    const session = await openSession(await owned(startRelay({ home, args })));
    const created = await display.clickUntil(ALLOW, session.send('browser.createUserContext', {}));
    expect(await contextsOf(session)).toContainEqual(created);
  },
  90_000,
);

/** Stands between the relay and a Chrome of the test's, so that the link can be cut. */
async function startCable(port) {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    sockets.push(...[near, far].map((socket) => socket.on('error', () => {})));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  return { port: server.address().port, cut, stop: () => cut() ?? void server.close() };
}

test("a missing, stale, foreign or lost link is a clear error, and nothing of the user's is replaced", async () => {
  const folder = scratchFolder('data');
  const relay = await owned(startRelay({ args: ['--link', '--user-data-dir', folder] }));
  const strangerHome = scratchFolder('home');
  writeFolder(join(strangerHome, 'extension'), markerFiles('other'));
  const usersOwn = writeFolder(scratchFolder('extension'), markerFiles('users'));
  const [chrome, stranger, server] = await Promise.all([
    owned(startChrome({ home: relay.home, extensions: [usersOwn] })),
    owned(startChrome({ home: strangerHome })),
    owned(startServer()),
  ]);
  const portFile = ({ profile }) => readFileSync(join(profile, 'DevToolsActivePort'), 'utf8');
  const point = (content) => writeFileSync(join(folder, 'DevToolsActivePort'), content);
  const session = await openSession(relay);
  const create = () => session.send('browser.createUserContext', {});
  const inChrome = async () => (await chrome.cdp('Target.getBrowserContexts')).browserContextIds;

  await expectError(create(), 'unsupported operation', /no DevToolsActivePort.*chrome:\/\/inspect/);
  expect((await tabwire(relay.home, ['doctor'])).stdout).toMatch(/FAIL Link +No port file/);
  point(`${server.port}\n/devtools/browser/gone`);
  await expectError(create(), 'unsupported operation', /stale/);
  point(portFile(stranger));
  await expectError(create(), 'unsupported operation', /another browser/);
  await stranger.stop();

  const [port, path] = portFile(chrome).split('\n');
  const cable = await owned(startCable(Number(port)));
  point(`${cable.port}\n${path}`);
  const { userContext } = await create();
  expect(await inChrome()).toEqual([userContext]);
  cable.cut();
  await until(async () => (await contextsOf(session)).length === 1 && !(await inChrome()).length);
  expect(await session.evaluate('1 + 1')).toBe(2);
  await create();

  const install = (extensionData) => session.send('webExtension.install', { extensionData });
  await expectError(install({ type: 'path', path: usersOwn }), 'invalid web extension', /browser's own/);
  const key = Buffer.from('as if from the Web Store');
  mkdirSync(join(folder, 'Default/Extensions', extensionId(key)), { recursive: true });
  const value = crx3(await zip(markerFiles('twin')), key).toString('base64');
  await expectError(install({ type: 'base64', value }), 'invalid web extension', /browser's own/);
  await expectError(
    session.send('webExtension.uninstall', { extension: extensionId(Buffer.from(usersOwn)) }),
    'no such web extension',
  );

  // What the extension set over the link goes with it: no user context stays, and no new tab is held.
  await chrome.cdp('Target.closeTarget', { targetId: (await chrome.findWorker()).targetId });
  await session.closed;
  await until(async () => !(await inChrome()).length);
  const url = server.page();
  await chrome.cdp('Target.createTarget', { url });
  await until(() => server.requestsFor(url).length);
}, 90_000);
