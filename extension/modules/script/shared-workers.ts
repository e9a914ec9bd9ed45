import { ignore, within } from '../../../shared/async.ts';
import type { Browser } from '../../browser/browser.ts';
import { MAIN_WORLD } from '../../browser/realm.ts';
import type { Tab } from '../../browser/tab.ts';
import { adoptWorker, findTarget } from '../../browser/workers.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { ModuleContext } from '../module.ts';
import { RUNTIME_EVENTS } from './runtime-facet.ts';

const SCAN_INTERVAL_MS = 1000;
/** How long a scan waits for a worker to report its realm. */
const PATIENCE_MS = 700;

/**
 * Chrome tells an extension nothing when a shared worker starts, nor whose it is. So the list of targets is read now and
 * then, and a worker counts as that of a tab with a document of its origin. When the user has limited Tabwire to
 * some tabs, that guess could expose the others, and shared workers are left alone.
 */
export class SharedWorkers {
  readonly #browser: Browser;
  readonly #attached = new Set<CdpSession>();
  /** Targets that are listed like shared workers, but are not ours to show. */
  #passed = new Set<string>();
  #scanning: Promise<void> | undefined;

  constructor({ browser, sessions, lifetime }: ModuleContext) {
    this.#browser = browser;
    let timer: ReturnType<typeof setInterval> | undefined;
    const poll = (): void => {
      if (!this.#scanning && browser.tabs.some((tab) => sessions.subscribed(RUNTIME_EVENTS, tab)))
        void this.scan();
    };
    const restart = (): void => {
      if (sessions.all.length) timer ??= setInterval(poll, SCAN_INTERVAL_MS);
      else timer = void clearInterval(timer);
    };
    lifetime.defer(sessions.events.on('changed', restart));
    lifetime.defer(() => clearInterval(timer));
    lifetime.defer(
      browser.scope.on('changed', () => {
        if (browser.scope.restricted) for (const cdp of this.#attached) cdp.detach().catch(ignore);
      }),
    );
  }

  /** Resolves when the shared workers that run now are in the model. */
  scan(): Promise<void> {
    const scanning: Promise<void> = Promise.resolve(this.#scanning)
      .then(() => this.#scan())
      .catch(ignore)
      .finally(() => {
        if (this.#scanning === scanning) this.#scanning = undefined;
      });
    this.#scanning = scanning;
    return scanning;
  }

  async #scan(): Promise<void> {
    if (this.#browser.scope.restricted) return;
    // Dedicated and service workers look the same here, but they have attached by themselves.
    const listed = (await chrome.debugger.getTargets()).filter(
      ({ type, tabId, extensionId }) => (type === 'worker' || type === 'other') && !tabId && !extensionId,
    );
    this.#passed = new Set(listed.map(({ id }) => id).filter((id) => this.#passed.has(id)));
    const fresh = listed.filter(
      ({ id, url }) => !this.#passed.has(id) && !findTarget(this.#browser, id) && this.#tabsWith(url).length,
    );
    await Promise.all(fresh.map(({ id }) => within(PATIENCE_MS, this.#attach(id), ignore).catch(ignore)));
  }

  #tabsWith(url: string): Tab[] {
    const origin = URL.parse(url)?.origin;
    return this.#browser.tabs.filter((tab) =>
      [...tab.top.subtree()].some((frame) => origin && frame.realms.get(MAIN_WORLD)?.origin === origin),
    );
  }

  async #attach(targetId: string): Promise<void> {
    const browser = this.#browser;
    this.#passed.add(targetId);
    const cdp = await browser.debugger.attach({ targetId });
    const info = (await cdp.send('Target.getTargetInfo', {}).catch(ignore))?.targetInfo;
    const page = this.#tabsWith(info?.url ?? '')
      .map((tab) => tab.attachment.target)
      .find((target) => target && target.info.browserContextId === info?.browserContextId);
    if (info?.type !== 'shared_worker' || !page || browser.scope.restricted) return cdp.detach();
    const release = (): void => void cdp.detach().catch(ignore);
    this.#attached.add(cdp);
    // The next scan finds it again if another tab keeps it running.
    const stop = page.cdp.on('closed', release);
    cdp.on('Inspector.targetCrashed', release);
    cdp.on('closed', () => {
      stop();
      this.#attached.delete(cdp);
      this.#passed.delete(targetId);
    });
    adoptWorker({ tab: page.tab, cdp, kind: 'shared_worker', info, held: false });
    await findTarget(browser, targetId)?.reconcile();
  }
}
