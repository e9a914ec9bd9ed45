import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { findChrome } from '../../relay/chrome/find.ts';
import { removeFolder, stopProcess, temporaryFolder, until } from './processes.ts';

/** Every `*.test` name is the loopback, which gives pages several sites; all other names fail. */
export const HOST_RULES =
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ^NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';

const QUIET = [
  '--no-first-run',
  '--no-default-browser-check',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--disable-gpu',
  '--disable-popup-blocking',
  // Chrome's own address bar pages, which cost a renderer for each window.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
  '--password-store=basic',
  '--use-mock-keychain',
  HOST_RULES,
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Browser-level CDP, with which a test plays the person at the browser. It attaches to nothing by itself. */
async function connectBackDoor(profile) {
  const file = join(profile, 'DevToolsActivePort');
  const [, port, path] = await until(
    () => existsSync(file) && /^(\d+)\n(.+)/.exec(readFileSync(file, 'utf8')),
    40_000,
  );
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`);
  await once(socket, 'open');
  const pending = new Map();
  let lastId = 0;
  socket.on('message', (data) => {
    const { id, result, error } = JSON.parse(String(data));
    if (error) pending.get(id)?.reject(new Error(error.message));
    else pending.get(id)?.resolve(result);
    pending.delete(id);
  });
  socket.on('error', () => {});
  socket.on('close', () => {
    for (const { reject } of pending.values()) reject(new Error('Chrome has gone'));
  });
  return (method, params = {}, sessionId = undefined) =>
    new Promise((resolve, reject) => {
      if (socket.readyState !== WebSocket.OPEN) throw new Error('Chrome has gone');
      pending.set(++lastId, { resolve, reject });
      socket.send(JSON.stringify({ id: lastId, method, params, sessionId }));
    });
}

/**
 * Starts "the user's own Chrome", with the extension of `home` loaded. A `profile` that is passed in outlives
 * `stop`. With `backDoor: false` it has no debugging port, and `cdp`, `inTarget` and `inWorker` do not work.
 */
export async function startChrome({
  home,
  profile = undefined,
  args = [],
  extensions = [],
  urls = ['about:blank'],
  headless = true,
  backDoor = true,
  popupBlocker = false,
  env = {},
}) {
  const folder = profile ?? temporaryFolder('profile');
  rmSync(join(folder, 'DevToolsActivePort'), { force: true });
  const child = spawn(
    await findChrome(),
    [
      `--user-data-dir=${folder}`,
      `--load-extension=${[join(home, 'extension'), ...extensions].join(',')}`,
      ...QUIET.filter((flag) => !popupBlocker || flag !== '--disable-popup-blocking'),
      ...(headless ? ['--headless'] : []),
      ...(backDoor ? ['--remote-debugging-port=0'] : []),
      ...args,
      ...urls,
    ],
    { stdio: ['ignore', 'ignore', 'pipe'], env: { ...process.env, ...env } },
  );
  child.stderr.resume();
  const cdp = backDoor ? await connectBackDoor(folder) : undefined;

  const findTarget = (matches) =>
    until(async () => (await cdp('Target.getTargets')).targetInfos.find(matches));
  const findWorker = () =>
    findTarget(
      ({ type, url }) => type === 'service_worker' && /^chrome-extension:\/\/\w+\/worker\.js$/.test(url),
    );

  /** Calls `fn` with JSON arguments in a target, which is attached for just that long. */
  async function inTarget(targetId, fn, ...values) {
    const { sessionId } = await cdp('Target.attachToTarget', { targetId, flatten: true });
    try {
      const expression = `(${fn})(...${JSON.stringify(values)})`;
      const options = { expression, awaitPromise: true, returnByValue: true };
      const { result, exceptionDetails } = await cdp('Runtime.evaluate', options, sessionId);
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return result.value;
    } finally {
      await cdp('Target.detachFromTarget', { sessionId }).catch(() => {});
    }
  }

  return {
    child,
    profile: folder,
    cdp,
    findTarget,
    findWorker,
    inTarget,
    /** Calls `fn` in the extension's service worker, where `chrome.*` is at hand. */
    async inWorker(fn, ...values) {
      const { targetId } = await findWorker();
      // A worker is a target before it has its globals.
      await until(() => inTarget(targetId, () => 'chrome' in globalThis));
      return inTarget(targetId, fn, ...values);
    },
    /** Opens a window of another profile. The new process only passes the request on to the running one. */
    async openProfile(name) {
      const request = [
        `--user-data-dir=${folder}`,
        `--profile-directory=${name}`,
        ...QUIET,
        ...args,
        'about:blank',
      ];
      await once(
        spawn(await findChrome(), request, { stdio: 'ignore', env: { ...process.env, ...env } }),
        'exit',
      );
    },
    /** The URLs of the tabs that a debugger is attached to. */
    attachedTabs: async () =>
      (await cdp('Target.getTargets')).targetInfos
        .filter(({ type, attached }) => type === 'page' && attached)
        .map(({ url }) => url),
    async stop(signal = 'SIGTERM') {
      await stopProcess(child, signal);
      if (!profile) removeFolder(folder);
    },
  };
}
