import { deferred, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Frame } from '../frames/frame.ts';
import type { Navigation } from './navigation.ts';

/** Collects the navigations that start in a frame, as Chrome may report one before or after it answers the command. */
export class StartedNavigations implements Disposable {
  readonly #frame: Frame;
  readonly #seen: Navigation[] = [];
  readonly #listeners = new DisposableStack();
  #arrival = deferred();

  constructor(frame: Frame) {
    this.#frame = frame;
    this.#listeners.defer(
      frame.navigations.watch((navigation) => {
        this.#seen.push(navigation);
        this.#arrival.resolve();
        this.#arrival = deferred();
      }),
    );
    this.#listeners.defer(
      frame.tab.browser.on('frameDestroyed', () => frame.destroyed && this.#arrival.resolve()),
    );
  }

  find(matches: (navigation: Navigation) => boolean = () => true): Navigation | undefined {
    return this.#seen.find(matches);
  }

  async first(): Promise<Navigation> {
    for (;;) {
      const found = this.find();
      if (found) return found;
      this.#frame.throwIfDestroyed();
      await within(DEADLINES.pageResponse, this.#arrival.promise, () => {
        if (!this.#frame.tab.prompt)
          throw new BidiError('unknown error', 'Chrome did not start the navigation');
      });
    }
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }
}
