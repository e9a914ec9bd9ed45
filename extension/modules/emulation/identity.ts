import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { UserAgentClientHints } from '../../../shared/protocol/index.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { ALL_KINDS } from '../../browser/targets/target.ts';
import type { Setting } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { overrideWorkerUserAgent } from './getters.ts';
import { Override, unlessEmpty } from './overrides.ts';

type Hints = UserAgentClientHints.ClientHintsMetadata;
type Metadata = Protocol.Emulation.UserAgentMetadata & { fullVersion?: string };

interface Identity {
  userAgent: string | undefined;
  hints: Hints | undefined;
  locale: string | undefined;
}

interface UserAgentData {
  getHighEntropyValues(names: string[]): Promise<Metadata & { uaFullVersion: string }>;
}

async function readOwnHints(): Promise<Metadata> {
  const { userAgentData } = navigator as unknown as { userAgentData: UserAgentData };
  const { uaFullVersion, ...hints } = await userAgentData.getHighEntropyValues([
    'architecture',
    'bitness',
    'formFactors',
    'fullVersionList',
    'model',
    'platformVersion',
    'uaFullVersion',
    'wow64',
  ]);
  return { ...hints, fullVersion: uaFullVersion };
}

function checkUserAgent(userAgent: string): void {
  if (userAgent === '')
    throw new BidiError('unsupported operation', 'Chrome cannot emulate an empty user agent');
  if (/[\0\r\n]/.test(userAgent))
    throw new BidiError(
      'invalid argument',
      'A user agent is a header value, so it cannot hold a line break or NUL',
    );
}

/** Hints travel as the strings of structured headers. */
function checkHints(value: unknown, path: string): void {
  if (typeof value === 'string' && /[^ -~]/.test(value))
    throw new BidiError('invalid argument', `${path} can hold only printable ASCII characters`);
  if (value && typeof value === 'object')
    for (const [key, part] of Object.entries(value)) checkHints(part, `${path}.${key}`);
}

/** What the browser says of itself. One CDP command sets the user agent, its client hints and the languages. */
export function identityHandlers(
  context: ModuleContext,
  locales: Setting<string>,
): Handlers<'emulation.setUserAgentOverride' | 'userAgentClientHints.setClientHintsOverride'> {
  const userAgents = new Override<string>(context);
  const clientHints = new Override<Hints>(context);
  let ownHints: Metadata | undefined;

  const facet: Facet<Identity> = {
    kinds: ALL_KINDS,
    precedesDocument: true,
    want: (tab) =>
      unlessEmpty({ userAgent: userAgents.get(tab), hints: clientHints.get(tab), locale: locales.get(tab) }),
    apply({ cdp, kind }, next) {
      // A worker falls back to what it started with, which may be an override.
      const explicit = (next?.userAgent ?? next?.hints) !== undefined || kind.endsWith('worker');
      // CDP blanks the hints when it is given only a user agent, and refuses hints without one.
      // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "client hints are merged with the real ones".
      return cdp.send('Emulation.setUserAgentOverride', {
        userAgent: explicit ? (next?.userAgent ?? navigator.userAgent) : '',
        userAgentMetadata: explicit && ownHints ? { ...ownHints, ...next?.hints } : undefined,
        acceptLanguage: next?.locale,
        // As in ChromeDriver. Puppeteer has no other way to set `navigator.platform`.
        platform: next?.hints?.platform,
      });
    },
  };
  context.browser.facets.push(facet);
  overrideWorkerUserAgent(context, (tab) => userAgents.get(tab));
  const ready = readOwnHints().then((hints) => {
    ownHints = hints;
  });

  return {
    async 'emulation.setUserAgentOverride'(params, { session }) {
      if (params.userAgent !== null) checkUserAgent(params.userAgent);
      await ready;
      await userAgents.store(session, params, params.userAgent);
    },

    async 'userAgentClientHints.setClientHintsOverride'(params, { session }) {
      checkHints(params.clientHints, 'clientHints');
      await ready;
      await clientHints.store(session, params, params.clientHints);
    },
  };
}
