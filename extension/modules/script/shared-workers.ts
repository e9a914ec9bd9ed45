import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import type { Browser } from '../../browser/browser.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { MAIN_WORLD } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { adoptWorker, findWorker } from '../../browser/targets/workers.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { log } from '../../log.ts';
import type { Sessions } from '../../session/sessions.ts';
import type { ModuleContext } from '../module.ts';
import { RUNTIME_EVENTS } from './runtime-facet.ts';

const SCAN_INTERVAL_MS = 1000;

/**
 * Chrome tells an extension nothing when a shared worker starts, nor whose it is. So the list of targets is read now and
 * then, and a worker counts as that of a tab with a document of its origin. When the user has limited Tabwire to
 * some tabs, that guess could expose the others, and shared workers are left alone.
 * Seen in Chrome 156; test: e2e/script/realms.test.ts, "a shared worker is found".
 */
export class SharedWorkers {
  readonly #browser: Browser;
  readonly #sessions: Sessions;
  /** With each worker's URL. */
  readonly #attached = new Map<CdpSession, string>();
  /** Targets that are being attached, or that are listed like shared workers but are not ours to show. */
  #passed = new Set<string>();
  #scanning: Promise<void> | undefined;

  constructor({ browser, sessions, lifetime }: ModuleContext) {
    this.#browser = browser;
    this.#sessions = sessions;
    let timer: ReturnType<typeof setInterval> | undefined;
    const poll = (): void => {
      if (!this.#scanning && browser.tabs.some((tab) => this.#wanted(tab))) void this.scan();
    };
    const restart = (): void => {
      if (sessions.all.length) timer ??= setInterval(poll, SCAN_INTERVAL_MS);
      else timer = void clearInterval(timer);
    };
    lifetime.defer(sessions.events.on('changed', restart));
    lifetime.defer(() => clearInterval(timer));
    browser.on('navigation', ({ stage, frame }) => {
      if (stage === 'started') this.#leave(frame);
      else if (stage === 'load' && !this.#scanning && this.#wanted(frame.tab)) void this.scan();
    });
  }

  /** Resolves when the shared workers that run now are in the model. */
  scan(): Promise<void> {
    const scanning: Promise<void> = Promise.resolve(this.#scanning)
      .then(() => this.#scan())
      .catch(ignoreGone)
      .finally(() => {
        if (this.#scanning === scanning) this.#scanning = undefined;
      });
    this.#scanning = scanning;
    return scanning;
  }

  /** Whether a tab's workers are wanted for their events, or for a setting that must reach them. */
  #wanted(tab: Tab): boolean {
    return (
      this.#sessions.subscribed(RUNTIME_EVENTS, tab) ||
      this.#browser.facets.some(
        (facet) =>
          facet.precedesDocument && facet.kinds.includes('shared_worker') && facet.want(tab) !== undefined,
      )
    );
  }

  /** Detaches, while that is still possible, from the workers that may stop when `frame` has gone elsewhere. */
  #leave(frame: Frame): void {
    if (!this.#attached.size) return;
    const leaving = new Set(frame.subtree());
    for (const [cdp, url] of this.#attached) {
      if (cdp.carrier.kind === 'link') continue;
      if (this.#framesOf(url).every((other) => leaving.has(other))) cdp.detach().catch(ignoreGone);
    }
  }

  /**
   * The frames that may own a worker. `chrome.debugger` cannot detach from a shared worker that has stopped, so the
   * user's other tabs count only with the link.
   */
  #framesOf(url: string): Frame[] {
    const origin = URL.parse(url)?.origin;
    return this.#browser.tabs
      .filter((tab) => this.#browser.link.root || (this.#sessions.uses(tab) && !tab.top.navigations.pending))
      .flatMap((tab) => [...tab.top.subtree()])
      .filter((frame) => origin && frame.realms.get(MAIN_WORLD)?.origin === origin);
  }

  /** Without the link, other kinds of worker look the same, but most of those have attached by themselves. */
  async #list(): Promise<{ id: string; url: string }[]> {
    const { root } = this.#browser.link;
    if (!root) return (await chrome.debugger.getTargets()).filter(({ type }) => type === 'worker');
    const { targetInfos } = await root.send('Target.getTargets', { filter: [{ type: 'shared_worker' }] });
    return targetInfos.map(({ targetId, url }) => ({ id: targetId, url }));
  }

  async #scan(): Promise<void> {
    if (!this.#browser.policy.allowsSharedWorkers) return;
    const listed = await this.#list();
    this.#passed = new Set(listed.map(({ id }) => id).filter((id) => this.#passed.has(id)));
    const attached = new Set(
      this.#browser.tabs.flatMap((tab) => [...tab.targets].map(({ info }) => info.targetId)),
    );
    const fresh = listed.filter(
      ({ id, url }) => !this.#passed.has(id) && !attached.has(id) && this.#framesOf(url).length,
    );
    await Promise.all(
      fresh.map(({ id }) => {
        this.#passed.add(id);
        const attaching = this.#attach(id).catch((error: unknown) => {
          log.debug('A listed worker may have stopped, or be attached already', error);
          this.#passed.delete(id);
        });
        return within(DEADLINES.otherTab, attaching, ignore);
      }),
    );
  }

  async #attach(targetId: string): Promise<void> {
    const browser = this.#browser;
    const cdp = await (browser.link.root
      ? browser.link.attach(targetId, 'A shared worker')
      : browser.debugger.attach({ targetId }));
    const release = (): void => void cdp.detach().catch(ignoreGone);
    cdp.on('Inspector.targetCrashed', release);
    const info = (await cdp.send('Target.getTargetInfo', {}).catch(ignoreGone))?.targetInfo;
    if (info && info.type !== 'shared_worker') return release();
    this.#passed.delete(targetId);
    const page = this.#framesOf(info?.url ?? '')
      .map(({ tab }) => tab.attachment.target)
      .find((target) => target && target.info.browserContextId === info?.browserContextId);
    if (!info || !page || cdp.closed || !browser.policy.allowsSharedWorkers) return release();
    this.#attached.set(cdp, info.url);
    // The next scan finds it again if another tab keeps it running.
    const stop = page.cdp.on('closed', release);
    cdp.on('closed', () => {
      stop();
      this.#attached.delete(cdp);
    });
    adoptWorker({ tab: page.tab, cdp, kind: 'shared_worker', info, held: false });
    await findWorker(browser, targetId)?.reconcile();
  }
}
