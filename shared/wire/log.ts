/** The extension's log, as it goes to the relay and into bug reports. */

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogEntry {
  /** Milliseconds since the epoch. */
  time: number;
  /** `warn` is a refusal or a fault of the surroundings. `error` is a bug of ours. */
  level: LogLevel;
  /** It has been through `redact`. */
  message: string;
}

const MESSAGE_LENGTH = 1000;
const URL_START =
  /\b(?:[a-z][a-z\d+.-]*:\/\/|(?:about|blob|data|file|filesystem|javascript|mailto|tel|view-source):)/i;

/** All that a log may say of a URL: its origin, or its scheme if it has none. */
export function originOnly(url: string): string {
  if (!URL.canParse(url)) return /^[a-z][a-z\d+.-]*:/i.exec(url)?.[0] ?? '(not a URL)';
  const { protocol, host } = new URL(url);
  return host && protocol !== 'file:' ? `${protocol}//${host}` : protocol;
}

function redactLine(line: string): string {
  const start = line.search(URL_START);
  // Some URLs hold spaces and quotes, so nothing after the first one is known to be safe.
  const cut = start < 0 ? line : line.slice(0, start) + originOnly(line.slice(start).replace(/[\s"].*/, ''));
  return cut.replace(/".*"|".*/, '"…"').replace(/(?<=^|[\s'(=])(?:\/|~\/|[A-Za-z]:\\|\\\\)\S.*/, '(path)');
}

/** Takes out of a message what may be a user's or a page's: quoted text, paths, and a URL beyond its origin. */
export function redact(text: string): string {
  return redactLine(text.slice(0, MESSAGE_LENGTH).replace(/[\r\n\u2028\u2029].*/s, ''));
}

export function formatLogEntry({ time, level, message }: LogEntry): string {
  return `${new Date(time).toISOString().slice(11, 23)} extension ${level}: ${message}`;
}
