import { ignore } from '../../../shared/async.ts';
import { logUnexpected } from '../../log.ts';
import { CLEAN_PAGE, newRedirector } from './detours.ts';

type Rule = chrome.declarativeNetRequest.Rule;

/** Browsers send `Sec-Fetch-*` only to these. https://w3c.github.io/webappsec-fetch-metadata/#fetch-integration */
const TRUSTWORTHY = String.raw`^(https:|http://([^/]*@)?(([^/]*\.)?localhost|127(\.\d+)+|\[::1\])[:/])`;

/** A rule sees only what Tabwire itself has started, which a page's own navigations are not. */
const ownNavigations = (): Rule['condition'] => ({
  initiatorDomains: [chrome.runtime.id],
  resourceTypes: ['main_frame', 'sub_frame'],
});

interface Redirect {
  id: number;
  /** What the URLs that it redirects begin with. */
  redirector: string;
  added: Promise<void>;
  users: number;
}

/**
 * Chrome counts an extension's navigation as that of a page of the extension. These `declarativeNetRequest` rules
 * make it like one from the address bar. They change as seldom as can be, since each change empties the back-forward
 * cache of every tab, the user's too.
 * Seen in Chrome 156; test: e2e/real-web.test.ts, "the user's tab keeps its back-forward cache".
 */
export class RequestRules {
  /** Rules outlive the worker that made them. */
  #cleared = this.#removeAll();
  /** Settles with the last addition since then. */
  #added: Promise<void> | undefined;
  #typed: Promise<void> | undefined;
  /** By destination. */
  readonly #redirects = new Map<string, Redirect>();
  #lastId = 0;

  /**
   * Without this, servers see `Sec-Fetch-Site: cross-site`.
   * Seen in Chrome 156; test: e2e/real-web.test.ts, "servers see a navigation as the user's own".
   */
  markAsTyped(): Promise<void> {
    this.#typed ??= this.#add({
      id: ++this.#lastId,
      condition: { ...ownNavigations(), regexFilter: TRUSTWORTHY },
      action: {
        type: 'modifyHeaders',
        requestHeaders: [
          { header: 'Sec-Fetch-Site', operation: 'set', value: 'none' },
          { header: 'Sec-Fetch-User', operation: 'set', value: '?1' },
        ],
      },
    }).catch(logUnexpected);
    return this.#typed;
  }

  /**
   * A URL that leads to `url` until it is disposed of. Chrome aborts an extension's navigation of a tab to a `data:` URL,
   * and loads that of a frame in the extension's own process. It does neither after a redirect.
   * Seen in Chrome 156; test: e2e/safety/navigation.test.ts, "no document gets Tabwire's origin or process".
   */
  async redirectTo(url: string): Promise<Disposable & { url: string }> {
    const redirect = this.#redirects.get(url) ?? this.#newRedirect(url);
    redirect.users++;
    try {
      await redirect.added;
    } catch (error) {
      this.#redirects.delete(url);
      throw error;
    }
    return { url: redirect.redirector + crypto.randomUUID(), [Symbol.dispose]: () => void redirect.users-- };
  }

  /** For when no session is left. A rule that changes headers slows every request of the browser. */
  async clear(): Promise<void> {
    if (this.#added) this.#cleared = this.#added.then(() => this.#removeAll());
    this.#added = undefined;
    this.#typed = undefined;
    this.#redirects.clear();
    await this.#cleared;
  }

  /** Takes the place of those to `data:` URLs that are no longer in use. */
  #newRedirect(url: string): Redirect {
    const spent = [...this.#redirects].filter(([to, { users }]) => !users && to !== CLEAN_PAGE);
    for (const [to] of spent) this.#redirects.delete(to);
    const id = ++this.#lastId;
    const redirector = newRedirector();
    const rule: Rule = {
      id,
      // It beats any rule of ours that would only change headers.
      priority: 2,
      condition: { ...ownNavigations(), urlFilter: `|${redirector}` },
      action: { type: 'redirect', redirect: { url } },
    };
    const added = this.#add(
      rule,
      spent.map(([, { id }]) => id),
    );
    const redirect = { id, redirector, added, users: 0 };
    this.#redirects.set(url, redirect);
    return redirect;
  }

  #add(rule: Rule, removeRuleIds: number[] = []): Promise<void> {
    const added = this.#cleared.then(() =>
      chrome.declarativeNetRequest.updateSessionRules({ addRules: [rule], removeRuleIds }),
    );
    this.#added = Promise.allSettled([this.#added, added]).then(ignore);
    return added;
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
