/** Everything here goes to standard error: standard output has the address alone. */

const TRACE_LENGTH = 2000;
const hidden: string[] = [];

export let verbose = /^(1|true|\*)$|tabwire|bidi/i.test(process.env.DEBUG ?? '');

export function beVerbose(): void {
  verbose = true;
}

export function hideInLogs(secret: string): void {
  hidden.push(secret);
}

function clean(text: string): string {
  const redacted = hidden.reduce((rest, secret) => rest.replaceAll(secret, 'TOKEN'), text);
  // Text from clients and pages must not drive the terminal.
  return redacted.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

export function say(text: string): void {
  process.stderr.write(`${clean(text)}\n`);
}

export function trace(label: string, text: string): void {
  if (!verbose) return;
  const shown = clean(text.slice(0, 2 * TRACE_LENGTH)).slice(0, TRACE_LENGTH);
  const rest = text.length > TRACE_LENGTH ? `… (${text.length} characters)` : '';
  say(`${new Date().toISOString().slice(11, 23)} ${label} ${shown.replaceAll('\n', ' ')}${rest}`);
}
