import { ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import type { Script } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { realmOf } from '../../browser/frames/frame-realms.ts';
import { MAIN_WORLD, type Realm } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { tabsOf } from '../../browser/targets/workers.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { Session } from '../../session/session.ts';
import type { ModuleContext } from '../module.ts';
import { emitFrom, isVisible, ownerOf, realmInfo } from './realm-info.ts';
import type { SharedWorkers } from './shared-workers.ts';

/** `script.getRealms`, and the events of realms. */
export class Realms {
  readonly #context: ModuleContext;
  readonly #sharedWorkers: SharedWorkers;
  /** Sessions that have asked for every realm, and so may send a command to any. */
  readonly #listers = new WeakSet<Session>();
  /**
   * Dedicated workers that Chrome has reported before their owners, as it may on attaching.
   * Seen in Chrome 156; no test, as the order of Chrome's reports cannot be forced.
   */
  readonly #orphans = new Set<Realm>();

  constructor(context: ModuleContext, sharedWorkers: SharedWorkers) {
    this.#context = context;
    this.#sharedWorkers = sharedWorkers;
    const { browser, sessions, subscribeSteps } = context;
    browser.on('realmCreated', (realm) => this.#created(realm));
    browser.on('realmDestroyed', (realm) => {
      if (this.#orphans.delete(realm)) return;
      for (const session of sessions.all) {
        if (isVisible(realm, session)) emitFrom(realm, session, 'script.realmDestroyed', { realm: realm.id });
      }
    });
    subscribeSteps['script.realmCreated'] = (tabs, emit, session) => {
      for (const realm of this.#inTabs(tabs, session)) emit(realmInfo(realm, session));
    };
  }

  /** Whether some session needs the realms of every tab. */
  get allWanted(): boolean {
    return this.#context.sessions.all.some((session) => this.#listers.has(session));
  }

  async list(
    { context, type }: Script.GetRealmsParameters,
    session: Session,
  ): Promise<Script.GetRealmsResult> {
    const realms = await (context === undefined
      ? this.#all(session)
      : this.#ofFrame(await session.frame(context), session));
    const infos = realms.map((realm) => realmInfo(realm, session));
    return { realms: infos.filter((info) => type === undefined || info.type === type) };
  }

  #created(realm: Realm): void {
    if (realm.target.kind === 'worker' && !ownerOf(realm.target)) {
      this.#orphans.add(realm);
      return;
    }
    for (const session of this.#context.sessions.all) {
      if (isVisible(realm, session))
        emitFrom(realm, session, 'script.realmCreated', realmInfo(realm, session));
    }
    for (const orphan of this.#orphans) {
      if (ownerOf(orphan.target) && this.#orphans.delete(orphan)) this.#created(orphan);
    }
  }

  /** By tab: documents from the top down, then workers. */
  #inTabs(tabs: Tab[], session: Session): Realm[] {
    const workers = Map.groupBy(
      [...this.#context.browser.realms.values()].filter((realm) => !realm.frame && !this.#orphans.has(realm)),
      (realm) => tabsOf(realm.target).find((tab) => tabs.includes(tab)),
    );
    return tabs
      .flatMap((tab) => [...[...tab.top.subtree()].flatMap(realmsOfDocument), ...(workers.get(tab) ?? [])])
      .filter((realm) => isVisible(realm, session));
  }

  async #all(session: Session): Promise<Realm[]> {
    const { browser } = this.#context;
    this.#listers.add(session);
    await browser.upToDate();
    await Promise.all([session.watch(), browser.reconcile().catch(ignoreGone)]);
    const bare = [...browser.frames.values()].filter(
      (frame) => frame.tab.attachment.target && !frame.realms.has(MAIN_WORLD),
    );
    const made = Promise.allSettled(bare.map((frame) => realmOf(frame)));
    await Promise.all([within(DEADLINES.otherTab, made, ignore), this.#sharedWorkers.scan()]);
    return this.#inTabs(browser.tabs, session);
  }

  async #ofFrame(frame: Frame, session: Session): Promise<Realm[]> {
    const main = await realmOf(frame);
    await Promise.all([
      this.#context.browser.reconcile([frame.tab]).catch(ignoreGone),
      this.#sharedWorkers.scan(),
    ]);
    return this.#inTabs([frame.tab], session).filter((realm) => {
      if (realm.frame) return realm.frame === frame;
      if (realm.target.kind === 'worker') return ownerOf(realm.target)?.frame === frame;
      // A service worker has no owners. Of a shared worker, Chrome tells only the origin.
      return (
        realm.target.kind === 'shared_worker' && URL.parse(realm.target.info.url)?.origin === main.origin
      );
    });
  }
}

function realmsOfDocument(frame: Frame): Realm[] {
  return [...frame.realms.values()].sort(
    (a, b) => Number(b.world === MAIN_WORLD) - Number(a.world === MAIN_WORLD),
  );
}
