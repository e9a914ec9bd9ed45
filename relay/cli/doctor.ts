/** `tabwire doctor`: checks each link of the chain from client to Chrome, and names the mend. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { ignore, sleep } from '../../shared/async.ts';
import { messageOf } from '../../shared/errors.ts';
import { configuredPort, decodeText, homePath, readHomeFile, runningRelay } from '../../shared/wire/home.ts';
import { PAIRING_FILE, type Pairing, randomHex } from '../../shared/wire/pairing.ts';
import { RunningBrowsers } from '../browser/running.ts';
import { findChrome } from '../chrome/find.ts';
import { readExtension, type Secrets } from '../home/setup.ts';
import { findEndpoints } from '../link/endpoints.ts';
import { TURN_ON } from '../link/inspect.ts';
import { assemble, type RelayStatus } from '../server/relay.ts';
import { listen } from '../server/server.ts';

/** `note` marks what only some commands need. */
type Finding = [verdict: 'ok' | 'note' | 'FAIL', subject: string, text: string];

const WAIT_MS = 4000;
const SET_UP = 'Run "tabwire setup".';

async function askRelay(port: number, token: string): Promise<RelayStatus | undefined> {
  try {
    const headers = { authorization: `Bearer ${token}` };
    const response = await fetch(`http://127.0.0.1:${port}/status`, {
      headers,
      signal: AbortSignal.timeout(WAIT_MS),
    });
    const { value } = await response.json();
    return value['tabwire:relay'] && value;
  } catch {
    return undefined;
  }
}

/** An extension needs a moment to find a relay that has just started. */
async function settledStatus(port: number, token: string): Promise<RelayStatus | undefined> {
  for (const deadline = Date.now() + WAIT_MS; ; await sleep(200)) {
    const status = await askRelay(port, token);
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
  const pairing: Pairing | undefined = await readFile(homePath('extension', PAIRING_FILE))
    .then((bytes) => JSON.parse(decodeText(bytes)))
    .catch(ignore);
  if (!existsSync(homePath('extension', 'manifest.json')))
    yield ['FAIL', 'Extension folder', `${folder} is missing. ${SET_UP}`];
  else if (pairing && pairing.build !== build)
    yield ['FAIL', 'Extension folder', `It is of another version. ${SET_UP}`];
  else yield ['ok', 'Extension folder', folder];

  if (!secrets || pairing?.secret !== secrets.pairing)
    yield ['FAIL', 'Pairing', `The extension lacks the relay's secret. ${SET_UP}`];
  else if (pairing.port !== port)
    yield ['FAIL', 'Pairing', `The extension looks at port ${pairing.port}, not ${port}. ${SET_UP}`];
  else yield ['ok', 'Pairing', "The extension has the relay's secret and port."];
}

function* checkBrowsers(status: RelayStatus): Iterable<Finding> {
  const { browsers } = status['tabwire:relay'];
  if (!browsers.length) {
    const mend = `Start Chrome, open chrome://extensions, and press "Load unpacked" for ${homePath('extension')} or turn Tabwire on.`;
    yield [
      'FAIL',
      'Extension',
      /another version/.test(status.message) ? status.message : `It is not connected. ${mend}`,
    ];
  }
  for (const {
    profile,
    brand,
    browserVersion,
    extensionId,
    incognitoAllowed,
    fileAccessAllowed,
  } of browsers) {
    const turnOn = (label: string): string => `turn on "${label}" at chrome://extensions/?id=${extensionId}`;
    yield ['ok', 'Extension', `Connected from profile "${profile}" (${brand} ${browserVersion}).`];
    yield incognitoAllowed
      ? ['ok', 'Incognito', 'Allowed.']
      : ['note', 'Incognito', `To drive incognito windows, ${turnOn('Allow in Incognito')}`];
    yield fileAccessAllowed
      ? ['ok', 'File access', 'Allowed.']
      : ['note', 'File access', `For file: pages and uploads, ${turnOn('Allow access to file URLs')}`];
  }
}

async function checkLink(relay: RelayStatus['tabwire:relay'] | undefined): Promise<Finding> {
  if (relay?.browsers.some(({ linked }) => linked)) return ['ok', 'Link', 'Connected.'];
  const endpoints = await findEndpoints({ userDataDir: relay?.userDataDir }, relay?.browsers[0]?.brand);
  const live = (await Promise.all(endpoints.map(({ port }) => isListening(port)))).includes(true);
  if (relay?.link) {
    if (live) return ['ok', 'Link', 'Chrome will ask you to allow it when a command first needs it.'];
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

async function* examine(): AsyncIterable<Finding> {
  const [secrets, running, extension] = await Promise.all([
    readHomeFile('secrets.json'),
    runningRelay(),
    readExtension(),
  ]);
  const port = running?.port ?? (await configuredPort());
  // The token goes only to a port that our own relay has claimed.
  let status = running && secrets && (await settledStatus(port, secrets.token));
  if (status?.['tabwire:relay'].launch) {
    yield status.ready
      ? ['ok', 'Chrome', 'The relay starts one for each session.']
      : ['FAIL', 'Chrome', status.message];
    yield ['ok', 'Port', `The relay is listening on ${port}, with --launch.`];
    return;
  }
  yield checkChrome();
  yield* checkFolder(secrets, port, extension.build);
  const server = status ? undefined : await listen(port).catch(ignore);
  if (status && status.build.version !== extension.build) {
    yield ['FAIL', 'Port', `The relay on ${port} is another version. Restart "tabwire serve".`];
  } else if (status) yield ['ok', 'Port', `The relay is listening on ${port}.`];
  else if (server) yield ['FAIL', 'Port', `${port} is free, but no relay is running. Run "tabwire serve".`];
  else
    yield [
      'FAIL',
      'Port',
      `Another program has ${port}. Stop it, or run "tabwire setup --port" with another.`,
    ];
  if (server && secrets) {
    // A relay that no client can enter stands in, to see whether the extension comes.
    const token = randomHex(16);
    assemble(server, new RunningBrowsers(secrets.pairing), { token, build: extension.build });
    status = await settledStatus(port, token);
  }
  if (status) yield* checkBrowsers(status);
  yield await checkLink(status?.['tabwire:relay']);
}

/** Resolves with whether all is well. */
export async function doctor(): Promise<boolean> {
  let well = true;
  const report = ([verdict, subject, text]: Finding): void => {
    well &&= verdict !== 'FAIL';
    console.log(`${verdict.padEnd(5)}${subject.padEnd(18)}${text}`);
  };
  try {
    for await (const finding of examine()) report(finding);
  } catch (error) {
    report(['FAIL', 'Settings', messageOf(error)]);
  }
  return well;
}
