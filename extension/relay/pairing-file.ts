import { PAIRING_FILE, type Pairing } from '../../shared/wire/pairing.ts';

/** Undefined if the folder has none, or a damaged one. It is read anew each time, as `tabwire` rewrites it. */
export async function readPairing(): Promise<Pairing | undefined> {
  try {
    return await (await fetch(chrome.runtime.getURL(PAIRING_FILE), { cache: 'no-store' })).json();
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof SyntaxError)) throw error;
  }
}
