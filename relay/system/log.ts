/** Everything here goes to standard error: standard output has the address alone. */
import { appendFileSync, renameSync, statSync } from 'node:fs';
import { type LogEntry, redact } from '../../shared/wire/log.ts';

const TRACE_LENGTH = 2000;
const ENTRIES_KEPT = 100;
/** Past this, the log file becomes the old one, and a new one starts. */
const FILE_BYTES = 512 * 1024;

const hidden: string[] = [];
const entries: LogEntry[] = [];
let file: string | undefined;
let quiet = false;

export let verbose = /^(1|true|\*)$|tabwire|bidi/i.test(process.env.DEBUG ?? '');

export function beVerbose(): void {
  verbose = true;
}

export function beQuiet(): void {
  quiet = true;
}

export function hideInLogs(secret: string): void {
  hidden.push(secret);
}

/** For a relay with no terminal. Traces stay out of the file, as they hold cookies and typed text. */
export function alsoLogTo(path: string): void {
  file = path;
}

/** The last things that were said, fit for a bug report. */
export const recentEntries = (): LogEntry[] => [...entries];

function clean(text: string): string {
  const redacted = hidden.reduce((rest, secret) => rest.replaceAll(secret, 'TOKEN'), text);
  // Text from clients and pages must not drive the terminal.
  return redacted.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

function append(path: string, text: string): void {
  try {
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > FILE_BYTES) renameSync(path, `${path}.old`);
    appendFileSync(path, `${new Date().toISOString()} ${text.replaceAll('\n', '\n  ')}\n`, { mode: 0o600 });
  } catch (error) {
    // A full disk must not stop the relay.
    process.stderr.write(`Could not write the log: ${error}\n`);
  }
}

export function say(text: string): void {
  const line = clean(text);
  if (!quiet) process.stderr.write(`${line}\n`);
  if (file) append(file, line);
  // The extension keeps its own.
  if (/^\S+ extension \w+: /.test(line)) return;
  if (entries.push({ time: Date.now(), level: 'info', message: redact(line) }) > ENTRIES_KEPT)
    entries.shift();
}

export function trace(label: string, text: string): void {
  if (!verbose || quiet) return;
  const shown = clean(text.slice(0, 2 * TRACE_LENGTH)).slice(0, TRACE_LENGTH);
  const rest = text.length > TRACE_LENGTH ? `… (${text.length} characters)` : '';
  const time = new Date().toISOString().slice(11, 23);
  process.stderr.write(`${time} ${clean(label)} ${shown.replaceAll('\n', ' ')}${rest}\n`);
}
