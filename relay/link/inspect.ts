import { WebSocket } from 'ws';
import { ignore, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { BidiError, messageOf } from '../../shared/errors.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';
import { say } from '../system/log.ts';
import { CdpConnection } from './cdp.ts';
import { type Endpoint, findEndpoints, type LinkPlace } from './endpoints.ts';

export const TURN_ON = 'Turn on remote debugging at chrome://inspect/#remote-debugging';

async function belongsTo(cdp: CdpConnection, { workerTarget }: BrowserDescription): Promise<boolean> {
  const list = await within(DEADLINES.linkCheck, cdp.send('Target.getTargets'), ignore);
  return list?.targetInfos.some(({ targetId }) => targetId === workerTarget) ?? false;
}

function explain(error: Error, { folder, port, guess }: Endpoint): string {
  if (error.message.endsWith(': 403'))
    return 'Remote debugging was not allowed in Chrome. Try again and press Allow.';
  if (guess) return `No browser takes the link at port ${port} (${error.message}). ${TURN_ON}. ${guess}`;
  return `The port file in ${folder} is stale (${error.message}). ${TURN_ON}.`;
}

/** The `chrome://inspect` sockets of running browsers. Each costs the user a dialog, so each is dialled once and kept. */
export class InspectSockets {
  readonly #place: LinkPlace;
  /** By address. One whose dialog is still open stays here, so that no second dialog is raised. */
  readonly #connections = new Map<string, Promise<CdpConnection>>();
  readonly #open = new Set<CdpConnection>();

  constructor(place: LinkPlace) {
    this.#place = place;
  }

  async connect(browser: BrowserDescription): Promise<CdpConnection> {
    for (const cdp of this.#open) if (await belongsTo(cdp, browser)) return cdp;
    const problems: string[] = [];
    for (const endpoint of await findEndpoints(this.#place, browser.brand)) {
      try {
        const cdp = await within(DEADLINES.linkAllow, this.#dial(endpoint), ignore);
        if (!cdp) {
          problems.push(
            'Chrome is still asking "Allow remote debugging?". Press Allow there, and try again.',
          );
          break;
        }
        if (await belongsTo(cdp, browser)) return cdp;
        problems.push(
          endpoint.guess
            ? `Port ${endpoint.port} belongs to another browser than the extension's. ${endpoint.guess}`
            : `${endpoint.folder} belongs to another browser than the extension's. Give --user-data-dir the right one.`,
        );
      } catch (error) {
        problems.push(messageOf(error));
      }
    }
    const none = this.#place.userDataDir
      ? `${this.#place.userDataDir} has no DevToolsActivePort file. ${TURN_ON}.`
      : `${TURN_ON}. If it is on, name the browser's data folder with --user-data-dir.`;
    throw new Error(problems.join(' ') || none);
  }

  #dial(endpoint: Endpoint): Promise<CdpConnection> {
    const connection = this.#connections.get(endpoint.url) ?? this.#handshake(endpoint);
    this.#connections.set(endpoint.url, connection);
    return connection;
  }

  #handshake(endpoint: Endpoint): Promise<CdpConnection> {
    say('Asking for the browser link. Press Allow in Chrome\'s "Allow remote debugging?" dialog.');
    const socket = new WebSocket(endpoint.url, { perMessageDeflate: false, maxPayload: 0 });
    const cdp = new CdpConnection((text) => socket.send(text), endpoint.folder);
    socket.on('message', (data) => cdp.receive(String(data)));
    socket.on('close', () => {
      this.#connections.delete(endpoint.url);
      if (this.#open.delete(cdp))
        say('The browser link was lost. The next command that needs it asks again.');
      cdp.close(new BidiError('unknown error', 'The browser link was lost'));
    });
    return new Promise((resolve, reject) => {
      socket.on('error', (error) => reject(new Error(explain(error, endpoint))));
      socket.on('open', () => {
        this.#open.add(cdp);
        say('The browser link is connected.');
        resolve(cdp);
      });
    });
  }
}
