/** Checks each link of the chain from client to Chrome, and names the mend. */

import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { homedir } from 'node:os';
import { relative, sep } from 'node:path';
import { sleep } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { messageOf } from '../../../shared/errors.ts';
import { configuredPort, homePath, readHomeFile, snapHome } from '../../../shared/wire/home.ts';
import { randomHex } from '../../../shared/wire/pairing.ts';
import type { Logs } from '../../browser/logs.ts';
import { RunningBrowsers } from '../../browser/running.ts';
import { labelOf } from '../../capabilities/matching.ts';
import { findChrome, snapFolder } from '../../chrome/find.ts';
import { readExtension, readPairing, refreshPairing, type Secrets } from '../../home/setup.ts';
import { findEndpoints } from '../../link/endpoints.ts';
import { TURN_ON } from '../../link/inspect.ts';
import { assemble, type RelayStatus } from '../../server/relay.ts';
import { listen } from '../../server/server.ts';
import { harmless } from '../../system/errors.ts';
import { askRelay, askStatus, liveRelay } from '../other-relay.ts';
import { checkAutostart } from './autostart.ts';
import type { Finding } from './finding.ts';

export interface Examination {
  findings: Finding[];
  status?: RelayStatus;
  logs?: Logs;
  /** The status and the logs are from a relay that the doctor ran, as there was none. */
  standIn?: boolean;
}

const SET_UP = 'Run "tabwire setup".';

/** An extension needs a moment to find a relay that has just started, and HTTP has no event for that. */
async function settledStatus(port: number, token: string): Promise<RelayStatus | undefined> {
  for (const deadline = Date.now() + DEADLINES.doctorWait; ; await sleep(200)) {
    const status = await askStatus(port, token);
    const relay = status?.['tabwire:relay'];
    if (!relay || relay.launch || relay.browsers.length || Date.now() > deadline) return status;
  }
}

/** A bare connection raises no dialog. */
function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function* checkFolder(
  secrets: Secrets | undefined,
  port: number,
  build: string,
): AsyncIterable<Finding> {
  const folder = homePath('extension');
  const pairing = await readPairing();
  if (!existsSync(homePath('extension', 'manifest.json')))
    yield ['FAIL', 'Extension folder', `${folder} is missing. ${SET_UP}`];
  else if (pairing && pairing.build !== build)
    yield ['FAIL', 'Extension folder', `It is of another version. ${SET_UP}`];
  else yield ['ok', 'Extension folder', folder];
  const isInHome = /^[^.]/.test(relative(homedir(), folder).split(sep)[0] ?? '');
  if (snapFolder(findChrome()) && !isInHome) {
    yield [
      'note',
      'Extension folder',
      `A browser from Snap cannot read it. Set TABWIRE_HOME to a folder such as ${snapHome()}`,
    ];
  }

  if (!secrets || pairing?.secret !== secrets.pairing)
    yield ['FAIL', 'Pairing', `The extension lacks the relay's secret. ${SET_UP}`];
  else if (pairing.port !== port)
    yield ['FAIL', 'Pairing', `The extension looks at port ${pairing.port}, not ${port}. ${SET_UP}`];
  else yield ['ok', 'Pairing', "The extension has the relay's secret and port."];
}

function* checkBrowsers(status: RelayStatus): Iterable<Finding> {
  const { browsers } = status['tabwire:relay'];
  if (!browsers.length) {
    const mend = `Start Chrome and open chrome://extensions. "Developer mode" must stay on, and Tabwire must be on, with access to all sites. If it is not there, press "Load unpacked" for ${homePath('extension')}`;
    yield [
      'FAIL',
      'Extension',
      /another version/.test(status.message) ? status.message : `It is not connected. ${mend}`,
    ];
  }
  for (const browser of browsers) {
    const { brand, browserVersion, extensionId, fileAccessAllowed } = browser;
    yield ['ok', 'Extension', `Connected from profile ${labelOf(browser)} (${brand} ${browserVersion}).`];
    yield fileAccessAllowed
      ? ['ok', 'File access', 'Allowed.']
      : [
          'note',
          'File access',
          `For file: pages and uploads, turn on "Allow access to file URLs" at chrome://extensions/?id=${extensionId}`,
        ];
  }
  if (browsers.length > 1) {
    yield [
      'note',
      'Profiles',
      'There are several, so a client must name one as "profile" in "tabwire:options".',
    ];
  }
}

async function checkLink(
  relay: RelayStatus['tabwire:relay'] | undefined,
  linkPort?: number,
): Promise<Finding> {
  if (relay?.browsers.some(({ linked }) => linked)) return ['ok', 'Link', 'Connected.'];
  const endpoints = await findEndpoints(
    { userDataDir: relay?.userDataDir, linkPort },
    relay?.browsers[0]?.brand,
  );
  const live = (await Promise.all(endpoints.map(({ port }) => isListening(port)))).includes(true);
  if (relay?.link) {
    if (live) return ['ok', 'Link', 'Chrome will ask you to allow it when a command first needs it.'];
    const guessed = endpoints.find(({ guess }) => guess);
    if (guessed) return ['FAIL', 'Link', `Nothing listens on ${guessed.port}. ${TURN_ON}. ${guessed.guess}`];
    return [
      'FAIL',
      'Link',
      `${endpoints.length ? 'The port file is stale' : 'No port file was found'}. ${TURN_ON}`,
    ];
  }
  const mend = `${live ? 'Run' : `${TURN_ON} and run`} "tabwire serve --link".`;
  return ['note', 'Link', `Off; user contexts, extension install and download folders need it. ${mend}`];
}

function checkChrome(): Finding {
  const path = findChrome();
  if (path && existsSync(path)) return ['ok', 'Chrome', path];
  const cause = path ? `BROWSER_BIN names ${path}, which does not exist` : 'None was found';
  return ['note', 'Chrome', `${cause}. For --launch, install Chrome or set BROWSER_BIN to it.`];
}

/** Waits for the extension at the relay with this token, and notes what that relay knows. */
async function consult(result: Examination, port: number, token: string): Promise<void> {
  result.status = await settledStatus(port, token);
  result.logs = result.status && (await askRelay<Logs>(port, token, '/log'));
}

/** A relay that no client can enter stands in, to see whether the extension comes. Resolves with whether the port was free. */
async function standIn(
  result: Examination,
  port: number,
  build: string,
  secrets?: Secrets,
): Promise<boolean> {
  const server = await listen(port).catch(harmless('The port is taken'));
  if (server && secrets) {
    const token = randomHex(16);
    assemble(server, new RunningBrowsers(secrets.pairing, { lookMs: 0 }), { token, build });
    await refreshPairing();
    await consult(result, port, token);
    result.standIn = true;
  }
  return Boolean(server);
}

async function checkFreePort(port: number, { status }: Examination): Promise<Finding> {
  if (!(await readHomeFile('autostart.json'))) {
    return ['FAIL', 'Port', `${port} is free, but no relay is running. Run "tabwire serve".`];
  }
  const mend = status?.['tabwire:relay'].browsers.length
    ? "Chrome has not started one, and Tabwire's popup says why."
    : 'Chrome starts one once it runs with the extension.';
  return ['FAIL', 'Port', `${port} is free, but no relay is running. ${mend}`];
}

async function* check(result: Examination): AsyncIterable<Finding> {
  const [secrets, running, { build }] = await Promise.all([
    readHomeFile('secrets.json'),
    liveRelay(),
    readExtension(),
  ]);
  const port = running?.port ?? (await configuredPort());
  if (running && secrets) await consult(result, port, secrets.token);
  if (running?.launch) {
    const { ready, message } = running.status;
    yield ready ? ['ok', 'Chrome', 'The relay starts one for each session.'] : ['FAIL', 'Chrome', message];
    yield ['ok', 'Port', `The relay is listening on ${port}, with --launch.`];
    return;
  }
  yield checkChrome();
  yield* checkFolder(secrets, port, build);
  yield* checkAutostart(running);
  if (running && running.status.build.version !== build) {
    const mend = running.autostarted
      ? 'Run "tabwire autostart on" again, and restart Chrome.'
      : 'Restart "tabwire serve".';
    yield ['FAIL', 'Port', `The relay on ${port} is another version. ${mend}`];
  } else if (running) yield ['ok', 'Port', `The relay is listening on ${port}.`];
  else if (await standIn(result, port, build, secrets)) yield await checkFreePort(port, result);
  else
    yield [
      'FAIL',
      'Port',
      `Another program has ${port}. Stop it, or run "tabwire setup --port" with another.`,
    ];
  if (result.status) yield* checkBrowsers(result.status);
  yield await checkLink(result.status?.['tabwire:relay'], running?.linkPort);
}

export async function examine(): Promise<Examination> {
  const result: Examination = { findings: [] };
  try {
    for await (const finding of check(result)) result.findings.push(finding);
  } catch (error) {
    result.findings.push(['FAIL', 'Settings', messageOf(error)]);
  }
  return result;
}
