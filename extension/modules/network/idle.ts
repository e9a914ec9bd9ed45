import { deferred, sleep, unlessAborted } from '../../../shared/async.ts';
import { Emitter } from '../../../shared/emitter.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Params } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import type { NetworkRequest } from '../../browser/network/request.ts';
import type { Requests } from '../../browser/network/requests.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Target } from '../../browser/targets/target.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { Session } from '../../session/session.ts';
import type { ModuleContext } from '../module.ts';

const DEFAULTS = { idleTime: 500, maxInflight: 0, timeout: 30_000 };
/**
 * Chrome tells, once for each document, when at most two and when no requests have been in flight for this long.
 * Seen in Chrome 156; test: e2e/network/events.test.ts, "knows that a page is still loading".
 */
const CHROME_IDLE_MS = 500;

/** For `catch`, on a `sleep` whose timer may be canceled. */
function unlessCanceled(error: unknown): void {
  if (!(error instanceof DOMException && error.name === 'AbortError')) throw error;
}
const URLS_IN_MESSAGE = 5;

/** `tabwire:page.waitForNetworkIdle`. */
export class NetworkIdle {
  readonly #context: ModuleContext;
  readonly #requests: Requests;
  /** From its first wait on, or the batch that holds it, a session follows the requests of the tabs that it uses. */
  readonly #waiters = new WeakSet<Session>();
  /** For documents that began to load while Network was off: how many of their requests may be in flight, at most. */
  readonly #unseen = new WeakMap<Frame, number>();
  readonly #changes = new Emitter<{ changed: Tab }>();

  constructor(context: ModuleContext, requests: Requests, networkOn: (target: Target) => boolean) {
    this.#context = context;
    this.#requests = requests;
    context.preparations['tabwire:page.waitForNetworkIdle'] = (session) => {
      this.#waiters.add(session);
      context.browser.reconcile().catch(ignoreGone);
    };
    requests.on('opened', ({ tab }) => this.#changes.emit('changed', tab));
    requests.on('closed', ({ tab }) => this.#changes.emit('changed', tab));
    context.browser.on('frameDestroyed', ({ tab }) => this.#changes.emit('changed', tab));
    context.browser.on('targetAttached', (target) => {
      // A document that is there when we attach has no `init`: Chrome replays its stages from the commit on.
      const born = new WeakSet<Frame>();
      target.cdp.on('Page.lifecycleEvent', ({ frameId, name }) => {
        const frame = target.tab.frameByCdpId(frameId);
        if (!frame) return;
        if (name === 'init') born.add(frame);
        if (name === 'networkIdle' || (name === 'init' && networkOn(target))) this.#unseen.delete(frame);
        else if (name === 'init' || (name === 'commit' && !born.has(frame)))
          this.#unseen.set(frame, Infinity);
        else if (name === 'networkAlmostIdle' && this.#unseen.has(frame)) this.#unseen.set(frame, 2);
        else return;
        this.#changes.emit('changed', target.tab);
      });
    });
  }

  wants(tab: Tab): boolean {
    return this.#context.sessions.all.some((session) => this.#waiters.has(session) && session.uses(tab));
  }

  async wait(params: Params<'tabwire:page.waitForNetworkIdle'>, session: Session): Promise<void> {
    const { context, idleTime, maxInflight, timeout } = { ...DEFAULTS, ...params };
    const { browser } = this.#context;
    const frame = browser.frame(context);
    const { tab } = frame;
    this.#waiters.add(session);
    session.use(tab);
    await tab.attachment.require(session.signalFor(tab));
    await browser.reconcile([tab]);

    using cleanup = new DisposableStack();
    const newTimer = (): AbortController => cleanup.adopt(new AbortController(), (timer) => timer.abort());
    const outcome = deferred();
    let quiet: AbortController | undefined;
    cleanup.defer(() => quiet?.abort());
    // Chrome's verdict is of no use to a wait that allows more than it does, in a page that keeps asking.
    let trustsChrome = maxInflight <= 2 && !frame.url.startsWith('about:');
    const unseenBusy = (): boolean => trustsChrome && (this.#unseen.get(frame) ?? 0) > (maxInflight && 2);
    const check = (): void => {
      if (frame.destroyed)
        outcome.reject(new BidiError('no such frame', `The context ${context} has closed`));
      const count = this.#inFlight(frame).length;
      if (count && idleTime < CHROME_IDLE_MS) trustsChrome = false;
      if (count > maxInflight || unseenBusy()) {
        quiet?.abort();
        quiet = undefined;
      } else if (!quiet) {
        quiet = new AbortController();
        sleep(idleTime, quiet.signal).then(outcome.resolve, unlessCanceled);
      }
    };
    cleanup.defer(this.#changes.on('changed', (changed) => changed === tab && check()));
    check();
    if (timeout)
      sleep(timeout, newTimer().signal).then(
        () => outcome.reject(this.#timeout(frame, timeout)),
        unlessCanceled,
      );
    await unlessAborted(session.signal, outcome.promise);
  }

  #inFlight(root: Frame): NetworkRequest[] {
    const frames = new Set<Frame | undefined>(root.subtree());
    return this.#requests
      .of(root.tab)
      .filter(({ machine, frame, isDefaultIcon }) => machine.hop && frames.has(frame) && !isDefaultIcon);
  }

  #timeout(frame: Frame, timeout: number): BidiError {
    const urls = this.#inFlight(frame).map(({ machine }) => machine.hop?.url.slice(0, 200));
    const why = urls.length
      ? `. In flight (${urls.length}): ${urls.slice(0, URLS_IN_MESSAGE).join(', ')}`
      : '';
    return new BidiError('timeout', `The network was not idle within ${timeout} ms${why}`);
  }
}
