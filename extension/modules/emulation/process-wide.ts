import { ignore, within } from '../../../shared/async.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { Browser } from '../../browser/browser.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import type { Target, TargetKind } from '../../browser/targets/target.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';

const RELEASE_DELAY_MS = 100;
const ANSWER_LIMIT_MS = 1000;

export interface ProcessWideOptions {
  want(tab: Tab): string | undefined;
  /** An empty value resets. */
  send(cdp: CdpSession, value: string): Promise<unknown>;
}

/**
 * A value that Chrome keeps for a whole renderer process. The first target to set it holds it: Chrome refuses the
 * others in that process, and resets it for all when the holder lets go. So the others try again when that happens.
 * Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "%s lets two tabs of one process agree".
 */
export class ProcessWideFacet implements Facet<string> {
  /** A dedicated worker is in the process of its page. */
  readonly kinds: readonly TargetKind[] = ['page', 'iframe', 'shared_worker', 'service_worker'];
  readonly precedesDocument = true;
  readonly want: ProcessWideOptions['want'];
  readonly #send: ProcessWideOptions['send'];
  readonly #values = new Map<Target, string>();
  readonly #refused = new WeakSet<Target>();
  #reclaiming: ReturnType<typeof setTimeout> | undefined;

  constructor(browser: Browser, { want, send }: ProcessWideOptions) {
    this.want = want;
    this.#send = send;
    browser.facets.push(this);
    browser.on('targetAttached', (target) =>
      target.cdp.on('closed', () => this.#values.delete(target) && this.#reclaimSoon()),
    );
  }

  async apply(target: Target, next: string | undefined, previous: string | undefined): Promise<void> {
    if (next === undefined) this.#values.delete(target);
    else this.#values.set(target, next);
    await this.#claim(target, next ?? '');
    if (previous !== undefined && next === undefined) this.#reclaim();
    else if (previous !== undefined) this.#reclaimSoon();
  }

  /** Whether the tab's process holds another value than the one that the tab wants. */
  async isOutvoted(tab: Tab): Promise<boolean> {
    const page = tab.attachment.target;
    const value = page && this.#values.get(page);
    if (!page || !value || !this.#refused.has(page) || (await this.#claim(page, value))) return false;
    // Chrome refuses a second locale even if it is the same. The holder is among the targets of the same isolate.
    const isolateOf = (target: Target): Promise<string | undefined> =>
      within(
        ANSWER_LIMIT_MS,
        target.cdp.send('Runtime.getIsolateId').then(({ id }) => id, ignoreGone),
        ignore,
      );
    const rivals = [...this.#values].filter(([other, held]) => held !== value && !this.#refused.has(other));
    if (!rivals.length) return false;
    const [own, ...others] = await Promise.all([page, ...rivals.map(([other]) => other)].map(isolateOf));
    return own !== undefined && others.includes(own);
  }

  async #claim(target: Target, value: string): Promise<boolean> {
    try {
      await this.#send(target.cdp, value);
      this.#refused.delete(target);
      return true;
    } catch (error) {
      if (!messageOf(error).includes('already in effect')) throw error;
      this.#refused.add(target);
      return false;
    }
  }

  #reclaim(): void {
    for (const [target, value] of this.#values) this.#claim(target, value).catch(ignoreGone);
  }

  /** A target is reported as closed before its renderer has let go, which no event tells of. */
  #reclaimSoon(): void {
    this.#reclaiming ??= setTimeout(() => {
      this.#reclaiming = undefined;
      this.#reclaim();
    }, RELEASE_DELAY_MS);
  }
}
