import { ignore, within } from '../../../shared/async.ts';
import type { Debugger } from '../../cdp/debugger.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { harmless, logUnexpected } from '../../log.ts';
import type { InputEvent } from './events.ts';

const PREFIX = 'heldInput:';
const VERSION = 1;
const RELEASE_LIMIT_MS = 1000;

interface Stored {
  version: number;
  tabId: number;
  events: InputEvent[];
}

/** Sends them in order, and goes on past one that is refused. */
export async function sendAll(
  events: InputEvent[],
  send: (event: InputEvent) => Promise<unknown>,
): Promise<void> {
  for (const event of events)
    await send(event).catch(harmless('What Chrome does not let go of was not held'));
}

/** Notes how to let go of what one session holds down in one tab, where the note outlives the worker. */
export class StoredHeldInput {
  readonly #key = `${PREFIX}${crypto.randomUUID()}`;
  #json = '[]';

  async update(tabId: number | undefined, events: InputEvent[]): Promise<void> {
    const json = JSON.stringify(events);
    if (json === this.#json || tabId === undefined) return;
    this.#json = json;
    const { session } = chrome.storage;
    const stored: Stored = { version: VERSION, tabId, events };
    await (events.length ? session.set({ [this.#key]: stored }) : session.remove(this.#key)).catch(
      logUnexpected,
    );
  }
}

/** For a worker's start, before any session: lets go of what the last worker held down when it was killed. */
export async function releaseLeftoverInput(chromeDebugger: Debugger): Promise<void> {
  const all = await chrome.storage.session.get<Record<string, Stored>>(null);
  for (const [key, stored] of Object.entries(all)) {
    if (!key.startsWith(PREFIX)) continue;
    await chrome.storage.session.remove(key);
    if (stored.version !== VERSION) continue;
    const cdp = await chromeDebugger
      .attach({ tabId: stored.tabId })
      .catch(harmless('A tab that has closed or is off limits holds no input'));
    if (!cdp) continue;
    const sent = sendAll(stored.events, ({ method, params }) => cdp.sendRaw(method, params));
    await within(RELEASE_LIMIT_MS, sent, ignore);
    await cdp.detach().catch(ignoreGone);
  }
}
