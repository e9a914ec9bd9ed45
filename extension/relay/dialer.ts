import { type Deferred, deferred, ignore, within } from '../../shared/async.ts';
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
  LOOK_MS,
  PAIRING_VERSION,
  type Pairing,
  prove,
  type Reply,
  randomHex,
} from '../../shared/wire/pairing.ts';
import { Peer } from '../../shared/wire/peer.ts';
import { probe } from '../../shared/wire/probe.ts';
import { harmless, log, logUnexpected } from '../log.ts';
import { Autostart } from './autostart.ts';
import { readPairing } from './pairing-file.ts';

export interface RelayState {
  status: 'searching' | 'connected' | 'unpaired' | 'mismatch' | 'not-set-up' | 'autostart-failed';
  /** Undefined until the pairing file has been read. */
  port: number | undefined;
  /** A sentence for the popup: how things stand, and what to do. */
  detail: string;
  autostart?: Pairing['autostart'];
}

declare const scheduler: { postTask(task: () => void, options: { priority: 'background' }): Promise<void> };

/** How often the port is tried although no relay has announced itself, for one at the end of a tunnel. */
const PROBE_MS = 10_000;
const KEEP_ALIVE_MS = 20_000;
const WAKE_ALARM = 'find-relay';

const SEARCHING = 'No relay is running. Start one with "tabwire serve".';
const STARTING = 'Chrome is starting the relay.';
const WHO_STARTED = {
  started: ' Chrome started it, for all profiles.',
  on: ' It was started by hand; when it stops, Chrome starts its own.',
};
const UNPAIRED =
  'The relay on this port is not paired with this extension. Run "tabwire setup" and load the folder it prints.';

export const build = String(Reflect.get(globalThis, BUILD_GLOBAL));

/** Once for each build, so that a folder that stays out of step cannot cause a loop. */
async function reloadInto(wanted: string): Promise<void> {
  const attempt = `${build} ${wanted}`;
  const { lastReload } = await chrome.storage.local.get('lastReload');
  if (lastReload === attempt) return;
  log.info('Reloading into the build that the folder holds');
  await chrome.storage.local.set({ lastReload: attempt });
  chrome.runtime.reload();
}

/** Keeps one connection to the paired relay, for as long as there is one. */
export class RelayDialer extends Emitter<{ connected: Peer<ExtensionCalls, RelayCalls>; state: RelayState }> {
  #state: RelayState = { status: 'searching', port: undefined, detail: SEARCHING };
  readonly #autostart = new Autostart();
  #pairing: Pairing | undefined;
  /** The last try of the port, if it found no relay. */
  #miss: { time: number; pairing: string } | undefined;
  #nudged = deferred();

  get state(): RelayState {
    return this.#state;
  }

  /** Call it in the worker's first turn: only listeners added then make Chrome start the worker again. */
  start(): void {
    chrome.runtime.onStartup.addListener(ignore);
    chrome.alarms.onAlarm.addListener(ignore);
    chrome.alarms
      .create(WAKE_ALARM, { periodInMinutes: 0.5 })
      .catch(harmless('The alarm matters only once the worker has been killed'));
    // Any extension call restarts the 30 idle seconds after which Chrome stops the worker.
    // Seen in Chrome 156; test: e2e/relay/recovery.test.ts, "an idle extension keeps its connection".
    setInterval(() => chrome.runtime.getPlatformInfo().catch(logUnexpected), KEEP_ALIVE_MS);
    void this.#run();
  }

  /** For when the user is looking: if there is no relay, tries everything again now. */
  lookNow(): void {
    this.#miss = undefined;
    this.#autostart.reset();
    this.#nudged.resolve();
  }

  /** It polls, as nothing outside Chrome can send an extension an event. */
  async #run(): Promise<never> {
    for (;;) {
      await this.#attempt().catch((error) => log.warn('Could not reach the relay', error));
      const hurry = this.#pairing?.autostart && this.#state.detail === STARTING;
      this.#nudged = deferred();
      await within(hurry ? LOOK_MS.autostart : LOOK_MS.byHand, this.#nudged.promise, ignore);
    }
  }

  #report(status: RelayState['status'], port: number | undefined, detail: string): void {
    const state = { status, port, detail, autostart: this.#pairing?.autostart };
    if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
    if (['unpaired', 'mismatch', 'not-set-up'].includes(status)) log.warn(`No relay can be used: ${status}`);
    this.#state = state;
    this.emit('state', state);
  }

  /** A try of the port costs about as much as reading the pairing, which each relay rewrites as it starts. */
  #isWorthTrying(pairing: Pairing): boolean {
    const miss = this.#miss;
    return miss?.pairing !== JSON.stringify(pairing) || performance.now() - miss.time > PROBE_MS;
  }

  async #attempt(): Promise<void> {
    const pairing = await readPairing();
    this.#pairing = pairing;
    if (!pairing) {
      return this.#report('not-set-up', undefined, 'Run "tabwire setup" and load the folder it prints.');
    }
    if (pairing.version !== PAIRING_VERSION) return this.#outOfStep(pairing, pairing.build);
    if (!this.#isWorthTrying(pairing)) return;
    // Chrome delays a WebSocket after failed ones and lists each failure as an error. It does neither for a fetch.
    // Seen in Chrome 156; no test, as the delay is random.
    const found = await probe(pairing.port);
    if (found === 'relay') return this.#dial(pairing);
    this.#miss = { time: performance.now(), pairing: JSON.stringify(pairing) };
    if (pairing.autostart) return this.#startRelay(pairing);
    const taken = `Another program has port ${pairing.port}. Use "tabwire serve --port".`;
    this.#report('searching', pairing.port, found === 'other' ? taken : SEARCHING);
  }

  async #startRelay(pairing: Pairing): Promise<void> {
    if (this.#autostart.isDue(pairing)) {
      if (!this.#autostart.failure) this.#report('searching', pairing.port, STARTING);
      if (await this.#autostart.start(pairing)) {
        this.#miss = undefined;
        // The relay may have moved the port.
        this.#pairing = await readPairing();
        if (this.#pairing && (await probe(this.#pairing.port)) === 'relay') return this.#dial(this.#pairing);
        return;
      }
    }
    this.#report('autostart-failed', pairing.port, this.#autostart.failure ?? SEARCHING);
  }

  async #dial(pairing: Pairing): Promise<void> {
    const { port } = pairing;
    this.#miss = undefined;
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

    const challenge: Partial<Challenge> | undefined = await new Response(answer)
      .json()
      .catch(harmless('It has no proof either'));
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
    log.info(`Connected to the relay on port ${port}`);
    this.#autostart.reset();
    this.emit('connected', peer);
    const who = pairing.autostart ? WHO_STARTED[pairing.autostart] : '';
    this.#report('connected', port, `Connected to the relay on port ${port}.${who}`);
    log.info(`The relay has gone, with close code ${await closed.promise}`);
    peer.close(new BidiError('invalid session id', 'The connection to the relay was lost'));
    this.#report('searching', port, pairing.autostart ? STARTING : SEARCHING);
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
