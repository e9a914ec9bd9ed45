import { sleep } from '../async.ts';
import { DEADLINES } from '../deadlines.ts';
import { BidiError } from '../errors.ts';
import { type Addresses, localAddresses, readHomeFile, unlessUnusable } from '../wire/home.ts';
import { probe } from '../wire/probe.ts';

const POLL_MS = 100;

async function ifRunning(): Promise<Addresses | undefined> {
  if (!(await readHomeFile('secrets.json'))) return undefined;
  const found = await localAddresses();
  return (await probe(Number(new URL(found.http).port || 80))) === 'relay' ? found : undefined;
}

/** Those of the relay that this user is running. Rejects with a message of one line if there is none. */
export async function runningAddresses(): Promise<Addresses> {
  const autostart = await readHomeFile('autostart.json').catch(unlessUnusable);
  // Nothing tells one process that another has begun to listen.
  for (const deadline = Date.now() + (autostart ? DEADLINES.autostartWait : 0); ; await sleep(POLL_MS)) {
    const found = await ifRunning();
    if (found) return found;
    if (Date.now() >= deadline) break;
  }
  const mend = autostart
    ? 'Start Chrome, which starts it, or run "tabwire doctor"'
    : 'Start one with "tabwire serve", or with "npm start" in a clone';
  throw new BidiError('session not created', `No Tabwire relay is running. ${mend}.`);
}

/** Any one of a relay's addresses gives the others. */
export function addressesLike(text: string): Addresses {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const [matched, secure] = /^(?:ws|http)(s?):$/.exec(url?.protocol ?? '') ?? [];
  // The text is not quoted, as it may hold the token.
  if (!url || !matched) throw new TypeError('TABWIRE_URL must be an address as "tabwire url" prints it.');
  const base = `${secure}://${url.host}${url.pathname.replace(/(\/session|\/cdp(\/all)?)?\/?$/, '')}`;
  return { bidi: `ws${base}/session`, http: `http${base}`, cdp: `ws${base}/cdp` };
}

/**
 * The addresses of the relay that `TABWIRE_URL` names, or else of the one that this user is running. Rejects with a
 * message of one line if there is none.
 */
export async function addresses(): Promise<Addresses> {
  return process.env.TABWIRE_URL ? addressesLike(process.env.TABWIRE_URL) : runningAddresses();
}
