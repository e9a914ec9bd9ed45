import { type Deferred, deferred, ignore, sleep, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { Emitter } from '../../shared/emitter.ts';
import { BidiError } from '../../shared/errors.ts';
import type { ExtensionCalls, RelayCalls } from '../../shared/wire/calls.ts';
import {
  BUILD_GLOBAL,
  type Challenge,
  CloseCode,
  EXTENSION_PATH,
  type Hello,
  isProof,
  PAIRING_FILE,
  PAIRING_VERSION,
  type Pairing,
  prove,
  RELAY_HEADER,
  type Reply,
  randomHex,
} from '../../shared/wire/pairing.ts';
import { Peer } from '../../shared/wire/peer.ts';
import { log } from '../log.ts';

export interface RelayState {
  status: 'searching' | 'connected' | 'unpaired' | 'mismatch' | 'not-set-up';
  /** Undefined until the pairing file has been read. */
  port: number | undefined;
  /** A sentence for the popup: how things stand, and what to do. */
  detail: string;
}

declare const scheduler: { postTask(task: () => void, options: { priority: 'background' }): Promise<void> };

const RETRY_MS = 1000;
const KEEP_ALIVE_MS = 20_000;
const WAKE_ALARM = 'find-relay';

const SEARCHING = 'No relay is running. Start one with "tabwire serve".';
const UNPAIRED =
  'The relay on this port is not paired with this extension. Run "tabwire setup" and load the folder it prints.';

const build = String(Reflect.get(globalThis, BUILD_GLOBAL));

async function readPairing(): Promise<Pairing | undefined> {
  try {
    return await (await fetch(chrome.runtime.getURL(PAIRING_FILE), { cache: 'no-store' })).json();
  } catch {
    return undefined;
  }
}

/** Chrome delays a WebSocket after failed ones and lists each failure as an error. It does neither for a fetch. */
async function probe(port: number): Promise<'relay' | 'other' | 'nothing'> {
  try {
    const { headers } = await fetch(`http://127.0.0.1:${port}${EXTENSION_PATH}`, {
      method: 'HEAD',
      cache: 'no-store',
      credentials: 'omit',
      redirect: 'manual',
      signal: AbortSignal.timeout(DEADLINES.pairing),
    });
    return headers.has(RELAY_HEADER) ? 'relay' : 'other';
  } catch {
    return 'nothing';
  }
}

/** Once for each build, so that a folder that stays out of step cannot cause a loop. */
async function reloadInto(wanted: string): Promise<void> {
  const attempt = `${build} ${wanted}`;
  const { lastReload } = await chrome.storage.local.get('lastReload');
  if (lastReload === attempt) return;
  await chrome.storage.local.set({ lastReload: attempt });
  chrome.runtime.reload();
}

/** Keeps one connection to the paired relay, for as long as there is one. */
export class RelayDialer extends Emitter<{ connected: Peer<ExtensionCalls, RelayCalls>; state: RelayState }> {
  #state: RelayState = { status: 'searching', port: undefined, detail: SEARCHING };

  get state(): RelayState {
    return this.#state;
  }

  /** Call it in the worker's first turn: only listeners added then make Chrome start the worker again. */
  start(): void {
    chrome.runtime.onStartup.addListener(ignore);
    chrome.alarms.onAlarm.addListener(ignore);
    chrome.alarms.create(WAKE_ALARM, { periodInMinutes: 0.5 }).catch(ignore);
    // Any extension call restarts the 30 idle seconds after which Chrome stops the worker.
    setInterval(() => chrome.runtime.getPlatformInfo().catch(ignore), KEEP_ALIVE_MS);
    void this.#run();
  }

  async #run(): Promise<never> {
    for (;;) {
      await this.#attempt().catch((error) => log.warn('Could not reach the relay', error));
      await sleep(RETRY_MS);
    }
  }

  #report(status: RelayState['status'], port: number | undefined, detail: string): void {
    if (status === this.#state.status && port === this.#state.port && detail === this.#state.detail) return;
    this.#state = { status, port, detail };
    this.emit('state', this.#state);
  }

  async #attempt(): Promise<void> {
    // Read each time: a relay on another port rewrites the file.
    const pairing = await readPairing();
    if (!pairing) {
      return this.#report('not-set-up', undefined, 'Run "tabwire setup" and load the folder it prints.');
    }
    if (pairing.version !== PAIRING_VERSION) return this.#outOfStep(pairing, pairing.build);
    const { port } = pairing;
    const found = await probe(port);
    if (found === 'nothing') return this.#report('searching', port, SEARCHING);
    if (found === 'other') {
      return this.#report('searching', port, `Another program has port ${port}. Use "tabwire serve --port".`);
    }
    const socket = new WebSocket(`ws://127.0.0.1:${port}${EXTENSION_PATH}`);
    const closed = deferred<number>();
    socket.onclose = ({ code }) => closed.resolve(code);
    try {
      await this.#converse(socket, pairing, closed);
    } finally {
      socket.close();
    }
  }

  async #converse(socket: WebSocket, pairing: Pairing, closed: Deferred<number>): Promise<void> {
    const { port, secret } = pairing;
    const hello: Hello = { pairing: pairing.id, nonce: randomHex(16), build };
    const first = deferred<string>();
    socket.onopen = () => socket.send(JSON.stringify(hello));
    socket.onmessage = ({ data }) => first.resolve(String(data));
    const answer = await within(DEADLINES.pairing, Promise.race([first.promise, closed.promise]), ignore);
    if (answer === CloseCode.launchOnly) {
      return this.#report(
        'searching',
        port,
        'The relay runs with --launch, so it leaves this browser alone.',
      );
    }
    if (answer === CloseCode.unpaired) return this.#report('unpaired', port, UNPAIRED);
    if (typeof answer !== 'string') return this.#report('searching', port, SEARCHING);

    const challenge: Partial<Challenge> | undefined = await new Response(answer).json().catch(ignore);
    const transcript = { port, extensionNonce: hello.nonce, relayNonce: String(challenge?.nonce) };
    if (!(await isProof(challenge?.proof, secret, 'relay', transcript))) {
      return this.#report('unpaired', port, UNPAIRED);
    }
    const reply: Reply = { proof: await prove(secret, 'extension', transcript) };
    if (socket.readyState !== WebSocket.OPEN) return;
    socket.send(JSON.stringify(reply));
    if (challenge?.build !== build) return this.#outOfStep(pairing, String(challenge?.build));

    const peer = new Peer<ExtensionCalls, RelayCalls>({
      send: (message) => socket.readyState === WebSocket.OPEN && socket.send(message),
      // The lowest priority runs after the debugger events that are already waiting, and no timer is clamped.
      defer: (flush) => void scheduler.postTask(flush, { priority: 'background' }),
    });
    socket.onmessage = ({ data }) => peer.receive(data);
    this.emit('connected', peer);
    this.#report('connected', port, `Connected to the relay on port ${port}.`);
    await closed.promise;
    peer.close(new BidiError('invalid session id', 'The connection to the relay was lost'));
    this.#report('searching', port, SEARCHING);
  }

  async #outOfStep(pairing: Pairing, wanted: string): Promise<void> {
    if (pairing.build === wanted) await reloadInto(wanted);
    this.#report(
      'mismatch',
      pairing.port,
      'The relay is another version. Restart "tabwire serve", then reload Tabwire at chrome://extensions.',
    );
  }
}
