/** What one run of `tabwire` asks of a relay that is another process. */
import { sleep } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { type HomeFiles, readHomeFile, runningRelay } from '../../shared/wire/home.ts';
import type { RelayStatus } from '../server/relay.ts';
import { codeOf, harmless } from '../system/errors.ts';

const POLL_MS = 25;

export type LiveRelay = HomeFiles['relay.json'] & { status: RelayStatus };

/** The value of one of the relay's documents, or undefined if no relay with this token answers. */
export async function askRelay<T>(port: number, token: string, path: string): Promise<T | undefined> {
  const ask = async (): Promise<T | undefined> => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      headers: { authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(DEADLINES.pairing),
    });
    return response.ok ? (await response.json()).value : undefined;
  };
  return ask().catch(harmless('No relay answers'));
}

export async function askStatus(port: number, token: string): Promise<RelayStatus | undefined> {
  const status = await askRelay<RelayStatus>(port, token, '/status');
  return status?.['tabwire:relay'] && status;
}

/** The relay of `relay.json`, if it answers. After a crash, its process id may be another program's. */
export async function liveRelay(): Promise<LiveRelay | undefined> {
  const relay = await runningRelay();
  // The token goes only to a port that our own relay has claimed.
  const token = relay && (await readHomeFile('secrets.json'))?.token;
  const status = relay && token && (await askStatus(relay.port, token));
  return relay && status ? { ...relay, status } : undefined;
}

export async function stopRelay({ pid }: LiveRelay): Promise<void> {
  try {
    process.kill(pid, 'SIGTERM');
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') throw error;
  }
  // Only its parent gets an event for a process's end. A relay gives up its record last.
  for (
    const deadline = Date.now() + 2 * DEADLINES.sessionClose;
    Date.now() < deadline;
    await sleep(POLL_MS)
  ) {
    if ((await runningRelay())?.pid !== pid) return;
  }
  throw new Error(`The relay that Chrome started (process ${pid}) does not stop. End it, and try again.`);
}
