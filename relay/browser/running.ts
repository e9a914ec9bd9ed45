import { deferred, ignore, sleep, unlessAborted, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { Emitter } from '../../shared/emitter.ts';
import { messageOf } from '../../shared/errors.ts';
import { INSTALLED_PAIRING } from '../../shared/wire/pairing.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';
import type { Requested } from '../capabilities/capabilities.ts';
import { isProfile, labelOf, mismatch, noMatch } from '../capabilities/matching.ts';
import { loadingSteps } from '../home/guide.ts';
import type { CdpConnection } from '../link/cdp.ts';
import { HOW_TO_LINK } from '../link/link.ts';
import { say } from '../system/log.ts';
import { Browser } from './browser.ts';
import type { Expected, ExtensionPeer } from './pairing.ts';
import type { BrowserSource, Lease } from './source.ts';

/** Time for an extension that has found the relay to pair and describe itself. */
const ARRIVAL_MS = 300;

interface RunningOptions {
  link?: (browser: BrowserDescription) => Promise<CdpConnection>;
  /** How often extensions look for a relay. Until all have had their turn, the first is not known to be the only one. */
  lookMs: number;
}

const nameOf = ({ description }: Browser): string =>
  `${labelOf(description)} (${description.brand} ${description.browserVersion})`;

function whyNot(requested: Requested, browser: Browser): string | undefined {
  const reason = mismatch(requested, browser.description);
  if (reason) return reason;
  if (requested.proxy) {
    return 'a running browser keeps its own proxy settings. Give the proxy to browser.createUserContext, or use "tabwire serve --launch"';
  }
  if (requested.acceptInsecureCerts && !browser.link.available) {
    return `acceptInsecureCerts needs the browser link. ${HOW_TO_LINK}`;
  }
}

/** The browsers that the user runs: one for each profile that has the extension. */
export class RunningBrowsers extends Emitter<{ changed: undefined }> implements BrowserSource {
  readonly #secret: string;
  readonly #link: RunningOptions['link'];
  readonly #browsers = new Set<Browser>();
  /** Every profile that has connected. One that is away may only be waiting for its worker to restart. */
  readonly #known = new Map<string, BrowserDescription>();
  readonly #rollCall: Promise<void>;
  #arrival = deferred();
  #otherBuild: string | undefined;

  constructor(secret: string, { link, lookMs }: RunningOptions) {
    super();
    this.#rollCall = sleep(lookMs && lookMs + ARRIVAL_MS);
    this.#secret = secret;
    this.#link = link;
  }

  get browsers(): Browser[] {
    return [...this.#browsers];
  }

  obstacle(): string | undefined {
    if (this.#browsers.size) return undefined;
    return this.#otherBuild
      ? `The extension is another version (${this.#otherBuild}) than the relay. Restart "tabwire serve", then reload Tabwire at chrome://extensions.`
      : 'No Chrome with the Tabwire extension is connected. Start Chrome, or run "tabwire doctor".';
  }

  expected(pairing: string): Expected | undefined {
    if (pairing !== INSTALLED_PAIRING) return undefined;
    return {
      secret: this.#secret,
      arrive: (peer) =>
        this.#register(peer).catch((error) => say(`An extension failed to start: ${messageOf(error)}`)),
      outOfStep: (build) => {
        if (build !== this.#otherBuild)
          say(`The extension is another version (${build}); it is asked to reload.`);
        this.#otherBuild = build;
      },
    };
  }

  async acquire(choices: Requested[], signal: AbortSignal): Promise<Lease> {
    const deadline = Date.now() + DEADLINES.extensionArrival;
    await this.#rollCall;
    while (this.#shouldWait(choices) && Date.now() < deadline) {
      await within(deadline - Date.now(), unlessAborted(signal, this.#arrival.promise), ignore);
    }
    if (!this.#browsers.size) throw new Error(`${this.obstacle()}\n${loadingSteps()}`);
    const reasons: string[] = [];
    for (const requested of choices) {
      const fitting = this.browsers.filter((browser) => {
        const reason = whyNot(requested, browser);
        if (reason) reasons.push(reason);
        return !reason;
      });
      // An id comes before another profile's name that happens to be the same.
      const byId = fitting.filter(
        ({ description }) => description.profile === requested['tabwire:options']?.profile,
      );
      const [browser, another] = byId.length ? byId : fitting;
      if (another) {
        throw new Error(
          `Several profiles have the extension: ${fitting.map(nameOf).join(', ')}. Choose one with the capability "tabwire:options": {"profile": …}. Tabwire's popup gives a profile its name.`,
        );
      }
      if (browser) return { browser, requested, release: async () => {} };
    }
    throw noMatch(reasons);
  }

  #shouldWait(choices: Requested[]): boolean {
    const isAway = (wanted = ''): boolean =>
      [...this.#known.values()].some((known) => isProfile(wanted, known)) &&
      !this.browsers.some(({ description }) => isProfile(wanted, description));
    return (
      !this.#browsers.size || choices.every((requested) => isAway(requested['tabwire:options']?.profile))
    );
  }

  async #register(peer: ExtensionPeer): Promise<void> {
    const browser = await Browser.connect(peer, { launched: false, link: this.#link });
    this.#browsers.add(browser);
    this.#known.set(browser.description.profile, browser.description);
    this.#otherBuild = undefined;
    say(`Connected to profile ${nameOf(browser)}. Clients can use it now.`);
    this.emit('changed', undefined);
    this.#arrival.resolve();
    this.#arrival = deferred();
    await browser.gone;
    this.#browsers.delete(browser);
    say(`Profile ${nameOf(browser)} disconnected.`);
    this.emit('changed', undefined);
  }
}
