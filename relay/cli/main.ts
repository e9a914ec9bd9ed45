#!/usr/bin/env node
import { InvalidArgumentError, Option, program } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../../shared/errors.ts';
import { localAddresses } from '../../shared/wire/home.ts';
import { parsePort } from '../../shared/wire/ports.ts';
import { CHANNELS } from '../chrome/find.ts';
import { ensureSecrets } from '../home/setup.ts';
import { say } from '../system/log.ts';
import { autostartOff, autostartOn, autostartStatus } from './autostart/command.ts';
import { runHost } from './autostart/host.ts';
import { HOST_COMMAND } from './autostart/plan.ts';
import { doctor } from './doctor/index.ts';
import { gridConfig } from './grid.ts';
import { type ServeOptions, serve } from './serve.ts';
import { chooseHome, setup } from './setup.ts';
import { uninstall } from './uninstall.ts';

/** The most seconds that a timer takes. */
const MAX_SECONDS = 2_000_000;

const wholeNumber =
  (min: number, max: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };

program.name('tabwire').description('WebDriver BiDi for the Chrome you already use').version(version);
program.hook('preAction', (_, command) =>
  ['doctor', 'uninstall'].includes(command.name()) ? undefined : chooseHome(),
);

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
  .addOption(new Option('--autostarted').hideHelp())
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
  .description('check Chrome, the extension, the pairing, autostart, the port and the link')
  .option('--report', 'print a text for a bug report, with nothing private in it')
  .action(async (options: { report?: boolean }) => {
    const { text, code } = await doctor(options);
    // An exit before the write is done would cut a long text short in a pipe.
    process.stdout.write(`${text}\n`, () => process.exit(code));
  });

const autostart = program
  .command('autostart')
  .description('let Chrome start the relay, so that it needs no terminal');
autostart
  .command('on')
  .description("register with this user's Chrome, Chromium, Edge and Brave")
  .option('--link', 'start the relay with --link')
  .option('--user-data-dir <paths...>', "a browser's data folder, if it is not the usual one")
  .action(autostartOn);
autostart
  .command('off')
  .description('undo that, and stop the relay that Chrome started')
  .action(autostartOff);
autostart.command('status', { isDefault: true }).description('say whether it is on').action(autostartStatus);

program.command(HOST_COMMAND, { hidden: true }).action(runHost);

program
  .command('uninstall')
  .description('remove the files that Tabwire wrote, after showing them')
  .option('-y, --yes', 'do not ask')
  .action(async (options: { yes?: boolean }) => {
    process.exitCode = (await uninstall(options)) ? 0 : 1;
    process.stdin.destroy();
  });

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
