#!/usr/bin/env node
import { InvalidArgumentError, Option, program } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../../shared/errors.ts';
import { configuredPort, localAddresses, readHomeFile, runningRelay } from '../../shared/wire/home.ts';
import { checkPort, parsePort } from '../../shared/wire/ports.ts';
import { CHANNELS } from '../chrome/find.ts';
import {
  ensureSecrets,
  installExtension,
  loadingSteps,
  readExtension,
  writeHomeFile,
} from '../home/setup.ts';
import { say } from '../system/log.ts';
import { doctor } from './doctor.ts';
import { gridConfig } from './grid.ts';
import { type ServeOptions, serve } from './serve.ts';

/** The most seconds that a timer takes. */
const MAX_SECONDS = 2_000_000;

const wholeNumber =
  (min: number, max: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };

async function setup({ port }: { port?: number }): Promise<void> {
  if (port) checkPort(port, '--port');
  const secrets = await ensureSecrets();
  if (port) await writeHomeFile('settings.json', { ...(await readHomeFile('settings.json')), port });
  const relay = await runningRelay();
  const chosen = port ?? (relay && !relay.launch ? relay.port : await configuredPort());
  await installExtension(await readExtension(), secrets, chosen);
  console.log(`${loadingSteps()}\nThen run "tabwire serve".`);
}

program.name('tabwire').description('WebDriver BiDi for the Chrome you already use').version(version);

program
  .command('setup')
  .description('write the extension folder and say how to load it')
  .option('--port <number>', 'the port that the relay will use from now on', wholeNumber(1, 65535))
  .action(setup);

program
  .command('serve')
  .description('run the relay and print its address')
  .option('--port <number>', 'the port, or 0 for any free one (default: PORT, or 9444)', (text) =>
    parsePort(text, '--port'),
  )
  .option('--launch', 'start a Chrome for each session, instead of using your own')
  .option('--headless', 'with --launch: show no window (the default when there is no display)')
  .addOption(
    new Option('--channel <name>', 'with --launch: which Chrome to start (default: CHANNEL)').choices(
      CHANNELS,
    ),
  )
  .option(
    '--user-data-dir <path>',
    "with --launch: a lasting profile; with --link: your browser's data folder",
  )
  .option('--link', "also use your Chrome's remote debugging socket, for user contexts and more")
  .option(
    '--link-port <number>',
    "with --link: the socket's port, if its file cannot be read",
    wholeNumber(1, 65535),
  )
  .option('--no-link', 'with --launch: use the extension alone')
  .option('--max-sessions <number>', 'refuse sessions beyond this many', wholeNumber(1, 10_000))
  .option(
    '--idle-timeout <seconds>',
    'end an HTTP session unused for this long; 0 for never',
    wholeNumber(0, MAX_SECONDS),
    1800,
  )
  .option('--allow-clearing-profile', "let CDP clients clear the whole profile's cookies or storage")
  .option('--no-auth', 'ask clients for no token')
  .option('--verbose', 'log the protocol to standard error')
  .action((options: ServeOptions) => {
    const { launch, link, headless, channel, userDataDir } = options;
    if (!launch && (headless || channel)) throw new Error('--headless and --channel go with --launch.');
    if (!launch && !link && userDataDir) throw new Error('--user-data-dir goes with --launch or --link.');
    if (options.linkPort && (launch || !link))
      throw new Error('--link-port goes with --link, without --launch.');
    const named = launch && !channel && process.env.CHANNEL;
    if (!named) return serve(options);
    const known = CHANNELS.find((name) => name === named);
    if (!known)
      throw new Error(`CHANNEL must be one of ${CHANNELS.join(', ')}, not ${JSON.stringify(named)}.`);
    return serve({ ...options, channel: known });
  });

program
  .command('url')
  .description("print the relay's address, with its token")
  .addOption(new Option('--cdp', 'the address for CDP clients').conflicts('http'))
  .option('--http', 'the address for classic WebDriver clients')
  .action(async ({ cdp, http }: { cdp?: boolean; http?: boolean }) => {
    await ensureSecrets();
    console.log((await localAddresses())[cdp ? 'cdp' : http ? 'http' : 'bidi']);
  });

program
  .command('doctor')
  .description('check Chrome, the extension, the pairing, the port and the link')
  .action(async () => process.exit((await doctor()) ? 0 : 1));

program
  .command('grid-config')
  .description('print the config of a Selenium Grid 4 node for the relay')
  .action(async () => {
    await ensureSecrets();
    console.log(await gridConfig());
  });

program.parseAsync().catch((error) => {
  say(`tabwire: ${messageOf(error)}`);
  process.exit(1);
});
