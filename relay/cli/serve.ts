/** `tabwire serve`: puts the relay together, and takes it down on a signal. */
import { rm } from 'node:fs/promises';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { ignore } from '../../shared/async.ts';
import {
  configuredPort,
  formatAddresses,
  type HomeFiles,
  homePath,
  isAlive,
  runningRelay,
} from '../../shared/wire/home.ts';
import { LOOK_MS } from '../../shared/wire/pairing.ts';
import { probe } from '../../shared/wire/probe.ts';
import { LaunchedBrowsers } from '../browser/launched.ts';
import { RunningBrowsers } from '../browser/running.ts';
import { type Channel, findChrome, snapFolder } from '../chrome/find.ts';
import { loadingSteps, offerLoadingSteps } from '../home/guide.ts';
import {
  ensureSecrets,
  installExtension,
  LOG_FILE,
  readExtension,
  readPairing,
  writeHomeFile,
} from '../home/setup.ts';
import { InspectSockets } from '../link/inspect.ts';
import { assemble } from '../server/relay.ts';
import { listen } from '../server/server.ts';
import { alsoLogTo, beVerbose, hideInLogs, say } from '../system/log.ts';
import { keepScratchIn, sweepScratch } from '../system/scratch.ts';
import { endWithLastBrowser } from './autostart/lifetime.ts';
import { liveRelay, stopRelay } from './other-relay.ts';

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
  /** Chrome started it, so it has no terminal. */
  autostarted?: boolean;
}

/** How long to let an installed extension connect before telling the user how to install it. */
const HINT_MS = LOOK_MS.byHand + 1000;

/** Returns the function that stops the relay as a signal would. */
function onStop(stop: () => Promise<void>): () => void {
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
  // Whoever started the relay may stop reading.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
  return () => exit(0);
}

/** A relay that the user starts takes the place of the one that Chrome started, if that is idle and in the way. */
async function takeOver(port: number, launch: boolean): Promise<void> {
  const other = (await runningRelay())?.autostarted && (await liveRelay());
  if (!other || (launch && other.port !== port)) return;
  if (other.status['tabwire:relay'].sessions) {
    throw new Error(
      `The relay that Chrome started is serving a client on port ${other.port}. Use that relay, or end its sessions in Tabwire's popup and try again.`,
    );
  }
  await stopRelay(other);
  say('The relay that Chrome started has made way. Chrome starts it again when this one stops.');
}

/** Undefined if Chrome started this relay and another got there first. */
async function claimPort({ port, launch = false, autostarted }: ServeOptions): Promise<Server | undefined> {
  const wanted = port ?? (await configuredPort());
  if (!autostarted) await takeOver(wanted, launch);
  try {
    return await listen(wanted);
  } catch (error) {
    if (!autostarted) throw error;
    if ((await probe(wanted)) === 'relay') return undefined;
    throw new Error(
      `Cannot listen on port ${wanted}. Stop the program that has it, or choose another with "tabwire setup --port".`,
    );
  }
}

/** Gives `relay.json` back to the relay that had it before, if that still runs. */
async function withdraw(earlier: HomeFiles['relay.json'] | undefined): Promise<void> {
  if ((await runningRelay())?.pid !== process.pid) return;
  if (earlier && earlier.pid !== process.pid && isAlive(earlier.pid))
    await writeHomeFile('relay.json', earlier);
  else await rm(homePath('relay.json'), { force: true });
}

export async function serve(options: ServeOptions): Promise<void> {
  const { launch = false, auth, autostarted, linkPort, maxSessions } = options;
  if (options.verbose) beVerbose();
  if (autostarted) alsoLogTo(homePath(LOG_FILE));
  const [secrets, extension, installed] = await Promise.all([
    ensureSecrets(),
    readExtension(),
    readPairing(),
  ]);
  hideInLogs(secrets.token);
  keepScratchIn(snapFolder(findChrome(options.channel)));
  const token = auth ? secrets.token : undefined;
  const server = await claimPort(options);
  if (!server) return;
  const { port } = server.address() as AddressInfo;

  const userDataDir = options.userDataDir && resolve(options.userDataDir);
  const sockets = options.link ? new InspectSockets({ userDataDir, linkPort }) : undefined;
  const source = launch
    ? new LaunchedBrowsers({ ...options, port, extension, link: options.link ?? true })
    : new RunningBrowsers(secrets.pairing, {
        link: sockets && ((browser) => sockets.connect(browser)),
        // No extension can be looking for a relay from a folder that was not there.
        lookMs: installed ? LOOK_MS[autostarted ? 'autostart' : 'byHand'] : 0,
      });
  const close = assemble(server, source, { ...options, userDataDir, token, build: extension.build });
  const earlier = await runningRelay();
  const stop = onStop(() => close().finally(() => withdraw(earlier)));

  await writeHomeFile('relay.json', {
    pid: process.pid,
    port,
    auth,
    launch,
    maxSessions,
    linkPort,
    autostarted,
  });
  if (!launch) await installExtension(extension, secrets, port);
  if (!auth) say('Warning: with --no-auth, every program and user on this computer can drive the browser.');
  process.stdout.write(`${formatAddresses(port, token).bidi}\n`);
  if (!(source instanceof RunningBrowsers))
    say(source.obstacle() ?? 'Each session gets a Chrome of its own.');
  else if (autostarted) {
    say(`Chrome started the relay ${extension.build} on port ${port}, with Node ${process.version}.`);
    endWithLastBrowser(source, () => {
      say('No Chrome is connected, so the relay stops.');
      stop();
    });
  } else if (!installed) say(`${await offerLoadingSteps()}\nWaiting for the extension…`);
  else setTimeout(() => source.browsers.length || say(`Waiting for Chrome. ${loadingSteps()}`), HINT_MS);
  await sweepScratch();
}
