import type { Protocol } from 'devtools-protocol';
import { Emitter } from '../../../../../shared/emitter.ts';
import { BidiError } from '../../../../../shared/errors.ts';
import type { Browser } from '../../../../browser/browser.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import type { Target, TargetKind } from '../../../../browser/targets/target.ts';
import { tabsOf } from '../../../../browser/targets/workers.ts';
import { ignoreGone } from '../../../../cdp/errors.ts';

/** A target as a client sees it. A page has its tab's context id, and outlives the model's attachments to the tab. */
export interface Listed {
  readonly id: string;
  readonly type: 'browser' | 'tab' | TargetKind;
  readonly tab?: Tab;
  /** That of a frame or worker. */
  readonly target?: Target;
  /** The one whose auto-attach reports it. Without one, that is the browser. */
  readonly parent?: Listed;
  url: string;
  title: string;
}

/** Unlike `attachment.target`, it is there during `targetAttached`. */
export const pageOf = (tab: Tab): Target | undefined => [...tab.targets].find(({ kind }) => kind === 'page');

export const modelTargetOf = ({ target, tab }: Listed): Target | undefined => target ?? (tab && pageOf(tab));

/** The targets that one client is shown: the browser, some tabs, and what is in those. */
export class TargetList extends Emitter<{ added: Listed; changed: Listed; removed: Listed }> {
  readonly browser: Listed = { id: crypto.randomUUID(), type: 'browser', url: '', title: '' };
  readonly #byId = new Map([[this.browser.id, this.browser]]);
  readonly #model: Browser;
  readonly #lifetime: DisposableStack;

  constructor(browser: Browser, lifetime: DisposableStack) {
    super();
    this.#model = browser;
    this.#lifetime = lifetime;
    lifetime.defer(() => this.removeListeners());
    lifetime.defer(browser.on('targetAttached', (target) => this.#addTarget(target)));
    lifetime.defer(browser.on('frameDestroyed', ({ parent, tab }) => parent || this.#removeTab(tab)));
    lifetime.defer(
      browser.on('navigation', ({ frame, stage }) => {
        const page = frame.parent ? undefined : this.#byId.get(frame.id);
        if (!page || stage === 'started') return;
        this.#change(page, { url: frame.url, title: page.title });
        // Chrome has no event for a title, but for those who discover targets.
        if (stage === 'load') void this.refresh(page);
      }),
    );
  }

  /** Parents come before their children. */
  get all(): Listed[] {
    return [...this.#byId.values()];
  }

  shows(tab: Tab): boolean {
    return this.#byId.has(tab.id);
  }

  get(id: string): Listed {
    const listed = this.#byId.get(id);
    if (!listed) throw new BidiError('invalid argument', 'No target with given id found');
    return listed;
  }

  /** Returns its page. */
  addTab(tab: Tab): Listed {
    const known = this.#byId.get(tab.id);
    if (known) return known;
    const target = pageOf(tab);
    // A popup that has loaded nothing yet has no URL, and Puppeteer waits for one.
    const looks = { url: target?.held ? target.info.url : tab.top.url, title: target?.info.title ?? '' };
    // Puppeteer reaches a page only through a target of this type.
    const parent: Listed = { id: `TAB-${tab.id}`, type: 'tab', tab, ...looks };
    const page: Listed = { id: tab.id, type: 'page', tab, parent, ...looks };
    this.#add(parent, page);
    for (const each of this.#model.allTabs) for (const child of each.targets) this.#addTarget(child);
    return page;
  }

  /** Asks Chrome for a page's title. */
  async refresh(listed: Listed): Promise<void> {
    const target = listed.type === 'page' ? modelTargetOf(listed) : undefined;
    const answer = await target?.cdp.send('Target.getTargetInfo', {}).catch(ignoreGone);
    if (answer) this.#change(listed, { url: listed.url, title: answer.targetInfo.title });
  }

  infoOf(listed: Listed): Protocol.Target.TargetInfo {
    const { id: targetId, type, url, title, tab, target } = listed;
    const own = { targetId, type, url, title, attached: true, browserContextId: tab?.userContext };
    if (target) return { ...target.info, ...own };
    const source = type === 'page' ? tab?.browser.frames.get(tab.opener ?? '') : undefined;
    if (!source || !this.shows(source.tab)) return { ...own, canAccessOpener: false };
    const canAccessOpener = modelTargetOf(listed)?.info.canAccessOpener ?? false;
    return { ...own, openerId: source.tab.id, openerFrameId: source.id, canAccessOpener };
  }

  #addTarget(target: Target): void {
    const { kind: type, tab, info, cdp } = target;
    if (type === 'page' || this.#byId.has(info.targetId)) return;
    const nested = type === 'iframe' || type === 'worker';
    const parent = nested
      ? this.#byId.get(target.parent?.kind === 'page' ? tab.id : (target.parent?.info.targetId ?? ''))
      : undefined;
    if (nested ? !parent : !tabsOf(target).some((each) => this.shows(each))) return;
    const listed: Listed = { id: info.targetId, type, tab, target, parent, url: info.url, title: info.title };
    cdp.on('closed', () => this.#remove(listed));
    this.#add(listed);
  }

  #add(...fresh: Listed[]): void {
    if (this.#lifetime.disposed) return;
    for (const listed of fresh) this.#byId.set(listed.id, listed);
    for (const listed of fresh) this.emit('added', listed);
  }

  #change(page: Listed, looks: { url: string; title: string }): void {
    if (this.#byId.get(page.id) !== page || (page.url === looks.url && page.title === looks.title)) return;
    // The tab's change is not told: Puppeteer's waitForTarget would match it, if that came before it knew the page.
    Object.assign(page.parent ?? {}, looks);
    this.emit('changed', Object.assign(page, looks));
  }

  #removeTab(tab: Tab): void {
    for (const listed of this.all.reverse()) if (listed.tab === tab) this.#remove(listed);
  }

  #remove(listed: Listed): void {
    if (this.#byId.get(listed.id) !== listed) return;
    this.#byId.delete(listed.id);
    this.emit('removed', listed);
  }
}
