import { afterAll } from 'vitest';
import { useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';

/** `useBrowser`, with a relay whose link is the test browser's debugging port. */
export function useLinkedBrowser() {
  const profile = temporaryFolder('profile');
  afterAll(() => removeFolder(profile));
  return useBrowser({ relayArgs: ['--link', '--user-data-dir', profile], chrome: { profile } });
}

/** A function that sends raw CDP to a context, or to another `session`, and resolves with CDP's result. */
export async function rawCdp(driver, context = driver.context) {
  const { session: own } = await driver.send('goog:cdp.getSession', { context });
  const send = async (method, params = {}, session = own) =>
    (await driver.send('goog:cdp.sendCommand', { method, params, session })).result;
  return Object.assign(send, { session: own });
}
