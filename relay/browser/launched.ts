import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { deferred, unlessAborted, within } from '../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../shared/deadlines.ts';
import { messageOf } from '../../shared/errors.ts';
import { randomHex } from '../../shared/wire/pairing.ts';
import type { ChromeOptions, Requested } from '../capabilities/capabilities.ts';
import { canonicalName, hostPlatform, mismatch, noMatch } from '../capabilities/matching.ts';
import { proxySwitches } from '../capabilities/proxy.ts';
import { type BrowserName, type Channel, findChrome, findEdge, snapFolder } from '../chrome/find.ts';
import { ChromeProcess } from '../chrome/process.ts';
import { chromeSwitches, mergePreferences, switchValues } from '../chrome/switches.ts';
import { type ExtensionFiles, writeExtension } from '../home/setup.ts';
import { unlessMissing } from '../system/errors.ts';
import { makeScratch, removeScratch } from '../system/scratch.ts';
import { Browser } from './browser.ts';
import type { Expected, ExtensionPeer } from './pairing.ts';
import type { BrowserSource, Lease } from './source.ts';

export interface LaunchOptions {
  port: number;
  extension: ExtensionFiles;
  headless?: boolean;
  channel?: Channel;
  userDataDir?: string;
  link: boolean;
}

const NO_CHROME = 'No Chrome or Chromium was found. Install one, or set BROWSER_BIN to its program.';

const hasDisplay = (): boolean =>
  ['mac', 'windows'].includes(hostPlatform) || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

const NO_EDGE =
  'No Microsoft Edge was found. Install it, or name its program as "binary" in "ms:edgeOptions".';

function browserFor(requested: Requested): BrowserName {
  const name = canonicalName(requested.browserName ?? '');
  const onlyEdgeOptions = requested['ms:edgeOptions'] && !requested['goog:chromeOptions'];
  return name === 'msedge' || (!name && onlyEdgeOptions) ? 'msedge' : 'chrome';
}

/** With the options of its own browser as `goog:chromeOptions`, which is where a session looks. */
function withOwnOptions(requested: Requested): Requested {
  const options = browserFor(requested) === 'msedge' && requested['ms:edgeOptions'];
  return options ? { ...requested, 'goog:chromeOptions': options } : requested;
}

async function writePreferences(
  userDataDir: string,
  { args = [], prefs = {} }: ChromeOptions,
): Promise<void> {
  const path = join(
    userDataDir,
    switchValues(args, '--profile-directory').at(-1) ?? 'Default',
    'Preferences',
  );
  const existing = JSON.parse((await readFile(path, 'utf8').catch(unlessMissing)) ?? '{}');
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, JSON.stringify(mergePreferences(existing, prefs)));
}

/** Starts a Chrome for each session, with a copy of the extension that is paired for that launch alone. */
export class LaunchedBrowsers implements BrowserSource {
  readonly #options: LaunchOptions;
  readonly #expected = new Map<string, Expected>();
  readonly #browsers = new Set<Browser>();
  readonly #foldersInUse = new Set<string>();

  constructor(options: LaunchOptions) {
    this.#options = options;
  }

  get browsers(): Browser[] {
    return [...this.#browsers];
  }

  obstacle(): string | undefined {
    const { channel } = this.#options;
    if (findChrome(channel)) return undefined;
    return channel
      ? `Chrome's ${channel} channel is not installed. Install it, or set BROWSER_BIN.`
      : NO_CHROME;
  }

  expected(pairing: string): Expected | undefined {
    return this.#expected.get(pairing);
  }

  async acquire(choices: Requested[], signal: AbortSignal): Promise<Lease> {
    const reasons: string[] = [];
    for (const requested of choices.map(withOwnOptions)) {
      // Some choices are ruled out before any browser is started for them.
      let reason = mismatch(requested, { platformName: hostPlatform, browserName: browserFor(requested) });
      const binary = this.#programFor(requested);
      if (!binary) reason ??= browserFor(requested) === 'msedge' ? NO_EDGE : this.obstacle();
      if (binary && !reason) {
        const lease = await this.#launch(binary, requested, signal);
        reason = mismatch(requested, lease.browser.description);
        if (!reason) return lease;
        await lease.release();
      }
      reasons.push(reason ?? NO_CHROME);
    }
    throw noMatch(reasons);
  }

  #programFor(requested: Requested): string | undefined {
    const find = browserFor(requested) === 'msedge' ? findEdge : findChrome;
    return requested['goog:chromeOptions']?.binary || find(this.#options.channel);
  }

  async #launch(binary: string, requested: Requested, signal: AbortSignal): Promise<Lease> {
    const options = requested['goog:chromeOptions'] ?? {};
    const named = switchValues(options.args ?? [], '--user-data-dir').at(-1) || this.#options.userDataDir;
    const lasting = named && resolve(named);
    if (lasting && this.#foldersInUse.has(lasting)) {
      throw new Error(`Another session is using ${lasting}, and a profile takes one Chrome at a time.`);
    }

    const undo: (() => unknown)[] = [];
    const release = async (): Promise<void> => {
      for (const step of undo.splice(0).reverse()) await step();
    };
    try {
      if (lasting) {
        this.#foldersInUse.add(lasting);
        undo.push(() => this.#foldersInUse.delete(lasting));
      }
      const scratch = await makeScratch(snapFolder(binary));
      undo.push(() => removeScratch(scratch));
      const pairing = { id: randomHex(8), port: this.#options.port, secret: randomHex(32) };
      const folder = join(scratch, 'extension');
      const userDataDir = lasting || join(scratch, 'profile');
      await writeExtension(folder, this.#options.extension, pairing);
      // A lasting profile may be the user's own, so it is changed only at a client's request.
      if (options.prefs || !lasting) await writePreferences(userDataDir, options);

      const arrival = deferred<ExtensionPeer>();
      this.#expected.set(pairing.id, {
        secret: pairing.secret,
        arrive: (peer) => {
          this.#expected.delete(pairing.id);
          arrival.resolve(peer);
        },
      });
      undo.push(() => this.#expected.delete(pairing.id));
      // A killed Chrome leaves files in its temporary folder, so that is ours too. A socket's path must be short.
      const env = scratch.length < 60 ? { ...process.env, TMPDIR: scratch } : process.env;
      const args = chromeSwitches(this.#switches(requested), options, userDataDir, this.#options.port);
      const chrome = new ChromeProcess(binary, args, env, userDataDir);
      undo.push(() => chrome.quit(Boolean(lasting) || env === process.env));

      const browser = await unlessAborted(signal, this.#started(binary, chrome, folder, arrival.promise));
      this.#browsers.add(browser);
      undo.push(() => this.#browsers.delete(browser));
      return { browser, requested, release };
    } catch (error) {
      await release();
      throw error;
    }
  }

  #switches(requested: Requested): string[] {
    const { headless, link } = this.#options;
    return [
      ...(headless || !hasDisplay() ? ['--headless=new'] : []),
      // Chrome refuses to run as root with its sandbox.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ...(requested.acceptInsecureCerts && !link ? ['--ignore-certificate-errors'] : []),
      ...proxySwitches(requested.proxy),
    ];
  }

  #started(
    binary: string,
    chrome: ChromeProcess,
    folder: string,
    arrival: Promise<ExtensionPeer>,
  ): Promise<Browser> {
    const connect = async (): Promise<Browser> => {
      try {
        await chrome.cdp.send('Extensions.loadUnpacked', { path: folder, enableInIncognito: true });
      } catch (error) {
        // When Chrome is on its way out, how it ended says more.
        const how = await within(
          1000,
          chrome.exited,
          () => `did not load the extension: ${messageOf(error)}`,
        );
        throw new Error(`${binary} ${how}`);
      }
      const link = this.#options.link ? async () => chrome.cdp : undefined;
      return Browser.connect(await arrival, { launched: true, link });
    };
    const exit = chrome.exited.then((how) => Promise.reject(new Error(`${binary} ${how}`)));
    const refusal = chrome.refused.then((advice) =>
      Promise.reject(new Error(`${binary} did not start. ${advice}`)),
    );
    return within(DEADLINES.chromeStart, Promise.race([refusal, exit, connect()]), () => {
      throw new Error(
        `${binary} was not ready after ${inSeconds(DEADLINES.chromeStart)}. "--verbose" shows its output.`,
      );
    });
  }
}
