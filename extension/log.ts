/** The extension's log. It may end up in a bug report, so it keeps nothing of pages, clients or the user. */
import { Emitter } from '../shared/emitter.ts';
import { BidiError } from '../shared/errors.ts';
import { type LogEntry, type LogLevel, redact } from '../shared/wire/log.ts';

/** Each level has its own room, so that chatter cannot push an error out. */
const KEPT_PER_LEVEL = 100;
const STACK_DEPTH = 4;

function describe(cause: unknown): string {
  if (!(cause instanceof Error)) return `a thrown ${typeof cause}`;
  // A plain BidiError is worded for a client, and may quote a page. Its subclasses hold Chrome's words or ours.
  const what = cause.constructor === BidiError ? (cause as BidiError).code : redact(String(cause));
  const frames = [
    ...(cause.stack ?? '').matchAll(
      /^ +at (?:async )?([\w$.#<> ]*?) ?\(?chrome-extension:.*?:(\d+):\d+\)?$/gm,
    ),
  ];
  const places = frames.slice(0, STACK_DEPTH).map(([, name, line]) => `${name}:${line}`);
  return places.length ? `${what} (at ${places.join(' < ')})` : what;
}

class Log extends Emitter<{ entry: LogEntry }> {
  #entries: LogEntry[] = [];
  readonly #counts: Record<LogLevel, number> = { debug: 0, info: 0, warn: 0, error: 0 };

  /** Oldest first. */
  get entries(): LogEntry[] {
    return [...this.#entries];
  }

  /** A failure that does no harm. */
  debug(message: string, cause?: unknown): undefined {
    this.#add('debug', message, cause);
  }

  /** What Tabwire did. Put a URL last, as the rest of the message goes with its path. */
  info(message: string, cause?: unknown): undefined {
    this.#add('info', message, cause);
  }

  /** A refusal, or a fault of the surroundings. */
  warn(message: string, cause?: unknown): undefined {
    this.#add('warn', message, cause);
  }

  /** What should never happen. It fails the e2e test during which it does. */
  error(message: string, cause?: unknown): undefined {
    this.#add('error', message, cause);
  }

  #add(level: LogLevel, message: string, cause: unknown): void {
    const text = cause === undefined ? redact(message) : `${redact(message)}: ${describe(cause)}`;
    const entry = { time: Date.now(), level, message: text };
    if (this.#counts[level] < KEPT_PER_LEVEL) this.#counts[level]++;
    else
      this.#entries.splice(
        this.#entries.findIndex((old) => old.level === level),
        1,
      );
    this.#entries.push(entry);
    this.emit('entry', entry);
  }
}

export const log = new Log();

/** For `catch`, where every failure is harmless. `why` says why it is. */
export function harmless(why: string): (error: unknown) => undefined {
  return (error) => log.debug(why, error);
}

/** For `catch`, where no failure is expected and nobody is there to be told. */
export function logUnexpected(error: unknown): undefined {
  log.error('Unexpected', error);
}
