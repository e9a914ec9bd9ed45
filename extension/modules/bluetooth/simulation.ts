import { within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { Bluetooth } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { CdpError, ignoreGone } from '../../cdp/errors.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import type { ModuleContext } from '../module.ts';
import { Adapter } from './adapter.ts';

const PURPOSE = 'Simulating Bluetooth';

const taken = (): BidiError =>
  new BidiError(
    'unsupported operation',
    'Chrome simulates one Bluetooth adapter for the whole browser, and another session has it. Wait for its end, or use "tabwire serve --launch".',
  );

/** Chrome's one simulated adapter. It ends with its tab, its session or the link. Changes to it take turns. */
export class Simulation {
  readonly #browser: Browser;
  readonly #sessions: Sessions;
  #adapter: Adapter | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor({ browser, sessions }: ModuleContext) {
    this.#browser = browser;
    this.#sessions = sessions;
    sessions.events.on('opened', (session) =>
      session.onEnd(() => this.#inTurn(() => this.#endIf(({ owner }) => owner === session))),
    );
    browser.on('frameDestroyed', ({ parent }) => {
      if (!parent) this.#inTurn(() => this.#endIf(({ tab }) => tab.closed)).catch(ignoreGone);
    });
  }

  /** The tab that has the adapter. */
  get tab(): Tab | undefined {
    return this.#current?.tab;
  }

  nameOf(address: string): string | undefined {
    return this.#current?.nameOf(address);
  }

  async set(
    session: Session,
    { context, state, leSupported }: Bluetooth.SimulateAdapterParameters,
  ): Promise<void> {
    const tab = this.#browser.tab(context);
    const root = await this.#browser.link.open(PURPOSE);
    session.use(tab);
    await this.#inTurn(async () => {
      session.signal.throwIfAborted();
      tab.top.throwIfDestroyed();
      const current = this.#current;
      if (current && current.owner !== session) throw taken();
      if (current?.tab === tab) {
        // The spec refuses any `leSupported` here, but Puppeteer always sends it.
        if (leSupported !== undefined && leSupported !== current.leSupported)
          throw new BidiError(
            'invalid argument',
            'leSupported cannot change. Send bluetooth.disableSimulation first.',
          );
        return root.send('BluetoothEmulation.setSimulatedCentralState', { state });
      }
      await this.#endIf(() => true);
      const options = { root, tab, owner: session, leSupported: leSupported ?? true };
      await root
        .send('BluetoothEmulation.enable', { state, leSupported: options.leSupported })
        .catch((error: unknown) => {
          throw error instanceof CdpError && /already enabled/.test(error.message) ? taken() : error;
        });
      this.#adapter = new Adapter(options, this.#sessions);
    });
    await this.#browser.reconcile([tab]);
  }

  async disable(session: Session, context: string): Promise<void> {
    const tab = this.#browser.tab(context);
    await this.#browser.link.open(PURPOSE);
    await this.#inTurn(() => this.#endIf((adapter) => adapter.tab === tab && adapter.owner === session));
    await this.#browser.reconcile([tab]);
  }

  /** Runs `change` on the adapter that the session has given to the tab. */
  async change(
    session: Session,
    context: string,
    change: (adapter: Adapter) => Promise<unknown>,
  ): Promise<void> {
    const tab = this.#browser.tab(context);
    await this.#browser.link.open(PURPOSE);
    await this.#inTurn(() => {
      const current = this.#current;
      if (current?.tab === tab && current.owner === session) return change(current);
      throw new BidiError(
        'invalid argument',
        `The context ${context} has no simulated adapter. Send bluetooth.simulateAdapter first.`,
      );
    });
  }

  get #current(): Adapter | undefined {
    return this.#adapter?.root.closed ? undefined : this.#adapter;
  }

  async #endIf(over: (adapter: Adapter) => boolean): Promise<void> {
    const adapter = this.#adapter;
    if (!adapter || !over(adapter)) return;
    this.#adapter = undefined;
    await adapter.disable();
  }

  #inTurn(step: () => Promise<unknown>): Promise<unknown> {
    const done = this.#queue.then(() =>
      within(DEADLINES.bluetoothAnswer, step(), () => {
        throw new BidiError(
          'unknown error',
          `Chrome's Bluetooth simulation has not answered for ${inSeconds(DEADLINES.bluetoothAnswer)}. Send bluetooth.disableSimulation.`,
        );
      }),
    );
    this.#queue = Promise.allSettled([done]).then(() => undefined);
    return done;
  }
}
