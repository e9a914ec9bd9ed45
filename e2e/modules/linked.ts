import { afterAll } from 'vitest';
import { useBrowser } from '../harness/index.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';

/** The user's own Chrome, with a link that connects on first need. */
export function useLinkedBrowser(args = []) {
  const profile = temporaryFolder('linked');
  afterAll(() => removeFolder(profile));
  return useBrowser({ chrome: { profile, args }, relayArgs: ['--link', '--user-data-dir', profile] });
}

/** Runs an expression as if the user had clicked, and gives its value or the name of its error. */
export async function asUser(session, expression, context = session.context) {
  const outcome = `(async () => ${expression})().catch((error) => error.name)`;
  return session.evaluate(outcome, context, { userActivation: true });
}
