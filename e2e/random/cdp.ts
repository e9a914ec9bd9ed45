/** A client of the CDP endpoint in a random session, and what it may send. The BiDi clients meet it in its tabs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CdpClient } from '../cdp/client.ts';

const INTERNAL =
  /TypeError|ReferenceError|Cannot read prop|is not a function|is not iterable|is not a constructor/;
const WAIT = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true };

export class CdpActor {
  /** What has been sent and not answered. */
  pending = new Map();
  /** Its sessions to pages, also those that have gone. */
  pages = [];
  open = true;

  static async connect(world, faults) {
    const actor = new CdpActor(
      world,
      faults,
      await CdpClient.connect(world.relay.url.replace(/session$/, 'cdp')),
    );
    await actor.send('Target.setAutoAttach', WAIT);
    await actor.send('Target.createTarget', { url: 'about:blank', background: true });
    return actor;
  }

  constructor(world, faults, client) {
    this.client = client;
    this.faults = faults;
    const { pairing } = JSON.parse(readFileSync(join(world.relay.home, 'secrets.json'), 'utf8'));
    void client.closed.then(() => (this.open = false));
    client.on('message', (message) => {
      if (JSON.stringify(message).includes(pairing))
        faults.push(`The pairing secret is in ${message.method ?? 'a CDP answer'}`);
      if (message.method) this.#hear(message, world);
    });
  }

  /** Resolves with the result, or with `undefined` for an error. */
  send(method, params = {}, sessionId = undefined) {
    const answer = this.client.send(method, params, sessionId).catch(({ message }) => {
      if (INTERNAL.test(message)) this.faults.push(`${method}: ${message}`);
      if (process.env.RANDOM_LOG) console.error(`    ${method}: ${message}`);
    });
    this.pending.set(answer, `${method} ${JSON.stringify(params)}`);
    return answer.finally(() => this.pending.delete(answer));
  }

  /** It sets up each target as Playwright does, and lets no dialog or request wait. */
  #hear({ method, params, sessionId }, world) {
    if (method === 'Page.javascriptDialogOpening')
      void this.send('Page.handleJavaScriptDialog', { accept: true }, sessionId);
    if (method === 'Fetch.requestPaused')
      void this.send('Fetch.continueRequest', { requestId: params.requestId }, sessionId);
    if (method !== 'Target.attachedToTarget') return;
    const { type, targetId } = params.targetInfo;
    if (world.kept.includes(targetId)) this.faults.push("A CDP client was shown the user's tab");
    if (type === 'page') this.pages.push({ sessionId: params.sessionId, targetId });
    const send = (name, given = {}) => void this.send(name, given, params.sessionId);
    for (const name of ['Page.enable', 'Page.getFrameTree', 'Runtime.enable', 'Network.enable']) send(name);
    send('Target.setAutoAttach', WAIT);
    send('Runtime.runIfWaitingForDebugger');
  }
}

const SCRIPTS = [
  'document.documentElement?.outerHTML',
  'alert(1)',
  'void open(URL)',
  'void (location = URL)',
  'void document.documentElement.append(Object.assign(document.createElement("iframe"), { src: URL }))',
  'history.back()',
  'close()',
];
const SETTINGS = [
  ['Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: 'dark' }] }],
  ['Emulation.setDeviceMetricsOverride', { width: 300, height: 300, deviceScaleFactor: 2, mobile: true }],
  ['Page.addScriptToEvaluateOnNewDocument', { source: 'console.log(document.documentElement?.textContent)' }],
  ['Fetch.enable', {}],
  ['Fetch.disable', {}],
  ['Browser.grantPermissions', { permissions: ['notifications'] }],
  ['Storage.clearCookies', {}],
];
const mouse = (type, x) => [
  'Input.dispatchMouseEvent',
  { type, x, y: 15, button: 'left', buttons: 1, clickCount: 1 },
];
const INPUTS = [
  mouse('mousePressed', 15),
  mouse('mouseMoved', 90),
  mouse('mouseReleased', 15),
  ['Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'Shift', code: 'ShiftLeft' }],
];

const navigate = ({ send, url }) => send('Page.navigate', { url });

/** By name: how often it is chosen, and what it sends. `send` goes to a page. */
export const CDP_COMMANDS = {
  navigate: [5, navigate],
  evaluate: [
    3,
    ({ send, url, pick }) =>
      send('Runtime.evaluate', {
        expression: pick(SCRIPTS).replace('URL', JSON.stringify(url)),
        userGesture: true,
      }),
  ],
  set: [2, ({ send, pick }) => send(...pick(SETTINGS))],
  input: [1, ({ send, pick }) => send(...pick(INPUTS))],
  create: [1, ({ send, url }) => send('Target.createTarget', { url, background: true })],
  end: [
    1,
    ({ send, page, pick }) =>
      send(
        ...pick([
          ['Target.closeTarget', page],
          ['Target.detachFromTarget', page],
          ['Page.close'],
          ['Browser.close'],
        ]),
      ),
  ],
};
