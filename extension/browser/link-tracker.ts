import type { Protocol } from 'devtools-protocol';
import { ignore } from '../../shared/async.ts';
import { DEFAULT_USER_CONTEXT } from '../../shared/protocol/index.ts';
import type { CdpSession } from '../cdp/session.ts';
import type { Browser } from './browser.ts';
import type { Tab } from './tab.ts';
import { release } from './target.ts';

const PAGES = [{ type: 'page' }];

/**
 * What only the link can see: the tabs of user contexts, and popups before they load anything. Both stay on the
 * session that holds them, as Chrome does not hold a `target=_blank` popup for any other.
 */
export class LinkTracker {
  readonly #browser: Browser;
  readonly #admissions = new Map<string, Promise<void>>();
  #watched: CdpSession | undefined;

  constructor(browser: Browser) {
    this.#browser = browser;
    browser.link.on('connected', (root) => {
      root.on('Target.attachedToTarget', (event) => this.#attached(root, event));
      root.on('Target.targetDestroyed', ({ targetId }) => {
        const tab = browser.tabByTargetId(targetId);
        if (tab?.tabId === undefined) tab?.remove();
      });
      root.on('closed', () => {
        for (const tab of [...browser.allTabs]) if (tab.tabId === undefined) tab.remove();
      });
    });
  }

  /** Has Chrome hold every new tab for us, while `on`. */
  async watch(on: boolean): Promise<void> {
    const { root } = this.#browser.link;
    if (!root || on === (this.#watched === root)) return;
    this.#watched = on ? root : undefined;
    const filter = on ? PAGES : undefined;
    await Promise.all([
      root.send('Target.setDiscoverTargets', { discover: on, filter }),
      root.send('Target.setAutoAttach', {
        autoAttach: on,
        waitForDebuggerOnStart: on,
        flatten: true,
        filter,
      }),
    ]).catch(ignore);
  }

  /** Resolves when every tab that the link has reported so far is in the model. */
  async upToDate(): Promise<void> {
    await Promise.all(this.#admissions.values());
  }

  async open(userContext: string, newWindow: boolean, background: boolean): Promise<Tab> {
    const root = await this.#browser.link.open('A tab in a user context');
    const first = !this.#browser.tabs.some((tab) => tab.userContext === userContext);
    const { targetId } = await root.send('Target.createTarget', {
      url: 'about:blank',
      browserContextId: userContext,
      newWindow: newWindow || first,
      background,
    });
    await this.#admissions.get(targetId);
    const tab = this.#browser.tabByTargetId(targetId);
    if (!tab) throw new Error('The new tab closed at once');
    return tab;
  }

  #attached(root: CdpSession, event: Protocol.Target.AttachedToTargetEvent): void {
    const browser = this.#browser;
    const { targetInfo: info, waitingForDebugger: held, sessionId } = event;
    const { targetId, browserContextId = '', openerId, openerFrameId } = info;
    const known = browser.tabByTargetId(targetId);
    // Chrome also reports the sessions that we asked for.
    if (!held && browser.link.isAttaching(targetId)) return;
    const cdp = root.child(sessionId);
    const userContext = browser.userContexts.has(browserContextId) ? browserContextId : DEFAULT_USER_CONTEXT;
    const opener = browser.tabByTargetId(openerId ?? '') ?? browser.frames.get(openerFrameId ?? '')?.tab;
    const ours = userContext !== DEFAULT_USER_CONTEXT || (held && opener && browser.wants(opener));
    if (!ours || known || info.subtype) {
      release(cdp);
      return;
    }

    const tab = browser.addTab({ targetId, userContext, url: held ? undefined : info.url });
    tab.opener = openerFrameId && browser.contextIdOf(openerFrameId);
    const admission = (async (): Promise<void> => {
      const { windowId } = await root
        .send('Browser.getWindowForTarget', { targetId })
        .catch(() => opener ?? tab);
      tab.windowId = windowId;
      await tab.attachment.attach(async () => cdp, held);
    })();
    this.#admissions.set(targetId, admission);
    void admission.finally(() => this.#admissions.delete(targetId));
  }
}
