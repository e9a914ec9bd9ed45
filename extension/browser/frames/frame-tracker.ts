import type { Protocol } from 'devtools-protocol';
import { deferred, sleep } from '../../../shared/async.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { replaceWith } from '../../page/document.ts';
import { CLEAN_PAGE, isDeadEnd } from '../navigation/detours.ts';
import type { Target } from '../targets/target.ts';
import { Frame } from './frame.ts';
import { UTILITY_WORLD } from './realm.ts';

/**
 * Chrome ends a navigation first, and says only then that it has become a download. It has no event for "no download".
 * Seen in Chrome 156; test: e2e/real-web.test.ts, "a page whose own navigation".
 */
const DOWNLOAD_GRACE_MS = 500;

const urlOf = (frame: Protocol.Page.Frame): string =>
  frame.unreachableUrl ?? frame.url + (frame.urlFragment ?? '');

/** Feeds the Page events of one target into the frames of its tab. */
export class FrameTracker {
  readonly #target: Target;
  /** Frames that went while a frame tree was on its way to us. */
  #removed: Set<string> | undefined;

  constructor(target: Target) {
    this.#target = target;
    const { cdp } = target;

    cdp.on('Page.frameAttached', ({ frameId, parentFrameId }) =>
      this.#add(frameId, parentFrameId, undefined),
    );
    cdp.on('Page.frameSubtreeWillBeDetached', ({ frameId }) => this.#remove(frameId));
    cdp.on('Page.frameDetached', ({ frameId, reason }) => reason === 'remove' && this.#detached(frameId));
    cdp.on('Page.frameStartedNavigating', ({ frameId, loaderId, url, navigationType }) => {
      if (isDeadEnd(url)) return;
      const navigations = this.#frame(frameId)?.navigations;
      if (/sameDocument/i.test(navigationType)) navigations?.startedSameDocument(loaderId, url);
      else navigations?.started(loaderId, url);
    });
    cdp.on('Page.frameNavigated', (event) => this.#committed(event));
    cdp.on('Page.navigatedWithinDocument', ({ frameId, url, navigationType }) => {
      this.#frame(frameId)?.navigations.withinDocument(
        url,
        navigationType === 'fragment' ? 'fragment' : 'history',
      );
    });
    cdp.on('Page.documentOpened', ({ frame }) =>
      this.#frame(frame.id)?.navigations.documentOpened(urlOf(frame)),
    );
    cdp.on('Page.lifecycleEvent', ({ frameId, loaderId, name }) => {
      if (name !== 'load' && name !== 'DOMContentLoaded') return;
      this.#frame(frameId)?.navigations.reached(loaderId, name === 'load' ? name : 'domContentLoaded');
    });
    cdp.on('Page.frameStoppedLoading', ({ frameId }) => void this.#stopped(frameId));
    cdp.on('Inspector.targetCrashed', () => {
      const root = this.#frame(target.info.targetId);
      root?.navigations.interrupt('The page has crashed');
      root?.destroyChildren();
    });
    cdp.on('closed', () => {
      // The frame is moving back into its parent's process, or about to be removed.
      const root = this.#frame(target.info.targetId);
      if (root?.target === target) root.target = target.parent;
    });
  }

  /** Resolves when the frames that the target has now are in the model. */
  async start(held: boolean): Promise<void> {
    const { cdp } = this.#target;
    const claimed = this.#claimRoot(held);
    await Promise.all([
      cdp.send('Page.enable'),
      // This replays the load events so far, which must come before the tree that tells us of their documents.
      cdp.send('Page.setLifecycleEventsEnabled', { enabled: true }),
      this.#readTree(claimed),
    ]);
  }

  #frame(cdpId: string): Frame | undefined {
    return this.#target.tab.frameByCdpId(cdpId);
  }

  /** Resolves once the target's own frame is in the model, or the target has gone. */
  async #claimRoot(held: boolean): Promise<void> {
    const { tab, info, parent, cdp } = this.#target;
    if (!parent) {
      tab.top.target = this.#target;
      return;
    }
    const parentId = info.parentFrameId ?? parent.info.targetId;
    // In a page that is loaded already, Chrome reports cross-site frames before the frames that hold them.
    // Seen in Chrome 156; test: e2e/context-tree.test.ts, "finds the frames of a page that was loaded before".
    if (!this.#frame(parentId)) {
      const known = deferred();
      cdp.on('closed', () => known.resolve());
      const stop = tab.browser.on('frameCreated', (frame) => frame.cdpId === parentId && known.resolve());
      await known.promise.finally(stop);
    }
    if (!cdp.closed) this.#add(info.targetId, parentId, held ? undefined : info.url);
  }

  #add(id: string, parentId: string, url: string | undefined): Frame | undefined {
    const { tab } = this.#target;
    let frame = this.#frame(id);
    if (frame) {
      frame.target = this.#target;
      return frame;
    }
    const parent = this.#frame(parentId);
    if (!parent || parent.showsPdf || this.#removed?.has(id)) return undefined;
    frame = new Frame(id, tab, parent, url);
    frame.target = this.#target;
    tab.browser.frames.set(id, frame);
    tab.browser.emit('frameCreated', frame);
    return frame;
  }

  #remove(id: string): void {
    this.#removed?.add(id);
    const frame = this.#frame(id);
    if (frame?.parent) frame.destroy();
  }

  /**
   * A closing tab reports its cross-site frames as removed first, but they belong in the tab's own event.
   * Seen in Chrome 156; test: e2e/context-tree.test.ts, "destroys a tab with one event".
   */
  #detached(id: string): void {
    const page = this.#target.tab.attachment.target;
    if (!page || this.#frame(id)?.target === this.#target) this.#remove(id);
    else page.cdp.send('Target.getTargetInfo', {}).then(() => this.#remove(id), ignoreGone);
  }

  #committed({ frame: info, type }: Protocol.Page.FrameNavigatedEvent): void {
    const { kind } = this.#target;
    if (kind === 'page' && !info.parentId) this.#nameTop(info.id);
    const frame = this.#frame(info.id);
    if (!frame) return;
    frame.target = this.#target;
    frame.mimeType = info.mimeType;
    const restored = type === 'BackForwardCacheRestore';
    // The frames of a page that goes into the back-forward cache are not reported as removed.
    // Seen in Chrome 156; test: e2e/navigation.test.ts, "restores a page from the back-forward cache".
    if (restored || frame.loaderId !== info.loaderId) {
      // Those of a restored page that have a process of their own have come before it.
      for (const child of [...frame.children])
        if (!restored || child.target?.info.targetId !== child.id) child.destroy();
    }
    const destination = info.url === CLEAN_PAGE ? frame.navigations.reachedCleanPage() : undefined;
    if (destination) return void this.#leaveCleanPage(frame, destination).catch(ignoreGone);
    frame.navigations.committed(
      info.loaderId,
      urlOf(info),
      restored ? 'restored' : info.unreachableUrl ? 'error' : 'new',
    );
    if (restored) this.#readTree().catch(ignoreGone);
  }

  /** The clean page has no realms in the model, so that no client hears of it. */
  async #leaveCleanPage({ cdpId: frameId }: Frame, url: string): Promise<void> {
    const { cdp } = this.#target;
    const world = await cdp.send('Page.createIsolatedWorld', { frameId, worldName: UTILITY_WORLD });
    await cdp.send('Runtime.callFunctionOn', {
      functionDeclaration: String(replaceWith),
      executionContextId: world.executionContextId,
      arguments: [{ value: url }],
    });
  }

  /**
   * Once Chrome has swapped a prerendered page in, the tab's frame has another id than its target. Returns whether
   * the id is new.
   * Seen in Chrome 156; test: e2e/real-web.test.ts, "a prerendered page".
   */
  #nameTop(cdpId: string): boolean {
    const { top, browser } = this.#target.tab;
    if (top.cdpId === cdpId) return false;
    top.rename(cdpId);
    browser.emit('topFrameSwapped', top);
    return true;
  }

  async #readTree(claimed?: Promise<void>): Promise<void> {
    const { cdp, parent, tab } = this.#target;
    this.#removed = new Set();
    try {
      const { frameTree } = await cdp.send('Page.getFrameTree');
      if (parent && !this.#frame(frameTree.frame.id)) await claimed;
      const { frame: info } = frameTree;
      const { navigations } = tab.top;
      // A page that was swapped in has loaded out of our sight.
      if (
        !parent &&
        this.#nameTop(info.id) &&
        tab.attachment.followed &&
        info.loaderId !== tab.top.loaderId
      ) {
        tab.top.destroyChildren();
        navigations.committed(info.loaderId, urlOf(info), 'restored');
      }
      this.#adopt(frameTree, !parent && tab.attachment.followed);
    } finally {
      this.#removed = undefined;
    }
  }

  #adopt({ frame: info, childFrames = [] }: Protocol.Page.FrameTree, news: boolean): void {
    // A frame that has not loaded anything yet has no real URL.
    const url = /^:?$/.test(info.url) ? undefined : urlOf(info);
    const frame = info.parentId ? this.#add(info.id, info.parentId, url) : this.#target.tab.top;
    // A frame that is moving into this process is between two documents, and its events will tell the rest.
    if (!frame || (!url && frame.parent && frame.navigations.pending)) return;
    if (url === CLEAN_PAGE && frame.navigations.pending) return;
    frame.mimeType = info.mimeType;
    frame.navigations.adopt(
      info.loaderId,
      url ?? 'about:blank',
      news && url !== undefined,
      info.unreachableUrl ? 'error' : 'new',
    );
    for (const child of childFrames) this.#adopt(child, false);
  }

  /** A navigation that ends without a document or a load event (a 204, `window.stop()`) is reported by this alone. */
  async #stopped(frameId: string): Promise<void> {
    const { cdp, kind, tab } = this.#target;
    const frame = this.#frame(frameId);
    // This is all that Chrome says when it swaps in a page that it had begun to prerender before we came.
    // Seen in Chrome 156; test: e2e/real-web.test.ts, "that is swapped in under a session".
    if (kind === 'page' && (!frame || (frame === tab.top && frame.navigations.pending)))
      this.#readTree().catch(ignoreGone);
    // Only a refused command tells that the error page is a warning, which we must leave.
    if (frame === tab.top && frame.navigations.failedToLoad)
      cdp.send('Target.getTargetInfo', {}).catch(ignoreGone);
    if (!frame || frame.navigations.onCleanPage) return;
    const { pending, current } = frame.navigations;
    const unfinished = [pending, current?.has('load') ? undefined : current].filter(
      (navigation) => !!navigation,
    );
    if (!unfinished.length) return;
    // The browser says this, and may have overtaken the renderer's events.
    await Promise.all([frame.target?.cdp.roundTrip(), pending && sleep(DOWNLOAD_GRACE_MS)]);
    for (const navigation of unfinished) frame.navigations.stopped(navigation);
  }
}
