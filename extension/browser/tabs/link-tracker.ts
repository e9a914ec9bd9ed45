import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT } from '../../../shared/protocol/index.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import type { Browser } from '../browser.ts';
import { isAboutBlank } from '../navigation/navigation.ts';
import { release } from '../targets/target-tracker.ts';
import type { Tab } from './tab.ts';

const PAGES = [{ type: 'page' }];

/**
 * What only the link can see: the tabs of user contexts, and popups before they load anything. Both stay on the
 * session that holds them, so that their settings and their release reach Chrome in order.
 */
export class LinkTracker {
  readonly #browser: Browser;
  readonly #admissions = new Map<string, Promise<void>>();
  #holding = false;
  #discovering = false;

  constructor(browser: Browser) {
    this.#browser = browser;
    browser.link.on('connected', (root) => {
      root.on('Target.attachedToTarget', (event) => this.#attached(root, event));
      root.on('Target.targetCreated', ({ targetInfo }) => {
        if (!this.#holding && browser.userContexts.has(targetInfo.browserContextId ?? ''))
          this.#admit(root, targetInfo);
      });
      root.on('Target.targetDestroyed', ({ targetId }) => {
        const tab = browser.tabByTargetId(targetId);
        if (tab?.tabId === undefined) tab?.remove();
      });
      root.on('closed', () => {
        this.#holding = false;
        this.#discovering = false;
        for (const tab of [...browser.allTabs]) if (tab.tabId === undefined) tab.remove();
      });
    });
  }

  /**
   * Has Chrome report every new tab while `on`, and hold it for us. Holding attaches to all tabs for a moment, so it
   * is left out when the scope is restricted.
   */
  async watch(on: boolean): Promise<void> {
    const { link, scope } = this.#browser;
    const hold = on && !scope.restricted;
    const commands = [];
    if (link.root && hold !== this.#holding) {
      this.#holding = hold;
      const options = { autoAttach: hold, waitForDebuggerOnStart: hold, flatten: true };
      commands.push(link.root.send('Target.setAutoAttach', { ...options, filter: hold ? PAGES : undefined }));
    }
    if (link.root && on !== this.#discovering) {
      this.#discovering = on;
      commands.push(
        link.root.send('Target.setDiscoverTargets', { discover: on, filter: on ? PAGES : undefined }),
      );
    }
    await Promise.all(commands).catch(ignoreGone);
  }

  /** Resolves when every tab that the link has reported so far is in the model. */
  async upToDate(): Promise<void> {
    await Promise.all(this.#admissions.values());
  }

  /** Resolves once the link has reported the tabs that Chrome has made so far, if it is holding them. */
  async caughtUp(): Promise<void> {
    if (this.#holding) await this.#browser.link.caughtUp();
  }

  async open(
    userContext: string,
    newWindow: boolean,
    background: boolean,
    signal: AbortSignal,
  ): Promise<Tab> {
    const root = await this.#browser.link.open('A tab in a user context');
    const first = !this.#browser.tabs.some((tab) => tab.userContext === userContext);
    const { targetId } = await root.until(signal).send('Target.createTarget', {
      url: 'about:blank',
      browserContextId: userContext,
      newWindow: newWindow || first,
      background,
    });
    await this.#admissions.get(targetId);
    const tab = this.#browser.tabByTargetId(targetId);
    if (!tab) throw new BidiError('unknown error', 'The new tab closed at once');
    return tab;
  }

  #attached(root: CdpSession, event: Protocol.Target.AttachedToTargetEvent): void {
    const browser = this.#browser;
    const { targetInfo: info, waitingForDebugger: held, sessionId } = event;
    // Chrome also reports the sessions that were asked for.
    if (!held && (!this.#holding || browser.link.isAttaching(info.targetId))) return;
    const cdp = root.child(sessionId);
    const opener =
      browser.tabByTargetId(info.openerId ?? '') ?? browser.frames.get(info.openerFrameId ?? '')?.tab;
    const ours =
      browser.userContexts.has(info.browserContextId ?? '') || (held && opener && browser.wants(opener));
    if (!ours || !this.#admit(root, info, cdp, held)) release(cdp);
  }

  /** Returns whether the tab is new. Without a `cdp`, it attaches by itself. */
  #admit(root: CdpSession, info: Protocol.Target.TargetInfo, cdp?: CdpSession, held = false): boolean {
    const browser = this.#browser;
    const { targetId, browserContextId = '', openerFrameId, url, subtype } = info;
    if (subtype || browser.tabByTargetId(targetId)) return false;
    const userContext = browser.userContexts.has(browserContextId) ? browserContextId : DEFAULT_USER_CONTEXT;
    const tab = browser.addTab({
      targetId,
      userContext,
      url: held || !url || isAboutBlank(url) ? undefined : url,
    });
    if (openerFrameId) tab.openedBy(browser.contextIdOf(openerFrameId));
    const located = root
      .send('Browser.getWindowForTarget', { targetId })
      .then(({ windowId }) => tab.update({ windowId }), harmless('A tab that is closing has no window'));
    const open = (): Promise<CdpSession> =>
      located.then(() => cdp ?? browser.link.attach(targetId, 'A user context'));
    const admission = tab.attachment.attach(open, held);
    this.#admissions.set(targetId, admission);
    void admission.finally(() => this.#admissions.delete(targetId));
    return true;
  }
}
