import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { findChrome } from '../../relay/chrome/find.ts';
import { Client, type Socket } from '../../shared/client/client.ts';
import { connect } from '../../shared/client/index.ts';
import type { Script } from '../../shared/protocol/index.ts';
import { HOST_RULES, startChrome } from '../harness/chrome.ts';
import { startDisplay } from '../harness/display.ts';
import { removeFolder, temporaryFolder, until } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import type { startServer } from '../harness/server.ts';
import { startRemoteEnd } from '../wpt/remote-end.ts';
import type { Cleanup } from './cleanup.ts';

export type Server = Awaited<ReturnType<typeof startServer>>;

export interface Tabwire {
  relay: Awaited<ReturnType<typeof startRelay>>;
  chrome: Awaited<ReturnType<typeof startChrome>>;
}

/** The options of `startChrome`. Each headed browser has a screen to itself, so that none covers another. */
async function screenFor(
  cleanup: Cleanup,
  headed: boolean,
): Promise<{ env?: { DISPLAY: string }; args?: string[] }> {
  if (!headed) return {};
  const display = await startDisplay();
  cleanup.add(() => display.stop());
  return display.chrome;
}

/** The same Chrome as Tabwire's, with an empty extension in its place. Given permissions, that has an empty worker. */
export async function startPlainChrome(
  cleanup: Cleanup,
  headed: boolean,
  permissions?: string[],
): Promise<Tabwire['chrome']> {
  const home = temporaryFolder('plain');
  cleanup.add(() => removeFolder(home));
  mkdirSync(join(home, 'extension'));
  const powers = permissions && {
    permissions,
    host_permissions: ['<all_urls>'],
    background: { service_worker: 'worker.js' },
  };
  writeFileSync(
    join(home, 'extension', 'manifest.json'),
    JSON.stringify({ manifest_version: 3, name: 'Empty', version: '1', ...powers }),
  );
  writeFileSync(join(home, 'extension', 'worker.js'), '');
  const chrome = await startChrome({ home, ...(await screenFor(cleanup, headed)) });
  cleanup.add(() => chrome.stop());
  return chrome;
}

export function ownSocketOf({ profile }: Tabwire['chrome']): string {
  return `ws://127.0.0.1:${readFileSync(join(profile, 'DevToolsActivePort'), 'utf8').replace('\n', '')}`;
}

export const cdpUrlOf = ({ relay }: Tabwire): string => relay.url.replace(/session$/, 'cdp');

/** A relay and "the user's own" Chrome: the extension alone, with no link. */
export async function startTabwire(
  cleanup: Cleanup,
  nodeArgs: string[] = [],
  headed = false,
): Promise<Tabwire> {
  const relay = await startRelay({ nodeArgs });
  cleanup.add(() => relay.stop());
  const profile = temporaryFolder('profile');
  cleanup.add(() => removeFolder(profile));
  // Opens chrome://discards, where tabs can be frozen.
  writeFileSync(join(profile, 'Local State'), JSON.stringify({ internal_only_uis_enabled: true }));
  const chrome = await startChrome({ home: relay.home, profile, ...(await screenFor(cleanup, headed)) });
  cleanup.add(() => chrome.stop());
  // The worker is a target a moment before it has its globals.
  await until(() => chrome.inWorker(() => 'chrome' in globalThis));
  return { relay, chrome };
}

/** A session, and its socket for those who must tamper with it. `wrap` stands between the two. */
export async function openSession(
  cleanup: Cleanup,
  { relay }: Tabwire,
  wrap: (socket: WebSocket) => Socket = (socket) => socket,
): Promise<{ client: Client; socket: WebSocket }> {
  // No limit on this side, so that a refusal is the relay's.
  const socket = new WebSocket(relay.url, { maxPayload: 0, perMessageDeflate: false });
  cleanup.add(() => socket.terminate());
  await once(socket, 'open');
  const client = new Client(wrap(socket));
  await client.send('session.new', { capabilities: {} });
  return { client, socket };
}

/** ChromeDriver's address, and the capabilities with which it starts the same Chrome. */
export async function startDriver(
  cleanup: Cleanup,
  headed: boolean,
): Promise<{ url: string; capabilities: object }> {
  const screen = await screenFor(cleanup, headed);
  const scratch = temporaryFolder('driver');
  cleanup.add(() => removeFolder(scratch));
  const driver = startRemoteEnd('chromedriver', scratch, []);
  cleanup.add(() => driver.process.stop());
  const args = [
    ...(screen.env ? [`--display=${screen.env.DISPLAY}`, ...(screen.args ?? [])] : ['--headless']),
    '--disable-gpu',
    HOST_RULES,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const capabilities = { 'goog:chromeOptions': { binary: await findChrome(), args } };
  return { url: `http://127.0.0.1:${await driver.port}`, capabilities };
}

export async function startChromeDriver(cleanup: Cleanup, headed: boolean): Promise<Client> {
  const { url, capabilities } = await startDriver(cleanup, headed);
  const alwaysMatch = { webSocketUrl: true, ...capabilities };
  const response = await fetch(`${url}/session`, {
    method: 'POST',
    body: JSON.stringify({ capabilities: { alwaysMatch } }),
  });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`ChromeDriver made no session: ${value.message}`);
  const client = await connect({ url: value.capabilities.webSocketUrl });
  cleanup.add(() => client.close());
  return client;
}

export interface Tab {
  client: Client;
  context: string;
  server: Server;
  /** Runs before the tab closes. */
  cleanup: Cleanup;
  /** Serves `html` and navigates to it. */
  load(html?: string): Promise<void>;
  evaluate(expression: string): Promise<Script.RemoteValue & { value?: unknown }>;
}

export function resultOf(outcome: Script.EvaluateResult): Script.RemoteValue {
  if (outcome.type === 'exception') throw new Error(outcome.exceptionDetails.text);
  return outcome.result;
}

export async function openTab(cleanup: Cleanup, client: Client, server: Server): Promise<Tab> {
  const { context } = await client.send('browsingContext.create', { type: 'tab' });
  cleanup.add(() => client.send('browsingContext.close', { context }));
  const tab: Tab = {
    client,
    context,
    server,
    cleanup,
    async load(html = '') {
      await client.send('browsingContext.navigate', { context, url: server.page(html), wait: 'complete' });
    },
    evaluate: async (expression) =>
      resultOf(await client.send('script.evaluate', { expression, target: { context }, awaitPromise: true })),
  };
  await tab.load();
  return tab;
}
