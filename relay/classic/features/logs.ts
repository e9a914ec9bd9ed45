/** Selenium's logs, of the windows that the session has switched to. */
import { BidiError } from '../../../shared/errors.ts';
import type { Session } from '../../sessions/session.ts';
import { asCdpEvent, type CdpEvent, cdpEventName, sendCdp, type TabFeature } from '../cdp.ts';
import { invalidArgument } from '../errors.ts';
import { BROWSER_ENTRIES, type Entry, LEVELS, type Level } from './log-entries.ts';

/** A log that nobody reads drops its oldest entries. */
const MAX_ENTRIES = 100_000;
const MAX_CHARACTERS = 20_000_000;
/** Chrome keeps a thousand messages of each kind, and sends them again whenever Tabwire attaches. */
const MAX_REPLAYED = 2000;

class LogQueue {
  readonly #level: Level;
  readonly #entries = new Set<Entry>();
  #characters = 0;

  constructor(level: Level) {
    this.#level = level;
  }

  takes(level: Level): boolean {
    return LEVELS.indexOf(level) >= LEVELS.indexOf(this.#level);
  }

  add(entry: Entry): void {
    this.#entries.add(entry);
    this.#characters += entry.message.length;
    while (this.#entries.size > MAX_ENTRIES || this.#characters > MAX_CHARACTERS) {
      const oldest = this.#entries.values().next().value as Entry;
      this.#entries.delete(oldest);
      this.#characters -= oldest.message.length;
    }
  }

  drain(): Entry[] {
    const entries = [...this.#entries];
    this.#entries.clear();
    this.#characters = 0;
    return entries;
  }
}

/** Selenium also knows the finer levels of Java. */
function levelOf(preferences: unknown, type: string, usual: Level): Level {
  const given: unknown = Reflect.get(Object(preferences), type) ?? usual;
  const level = LEVELS.find((each) => each === String(given).replace(/^(FINE|FINER|FINEST)$/, 'DEBUG'));
  if (level) return level;
  throw new BidiError('invalid argument', `goog:loggingPrefs.${type} must be one of ${LEVELS.join(', ')}`);
}

export class Logs implements TabFeature {
  readonly events: string[];
  readonly #session: Session;
  readonly #startTime = Date.now();
  readonly #browser: LogQueue;
  readonly #performance: LogQueue;
  readonly #seen = new Set<string>();

  constructor(session: Session) {
    const preferences: unknown = Reflect.get(session.capabilities, 'goog:loggingPrefs');
    this.#session = session;
    this.#browser = new LogQueue(levelOf(preferences, 'browser', 'WARNING'));
    this.#performance = new LogQueue(levelOf(preferences, 'performance', 'OFF'));
    const forBrowser = this.#browser.takes('SEVERE') ? Object.keys(BROWSER_ENTRIES).map(cdpEventName) : [];
    this.events = this.#performance.takes('INFO') ? ['goog:cdp'] : forBrowser;
    session.on('event', (event) => {
      const cdp = asCdpEvent(event);
      if (cdp) this.#receive(cdp);
    });
  }

  get types(): string[] {
    return ['browser', 'driver', ...(this.#performance.takes('INFO') ? ['performance'] : [])];
  }

  start(tab: string): Promise<unknown> {
    return Promise.all([
      this.#browser.takes('SEVERE') && sendCdp(this.#session, tab, 'Log.enable'),
      this.#performance.takes('INFO') && sendCdp(this.#session, tab, 'Network.enable'),
    ]);
  }

  /** The entries since the last call. */
  drain(type: string): Entry[] {
    if (type === 'browser') return this.#browser.drain();
    if (!this.types.includes(type)) {
      const hint = 'The performance log is turned on by the capability goog:loggingPrefs.';
      throw invalidArgument(
        `There is no log ${JSON.stringify(type)}, only ${this.types.join(', ')}. ${hint}`,
      );
    }
    // The relay's own log covers every session, so it is not a client's to read.
    return type === 'performance' ? this.#performance.drain() : [];
  }

  #receive({ event: method, params, session: webview }: CdpEvent): void {
    if (/^(Network|Page)\./.test(method) && this.#performance.takes('INFO')) {
      const message = JSON.stringify({ message: { method, params }, webview });
      this.#performance.add({ level: 'INFO', message, timestamp: Date.now() });
    }
    const entry = BROWSER_ENTRIES[method]?.(params as never);
    if (!entry || !this.#browser.takes(entry.level) || entry.timestamp < this.#startTime) return;
    // Chrome's times have microseconds.
    const key = `${entry.timestamp} ${entry.message.length} ${entry.message.slice(0, 200)}`;
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    if (this.#seen.size > MAX_REPLAYED) this.#seen.delete(this.#seen.values().next().value ?? '');
    this.#browser.add({ ...entry, timestamp: Math.floor(entry.timestamp) });
  }
}
