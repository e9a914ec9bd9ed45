import { logUnexpected } from '../../log.ts';
import { newRedirector } from './detours.ts';

type Rule = chrome.declarativeNetRequest.Rule;

/** Browsers send `Sec-Fetch-*` only to these. https://w3c.github.io/webappsec-fetch-metadata/#fetch-integration */
const TRUSTWORTHY = String.raw`^(https:|http://([^/]*@)?(([^/]*\.)?localhost|127(\.\d+)+|\[::1\])[:/])`;

/** A rule sees only what Tabwire itself has started, which a page's own navigations are not. */
const ownNavigations = (): Rule['condition'] => ({
  initiatorDomains: [chrome.runtime.id],
  resourceTypes: ['main_frame', 'sub_frame'],
});

const typedRule = (): Omit<Rule, 'id'> => ({
  condition: { ...ownNavigations(), regexFilter: TRUSTWORTHY },
  action: {
    type: 'modifyHeaders',
    requestHeaders: [
      { header: 'Sec-Fetch-Site', operation: 'set', value: 'none' },
      { header: 'Sec-Fetch-User', operation: 'set', value: '?1' },
    ],
  },
});

function removeRule(id: number): void {
  chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds: [id] }).catch(logUnexpected);
}

/**
 * Chrome counts an extension's navigation as that of a page of the extension. These `declarativeNetRequest` rules
 * make it like one from the address bar.
 */
export class RequestRules {
  /** Rules outlive the worker that made them. */
  #cleared = this.#removeAll();
  /** Navigations that overlap share one. */
  #typed: { id: Promise<number | undefined>; users: number } | undefined;
  #lastId = 0;

  /**
   * Without this, servers see `Sec-Fetch-Site: cross-site`.
   * Seen in Chrome 156; test: e2e/real-web.test.ts, "servers see a navigation as the user's own".
   */
  async asTyped(): Promise<Disposable> {
    this.#typed ??= { id: this.#add(typedRule()).catch(logUnexpected), users: 0 };
    const typed = this.#typed;
    typed.users++;
    const id = await typed.id;
    return {
      [Symbol.dispose]: () => {
        if (--typed.users || this.#typed !== typed) return;
        this.#typed = undefined;
        if (id) removeRule(id);
      },
    };
  }

  /**
   * A URL that leads to `url` until it is disposed of. Chrome aborts an extension's navigation of a tab to a `data:` URL,
   * and loads that of a frame in the extension's own process. It does neither after a redirect.
   * Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "no document gets Tabwire's origin or process".
   */
  async redirectTo(url: string): Promise<Disposable & { url: string }> {
    const redirector = newRedirector();
    const id = await this.#add({
      // It beats any rule of ours that would only change headers.
      priority: 2,
      condition: { ...ownNavigations(), urlFilter: `|${redirector}|` },
      action: { type: 'redirect', redirect: { url } },
    });
    return { url: redirector, [Symbol.dispose]: () => removeRule(id) };
  }

  /** For when no session is left, and so nobody follows the navigations that are under way. */
  async clear(): Promise<void> {
    const typed = this.#typed;
    this.#typed = undefined;
    if (typed) this.#cleared = typed.id.then(() => this.#removeAll());
    await this.#cleared;
  }

  async #add(rule: Omit<Rule, 'id'>): Promise<number> {
    await this.#cleared;
    const id = ++this.#lastId;
    await chrome.declarativeNetRequest.updateSessionRules({ addRules: [{ ...rule, id }] });
    return id;
  }

  async #removeAll(): Promise<void> {
    try {
      const removeRuleIds = (await chrome.declarativeNetRequest.getSessionRules()).map(({ id }) => id);
      if (removeRuleIds.length) await chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds });
    } catch (error) {
      logUnexpected(error);
    }
  }
}
