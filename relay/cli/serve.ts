/** `tabwire serve`: puts the relay together, and takes it down on a signal. */
import { rm } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { ignore } from '../../shared/async.ts';
import { configuredPort, formatAddresses, homePath, runningRelay } from '../../shared/wire/home.ts';
import { LaunchedBrowsers } from '../browser/launched.ts';
import { RunningBrowsers } from '../browser/running.ts';
import { type Channel, findChrome, snapFolder } from '../chrome/find.ts';
import {
  ensureSecrets,
  installExtension,
  loadingSteps,
  readExtension,
  writeHomeFile,
} from '../home/setup.ts';
import { InspectSockets } from '../link/inspect.ts';
import { assemble } from '../server/relay.ts';
import { listen } from '../server/server.ts';
import { beVerbose, hideInLogs, say } from '../system/log.ts';
import { keepScratchIn, sweepScratch } from '../system/scratch.ts';

export interface ServeOptions {
  port?: number;
  launch?: boolean;
  headless?: boolean;
  channel?: Channel;
  userDataDir?: string;
  link?: boolean;
  linkPort?: number;
  auth: boolean;
  allowClearingProfile?: boolean;
  verbose?: boolean;
  maxSessions?: number;
  idleTimeout: number;
}

/** How long to let an installed extension connect before telling the user how to install it. */
const HINT_MS = 2500;

function onStop(stop: () => Promise<void>): void {
  let stopping = false;
  const exit = (code: number): void => {
    if (stopping) return;
    stopping = true;
    void stop().finally(() => process.exit(code));
  };
  // A repeat is ignored: npm passes on the Ctrl-C that the terminal has also sent, and each step has a time limit.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => exit(0));
  process.on('uncaughtException', (error) => {
    say(`The relay failed: ${error.stack}`);
    exit(1);
  });
  process.on('unhandledRejection', (error) =>
    say(`Unexpected: ${error instanceof Error ? error.stack : error}`),
  );
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
}

export async function serve(options: ServeOptions): Promise<void> {
  const { launch = false, auth } = options;
  if (options.verbose) beVerbose();
  const [secrets, extension] = await Promise.all([ensureSecrets(), readExtension()]);
  hideInLogs(secrets.token);
  const token = auth ? secrets.token : undefined;
  const server = await listen(options.port ?? (await configuredPort()));
  const { port } = server.address() as AddressInfo;

  keepScratchIn(snapFolder(findChrome(options.channel)));
  const userDataDir = options.userDataDir && resolve(options.userDataDir);
  const sockets = options.link ? new InspectSockets({ userDataDir, linkPort: options.linkPort }) : undefined;
  const source = launch
    ? new LaunchedBrowsers({ ...options, port, extension, link: options.link ?? true })
    : new RunningBrowsers(secrets.pairing, sockets && ((browser) => sockets.connect(browser)));
  const stop = assemble(server, source, { ...options, userDataDir, token, build: extension.build });
  onStop(async () => {
    await stop();
    if ((await runningRelay())?.pid === process.pid) await rm(homePath('relay.json'), { force: true });
  });

  if (!launch) await installExtension(extension, secrets, port);
  await writeHomeFile('relay.json', {
    pid: process.pid,
    port,
    auth,
    launch,
    maxSessions: options.maxSessions,
  });
  if (!auth) say('Warning: with --no-auth, every program and user on this computer can drive the browser.');
  process.stdout.write(`${formatAddresses(port, token).bidi}\n`);
  if (launch) say(source.obstacle() ?? 'Each session gets a Chrome of its own.');
  else setTimeout(() => source.browsers.length || say(`Waiting for Chrome. ${loadingSteps()}`), HINT_MS);
  await sweepScratch();
}
