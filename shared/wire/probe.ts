import { DEADLINES } from '../deadlines.ts';
import { EXTENSION_PATH, RELAY_HEADER } from './pairing.ts';

/** What listens on a port of this computer. It sends no secret. */
export async function probe(port: number): Promise<'relay' | 'other' | 'nothing'> {
  try {
    const { headers } = await fetch(`http://127.0.0.1:${port}${EXTENSION_PATH}`, {
      method: 'HEAD',
      cache: 'no-store',
      credentials: 'omit',
      redirect: 'manual',
      signal: AbortSignal.timeout(DEADLINES.pairing),
    });
    return headers.has(RELAY_HEADER) ? 'relay' : 'other';
  } catch (error) {
    // A network error is a TypeError. Anything else is the timeout: something took the connection.
    return error instanceof TypeError ? 'nothing' : 'other';
  }
}
