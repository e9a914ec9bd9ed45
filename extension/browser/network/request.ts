import type { Protocol } from 'devtools-protocol';
import { ignore } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { harmless } from '../../log.ts';
import type { Frame } from '../frames/frame.ts';
import { navigationIdOf } from '../navigation/navigation.ts';
import type { Tab } from '../tabs/tab.ts';
import type { Target } from '../targets/target.ts';
import { type Hop, isRedirect } from './hop.ts';
import { type Paused, RequestMachine, type Step } from './machine.ts';
import { type Outcome, Pause } from './pause.ts';

/**
 * How long a stage is held back for a piece of it that Chrome may never send.
 * Seen in Chrome 156; test: extension/browser/network/machine.test.ts, "a request ends, in order, when the network service says nothing".
 */
export const PATIENCE_MS = 400;
/** The types of request that may outlive their document. */
const KEEPALIVE_TYPES: (string | undefined)[] = ['Fetch', 'Ping', 'CSPViolationReport'];
const ABORTED = 'net::ERR_ABORTED';

type Held = Paused & { pause: Pause };

export interface RequestStep extends Omit<Step<Held>, 'paused'> {
  request: NetworkRequest;
  /** Whoever listens must end it. */
  pause: Pause | undefined;
}

export interface RequestOwner {
  step(step: RequestStep): void;
  /** Whether a hop to this URL is to be reported while it is paused, before it is sent. */
  holds(request: NetworkRequest, url: string): boolean;
  released(request: NetworkRequest): void;
  closed(request: NetworkRequest): void;
}

/** A request with all of its redirects: the state machine, its clock, and its place in the browser. */
export class NetworkRequest {
  readonly id: string;
  readonly tab: Tab;
  readonly machine = new RequestMachine<Held>((step) => this.#report(step));
  /** The target whose renderer has reported on it last. */
  target: Target;
  /** The target that the network service reports to. For a dedicated worker, that is its document's. */
  networkTarget: Target | undefined;
  /** A dedicated worker's requests are its document's. Those of other workers have no frame. */
  frame: Frame | undefined;
  /** A document's request has the id of its navigation. */
  navigation: string | undefined;
  type: Protocol.Network.ResourceType | undefined;
  preflight: NetworkRequest | undefined;
  /** Fetch's id for the hop that it has paused last. */
  fetchId: string | undefined;
  /** No renderer reports on it, so only its pauses tell how it goes. */
  unwatched = false;
  /** We ended it, not Chrome. */
  abandoned = false;
  readonly #owner: RequestOwner;
  #held: Held | undefined;
  #orphaned = false;
  #closed = false;
  #patience: ReturnType<typeof setTimeout> | undefined;
  #expiry: ReturnType<typeof setTimeout> | undefined;

  constructor(id: string, target: Target, owner: RequestOwner) {
    this.id = id;
    this.tab = target.tab;
    this.target = target;
    this.#owner = owner;
  }

  get pause(): Pause | undefined {
    return this.#held?.pause;
  }

  /** The renderer's first word of it. */
  get first(): Protocol.Network.RequestWillBeSentEvent | undefined {
    return this.machine.hops[0]?.sent;
  }

  /**
   * Chrome asks for this by itself, for the tab strip, some time after a page that names no icon has loaded.
   * Seen in Chrome 156; test: e2e/network/events.test.ts, "leave out Chrome's own request for an icon".
   */
  get isDefaultIcon(): boolean {
    const { first } = this;
    return (
      first?.type === 'Other' &&
      first.initiator.type === 'other' &&
      /^https?:\/\/[^/]+\/favicon\.ico$/.test(first.request.url)
    );
  }

  /** Notes where it comes from. The renderer knows better than the interceptor, which takes a fetch for an XHR. */
  locate(frame: Frame | undefined, type: Protocol.Network.ResourceType | undefined): void {
    this.frame ??= frame;
    if (!this.first) this.type = type ?? this.type;
    if (type !== 'Document' || this.navigation) return;
    const pending = frame?.navigations.pending;
    this.navigation = pending?.loaderId === this.id ? pending.id : navigationIdOf(this.id);
  }

  /** Gives the machine input, and sets the clock for what it then waits for. */
  feed(input: (machine: RequestMachine<Held>) => void): void {
    if (this.#closed) return;
    input(this.machine);
    if (this.#closed) return;
    if (this.machine.waiting) this.#patience ??= setTimeout(() => this.#overdue(), PATIENCE_MS);
    else this.#stopWaiting();
    if (!this.first || this.#orphaned)
      this.#expiry ??= setTimeout(() => this.#expire(), DEADLINES.orphanedRequest);
  }

  paused(target: Target, paused: Paused): void {
    const pause = new Pause(target.cdp, paused.event.requestId, (outcome) => this.#released(pause, outcome));
    const held = { ...paused, pause };
    this.#held = held;
    this.feed((machine) => {
      machine.paused(held);
      if (this.unwatched) machine.hurry();
    });
  }

  /** The paused request is not to be sent: the hop's `responseEdit` is its response, which now starts. */
  provide(hop: Hop): void {
    const held = this.#held;
    if (held?.stage !== 'beforeRequestSent') return;
    hop.provided = true;
    this.feed((machine) => machine.paused({ ...held, stage: 'responseStarted' }));
  }

  /**
   * Its document has gone. Chrome says no more of it, though a beacon that we hold is still to be decided.
   * Seen in Chrome 156; test: e2e/network/interception.test.ts, "catch a beacon".
   */
  orphan(): void {
    if (this.#held && KEEPALIVE_TYPES.includes(this.type)) {
      this.#orphaned = true;
      this.unwatched = true;
      this.feed(ignore);
    } else this.abandon();
  }

  abandon(errorText = ABORTED): void {
    this.abandoned = true;
    this.feed((machine) => {
      machine.failed(errorText);
      machine.hurry();
    });
    this.#close();
  }

  #report({ paused, ...step }: Step<Held>): void {
    this.#stopWaiting();
    this.#owner.step({ ...step, request: this, pause: paused?.pause });
    if (this.machine.ended) this.#close();
  }

  #released(pause: Pause, outcome: Outcome): void {
    if (this.#held?.pause === pause) this.#held = undefined;
    this.#owner.released(this);
    const { hop } = this.machine;
    if (!this.unwatched || !hop || outcome === 'continued') return;
    if (outcome !== 'answered') this.abandon(outcome === 'failed' ? 'net::ERR_FAILED' : ABORTED);
    else if (!isRedirect(hop.head)) {
      this.feed((machine) => {
        machine.finished();
        machine.hurry();
      });
    }
  }

  #overdue(): void {
    this.#patience = undefined;
    const { hop, begun } = this.machine;
    // It may be queued in the renderer, or behind its preflight, for any time.
    const queued =
      hop &&
      !begun &&
      !hop.response &&
      !this.#held &&
      (this.preflight?.machine.ended === false || this.#owner.holds(this, hop.url));
    this.feed((machine) => queued || machine.hurry());
  }

  #expire(): void {
    this.#expiry = undefined;
    if (this.#orphaned || (!this.first && !this.#held)) this.abandon();
    else this.feed(ignore);
  }

  #stopWaiting(): void {
    clearTimeout(this.#patience);
    this.#patience = undefined;
  }

  #close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stopWaiting();
    clearTimeout(this.#expiry);
    if (this.abandoned) this.#held?.pause.fail().catch(harmless('An abandoned request may be over already'));
    this.#held = undefined;
    this.#owner.closed(this);
  }
}
