import { isReloadingWithoutCache } from '../../browser/navigation/reload.ts';
import { type HeaderList, withHeader } from '../../browser/network/headers.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { ALL_KINDS } from '../../browser/targets/target.ts';
import { PerSession } from '../../session/session.ts';
import { readScope, Setting } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { checkSendable, readHeaders } from './edits.ts';

/** Extra headers, cache behaviour and network conditions. */
export class NetworkSettings {
  readonly #context: ModuleContext;
  readonly #headers: Setting<HeaderList>;
  readonly #offline: Setting<true>;
  /** Not a `Setting`: a global value clears those of the tabs, and one session's "default" leaves another's bypass alone. */
  readonly #bypass = new PerSession(() => ({ global: false, tabs: new WeakMap<Tab, boolean>() }));

  /** They need the Network domain on. */
  readonly facets: Facet<true>[] = [
    {
      kinds: ALL_KINDS,
      want: (tab) => this.#bypassesCache(tab) || undefined,
      apply: ({ cdp }, on) => cdp.send('Network.setCacheDisabled', { cacheDisabled: !!on }),
    },
    {
      // A dedicated worker follows its document.
      // Seen in Chrome 156; test: e2e/network/events.test.ts, "takes a tab offline with its frames and workers".
      kinds: ['page', 'iframe', 'shared_worker', 'service_worker'],
      want: (tab) => this.#offline.get(tab),
      apply: ({ cdp }, on) =>
        cdp.send('Network.emulateNetworkConditions', {
          offline: !!on,
          latency: 0,
          downloadThroughput: -1,
          uploadThroughput: -1,
        }),
    },
  ];

  constructor(context: ModuleContext) {
    this.#context = context;
    this.#headers = new Setting(context.sessions);
    this.#offline = new Setting(context.sessions);
  }

  /** Later ones overwrite earlier ones. */
  extraHeaders(tab: Tab): HeaderList {
    return this.#headers.all(tab).flat();
  }

  withExtraHeaders(tab: Tab, own: () => HeaderList): HeaderList | undefined {
    const extra = this.extraHeaders(tab);
    return extra.length ? extra.reduce(withHeader, own()) : undefined;
  }

  handlers(): Handlers<
    'network.setExtraHeaders' | 'network.setCacheBehavior' | 'emulation.setNetworkConditions'
  > {
    const { browser } = this.#context;
    return {
      'network.setExtraHeaders': async (params, { session }) => {
        const headers = readHeaders(params.headers);
        checkSendable(headers);
        const scope = readScope(browser, params);
        this.#headers.set(session, scope, headers);
        await browser.reconcile(scope.tabs);
      },

      'network.setCacheBehavior': async ({ cacheBehavior, contexts }, { session }) => {
        const { tabs } = readScope(browser, { contexts });
        const bypass = this.#bypass.of(session);
        const on = cacheBehavior === 'bypass';
        if (tabs) for (const tab of tabs) bypass.tabs.set(tab, on);
        else Object.assign(bypass, { global: on, tabs: new WeakMap() });
        await browser.reconcile(tabs);
      },

      'emulation.setNetworkConditions': async (params, { session }) => {
        const scope = readScope(browser, params);
        this.#offline.set(session, scope, params.networkConditions ? true : undefined);
        await browser.reconcile(scope.tabs);
      },
    };
  }

  #bypassesCache(tab: Tab): boolean {
    return (
      isReloadingWithoutCache(tab) ||
      this.#context.sessions.all.some((session) => {
        const { global, tabs } = this.#bypass.of(session);
        return tabs.get(tab) ?? global;
      })
    );
  }
}
