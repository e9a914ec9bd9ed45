/** CDP's console messages, exceptions and log entries, in the words that ChromeDriver's browser log has for them. */
import type { Protocol } from 'devtools-protocol';

/** From the most talkative. */
export const LEVELS = ['ALL', 'DEBUG', 'INFO', 'WARNING', 'SEVERE', 'OFF'] as const;
export type Level = (typeof LEVELS)[number];

export interface Entry {
  level: Level;
  message: string;
  source?: string;
  timestamp: number;
}

const LEVEL_OF: Record<string, Level> = {
  verbose: 'DEBUG',
  debug: 'DEBUG',
  timeEnd: 'DEBUG',
  log: 'INFO',
  info: 'INFO',
  warning: 'WARNING',
  error: 'SEVERE',
  assert: 'SEVERE',
};

function textOf({ type, value, description }: Protocol.Runtime.RemoteObject): string {
  return type === 'undefined' ? type : (description ?? JSON.stringify(value));
}

function ofConsole({
  type,
  args,
  stackTrace,
  timestamp,
}: Protocol.Runtime.ConsoleAPICalledEvent): Entry | undefined {
  const level = LEVEL_OF[type];
  const frame = stackTrace?.callFrames[0];
  const place = frame ? `${frame.lineNumber}:${frame.columnNumber}` : '-';
  const message = `${frame?.url || 'console-api'} ${place} ${args.map(textOf).join(' ')}`;
  return level && { level, message, source: 'console-api', timestamp };
}

function ofException({ exceptionDetails, timestamp }: Protocol.Runtime.ExceptionThrownEvent): Entry {
  const { url, lineNumber, columnNumber, text, exception } = exceptionDetails;
  const description = exception && textOf(exception).replace(/(\n {4}at .*)+$/, '');
  const what = description ? `Uncaught ${description}` : text;
  const message = `${url || 'javascript'} ${lineNumber}:${columnNumber} ${what}`;
  return { level: 'SEVERE', message, source: 'javascript', timestamp };
}

function ofLog({ entry }: Protocol.Log.EntryAddedEvent): Entry {
  const { level, url, source, lineNumber = '-', text, timestamp } = entry;
  return {
    level: LEVEL_OF[level] ?? 'INFO',
    message: `${url || source} ${lineNumber} ${text}`,
    source,
    timestamp,
  };
}

/** By the name of the CDP event. */
export const BROWSER_ENTRIES: Record<string, (params: never) => Entry | undefined> = {
  'Runtime.consoleAPICalled': ofConsole,
  'Runtime.exceptionThrown': ofException,
  'Log.entryAdded': ofLog,
};
