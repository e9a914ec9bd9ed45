/**
 * Until a new document has been drawn, Chrome drops its presses and keys, and still confirms them. A launched Chrome
 * has `--allow-pre-commit-input`; in the user's own, input waits.
 * Seen in Chrome 156; test: e2e/input/first-paint.test.ts, "input right after a navigation".
 */
import { deferred, within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Browser } from '../../browser/browser.ts';
import { inUtilityWorld } from '../../browser/frames/geometry.ts';
import { callInPage } from '../../browser/frames/page-call.ts';
import type { Target } from '../../browser/targets/target.ts';
import { harmless } from '../../log.ts';
import { paintHoldingOver } from '../../page/input/paint-holding.ts';
import { holdActive } from './hold-active.ts';

/** A loaded page that has run no animation frame for this long has its scripts off, or is busy. */
const SILENCE_MS = 1000;

/** Of one document. */
class FirstPaint {
  readonly #drawn = deferred();
  #done = false;
  #waiting: Promise<void> | undefined;

  happened(): void {
    this.#done = true;
    this.#drawn.resolve();
  }

  /** Commands share one wait, and so keep their order. */
  wait(page: Target): Promise<void> | undefined {
    if (this.#done || page.tab.prompt) return this.#waiting;
    this.#waiting ??= this.#wait(page).finally(() => {
      this.#waiting = undefined;
    });
    return this.#waiting;
  }

  async #wait({ tab }: Target): Promise<void> {
    using _active = holdActive(tab);
    inUtilityWorld(tab.top, (realm) => callInPage(realm, paintHoldingOver))
      .catch(harmless('A page that cannot be asked is taken to get its input'))
      .then(() => this.happened());
    for (let waited = 0; waited < DEADLINES.firstPaint; waited += SILENCE_MS) {
      const loaded = tab.top.navigations.current?.has('load');
      await within(SILENCE_MS, this.#drawn.promise, () => loaded && this.happened());
      if (this.#done || tab.prompt) return;
    }
    throw new BidiError(
      'unknown error',
      `The page has not been drawn for ${inSeconds(DEADLINES.firstPaint)}, and Chrome drops input until it is. It may be waiting for a style sheet or a script.`,
    );
  }
}

const firstPaints = new WeakMap<Target, FirstPaint>();

export function watchFirstPaints(browser: Browser): void {
  browser.on('targetAttached', (target) => {
    const { cdp, kind, tab } = target;
    if (kind !== 'page') return;
    firstPaints.set(target, new FirstPaint());
    cdp.on('Page.frameNavigated', ({ frame }) => {
      if (!frame.parentId) firstPaints.set(target, new FirstPaint());
    });
    cdp.on('Page.lifecycleEvent', ({ name, loaderId }) => {
      if (name === 'firstContentfulPaint' && loaderId === tab.top.loaderId)
        firstPaints.get(target)?.happened();
    });
  });
}

/** Returns a promise only if the page may not take input yet. */
export function untilDrawn(page: Target): Promise<void> | undefined {
  return /^https?:/.test(page.tab.top.url) ? firstPaints.get(page)?.wait(page) : undefined;
}
