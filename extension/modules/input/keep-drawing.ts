/**
 * Focus emulation makes a tab that is out of sight produce frames, but once a few have gone undrawn Chrome allows it
 * one a second. Pointer moves, animation frames and screenshots all wait for those. A screencast has them drawn.
 * Seen in Chrome 156; test: e2e/input/background.test.ts, "opened in the background, on any site".
 */
import type { Facet } from '../../browser/targets/facet.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import { keepActiveFacet } from '../browsing-context/keep-active.ts';
import type { ModuleContext } from '../module.ts';
import { FrontTab } from './front-tab.ts';

/** One pixel, which is never sent. */
export const IDLE_SCREENCAST = { maxWidth: 1, maxHeight: 1, everyNthFrame: 2 ** 31 - 1 };

/** A page has one screencast. Any other draws it just as well, so ours runs only while there is none. */
class IdleScreencast {
  readonly #cdp: CdpSession;
  #wanted = false;
  #running: 'ours' | 'another' | undefined;

  constructor(cdp: CdpSession) {
    this.#cdp = cdp;
    cdp.on('sent', ({ method, params }) => {
      if (method === 'Page.startScreencast')
        this.#running ??= params === IDLE_SCREENCAST ? 'ours' : 'another';
      if (method !== 'Page.stopScreencast') return;
      this.#running = undefined;
      // Whoever has stopped it may start the next one at once.
      queueMicrotask(() => this.#update());
    });
    // Chrome refuses a start while a new document is taking the old one's place.
    cdp.on('Page.frameNavigated', () => this.#update());
  }

  want(wanted: boolean): void {
    this.#wanted = wanted;
    this.#update();
  }

  makeWay(): void {
    if (this.#running === 'ours') this.#cdp.send('Page.stopScreencast').catch(ignoreGone);
  }

  #update(): void {
    if (!this.#wanted) this.makeWay();
    else if (!this.#running) {
      this.#cdp.send('Page.startScreencast', IDLE_SCREENCAST).catch((error: unknown) => {
        if (this.#running === 'ours') this.#running = undefined;
        harmless('A tab that is out of sight gets one frame a second until its next document')(error);
      });
    }
  }
}

const screencasts = new WeakMap<CdpSession, IdleScreencast>();

/** Call this just before sending a client's `Page.startScreencast`, which Chrome would refuse while ours runs. */
export function makeWayForScreencast(cdp: CdpSession): void {
  screencasts.get(cdp)?.makeWay();
}

export function keepDrawing({ browser, sessions, lifetime }: ModuleContext): void {
  const active = keepActiveFacet(sessions);
  const front = lifetime.use(
    new FrontTab((tabIds) => {
      for (const tab of browser.tabs) {
        if (tabIds.includes(tab.tabId) && active.want(tab))
          tab.attachment.target?.reconcile().catch(ignoreGone);
      }
    }),
  );
  browser.on('targetAttached', ({ cdp, kind }) => {
    if (kind === 'page') screencasts.set(cdp, new IdleScreencast(cdp));
  });
  const facet: Facet<true> = {
    kinds: ['page'],
    want: (tab) => (front.is(tab.tabId) ? undefined : active.want(tab)),
    apply: async ({ cdp }, on) => screencasts.get(cdp)?.want(on ?? false),
  };
  browser.facets.push(facet);
}
