import type { Protocol } from 'devtools-protocol';
import { Hop, isRedirect } from './hop.ts';

export type Stage =
  'beforeRequestSent' | 'responseStarted' | 'authRequired' | 'responseCompleted' | 'fetchError';

/** Chrome holds the request at this stage until it is answered. */
export type Paused =
  | {
      stage: 'beforeRequestSent';
      event: Protocol.Fetch.RequestPausedEvent;
      cookies?: Protocol.Network.Cookie[];
    }
  | { stage: 'responseStarted'; event: Protocol.Fetch.RequestPausedEvent }
  | { stage: 'authRequired'; event: Protocol.Fetch.AuthRequiredEvent };

export interface Step<P extends Paused> {
  stage: Stage;
  hop: Hop;
  paused?: P;
  /** This stage of the hop has been reported before, and is only here again because Chrome has paused it. */
  again?: boolean;
  errorText?: string;
}

/**
 * Chrome reports these as failures although the whole response has come.
 * Seen in Chrome 156; no test, as only the Web Platform Tests go through every status.
 */
const completes = (errorText: string, { status }: { status: number }): boolean =>
  errorText === 'net::ERR_HTTP_RESPONSE_CODE_FAILURE' ||
  (errorText === 'net::ERR_ABORTED' && (status === 204 || status === 205));

const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

/**
 * Puts what Chrome reports about one request into the spec's order. The renderer (`sent`, `responded`, `finished`),
 * the network service (the two extras) and the interceptor (`paused`) each keep their own order, but overtake one
 * another. So each input is only noted, and a stage is reported once all that belongs to it is there. It has no
 * clock: whoever finds it `waiting` for too long calls `hurry`.
 */
export class RequestMachine<P extends Paused = Paused> {
  readonly hops: Hop[] = [];
  readonly #report: (step: Step<P>) => void;
  readonly #requestExtras: Protocol.Network.RequestWillBeSentExtraInfoEvent[] = [];
  readonly #responseExtras: Protocol.Network.ResponseReceivedExtraInfoEvent[] = [];
  /** The extras carry no hop number, and hops that stay off the network have none. */
  #extraIndex = 0;
  #sentCount = 0;
  #hopIndex = 0;
  #progress: 'new' | 'sent' | 'challenged' | 'started' | 'ended' = 'new';
  #paused: P | undefined;
  #response: Protocol.Network.ResponseReceivedEvent | undefined;
  #end: { errorText?: string; timestamp?: number; transferSize?: number } | undefined;
  #decodedSize = 0;
  #fromMemoryCache = false;
  #advancing = false;

  constructor(report: (step: Step<P>) => void) {
    this.#report = report;
  }

  /** The hop that is being reported. */
  get hop(): Hop | undefined {
    return this.hops[this.#hopIndex];
  }

  get begun(): boolean {
    return this.#progress !== 'new';
  }

  get ended(): boolean {
    return this.#progress === 'ended';
  }

  /** It holds something back for the sake of an event that may never come. */
  get waiting(): boolean {
    const { hop } = this;
    if (this.ended) return false;
    if (!hop || this.#paused) return !!this.#paused;
    return (
      !this.begun || !!this.#end || (!!hop.response && (this.#progress !== 'started' || !this.#isLast(hop)))
    );
  }

  sent(event: Protocol.Network.RequestWillBeSentEvent): void {
    // A request that moves to another target may be announced by both.
    if (this.#sentCount && !event.redirectResponse) return;
    const index = this.#sentCount++;
    const previous = this.hops[index - 1];
    if (previous) {
      previous.response = event.redirectResponse;
      previous.hasExtra ||= event.redirectHasExtraInfo;
      previous.fromMemoryCache = this.#fromMemoryCache;
      previous.endTime = event.timestamp;
      this.#fromMemoryCache = false;
    }
    (this.hops[index] ?? this.#addHop(event.request)).sent = event;
    this.#advance();
  }

  requestExtra(event: Protocol.Network.RequestWillBeSentExtraInfoEvent): void {
    this.#requestExtras.push(event);
    this.#advance();
  }

  responseExtra(event: Protocol.Network.ResponseReceivedExtraInfoEvent): void {
    this.#responseExtras.push(event);
    this.#advance();
  }

  paused(paused: P): void {
    this.#paused = paused;
    this.#advance();
  }

  servedFromMemory(): void {
    this.#fromMemoryCache = true;
  }

  responded(event: Protocol.Network.ResponseReceivedEvent): void {
    this.#response = event;
    this.#advance();
  }

  received(size: number): void {
    this.#decodedSize += size;
  }

  finished(timestamp?: number, transferSize?: number): void {
    this.#end ??= { timestamp, transferSize };
    this.#advance();
  }

  failed(errorText: string, timestamp?: number): void {
    this.#end ??= { errorText, timestamp };
    this.#advance();
  }

  /** Reports what it can without the missing events. */
  hurry(): void {
    this.#advance(true);
  }

  #addHop(request: Protocol.Network.Request): Hop {
    const hop = new Hop(this.hops.length, request);
    this.hops.push(hop);
    return hop;
  }

  #isLast(hop: Hop): boolean {
    return hop === this.hops.at(-1);
  }

  /** A listener may give it input; the loop that is running takes that up. */
  #advance(hurried = false): void {
    if (this.#advancing) return;
    this.#advancing = true;
    try {
      while (!this.ended && (this.#step(hurried) || (hurried && this.#placePause())));
    } finally {
      this.#advancing = false;
    }
  }

  /** Returns whether it got any further. */
  #step(hurried: boolean): boolean {
    const { hop } = this;
    if (!hop) return false;
    this.#gather(hop);
    const paused = this.#pauseOf(hop);
    if (this.#progress === 'new') return this.#begin(hop, paused, hurried);
    if (paused?.stage === 'authRequired') return this.#challenge(hop, paused, paused.event.authChallenge);
    if (this.#progress !== 'started') return this.#start(hop, paused, hurried);
    return this.#complete(hop, hurried);
  }

  #gather(hop: Hop): void {
    if (this.#isLast(hop)) {
      hop.response = this.#response?.response;
      if (this.#response) hop.hasExtra ||= this.#response.hasExtraInfo;
      hop.fromMemoryCache = this.#fromMemoryCache;
      hop.decodedSize = this.#decodedSize;
      hop.transferSize = this.#end?.transferSize;
      hop.endTime = this.#end?.timestamp;
    }
    // The memory cache repeats what was true of the request that filled it.
    if (hop.fromMemoryCache) hop.hasExtra = false;
    const none = hop.hasExtra === false || hop.provided;
    hop.requestExtra = none ? undefined : this.#requestExtras[this.#extraIndex];
    hop.responseExtra = none ? undefined : this.#responseExtras[this.#extraIndex];
  }

  /** A pause says nothing of its hop but the URL. Chrome has at most one for a request at a time. */
  #pauseOf(hop: Hop): P | undefined {
    const paused = this.#paused;
    if (!paused || this.#end) return undefined;
    const { url } = paused.event.request;
    if (url !== withoutFragment(hop.url) && url !== hop.original.url) return undefined;
    // A hop whose redirect the renderer has seen is over.
    if (hop.response && !this.#isLast(hop)) return undefined;
    if (paused.stage === 'beforeRequestSent') return this.#progress === 'new' ? paused : undefined;
    return this.#progress === 'started' ? undefined : paused;
  }

  /** The renderer has not announced the hop that is paused. */
  #placePause(): boolean {
    const paused = this.#paused;
    const { hop } = this;
    if (!paused || this.#end) return false;
    const repeated = hop && paused.event.request.url === hop.original.url && !isRedirect(hop.head);
    if (repeated) this.#emit({ stage: paused.stage, hop, paused, again: true });
    else this.#addHop(paused.event.request);
    return true;
  }

  #begin(hop: Hop, paused: P | undefined, hurried: boolean): boolean {
    if (paused?.stage === 'beforeRequestSent') {
      hop.pausedRequest = paused.event;
      hop.storedCookies = paused.cookies ?? [];
    } else {
      const noExtra =
        hop.hasExtra === false || (hop.hasExtra === undefined && (paused || this.#end?.errorText));
      if (!hop.requestExtra && !noExtra && !hurried) return false;
    }
    this.#progress = 'sent';
    return this.#emit({ stage: 'beforeRequestSent', hop, paused: hop.pausedRequest && paused });
  }

  #challenge(hop: Hop, paused: P, challenge: Protocol.Fetch.AuthChallenge): boolean {
    hop.challenge = challenge;
    if (this.#progress === 'challenged') return this.#emit({ stage: 'authRequired', hop, paused });
    this.#progress = 'challenged';
    return this.#emit({ stage: 'responseStarted', hop });
  }

  #start(hop: Hop, paused: P | undefined, hurried: boolean): boolean {
    if (paused?.stage === 'responseStarted') {
      // A response that we replace is said to have no extras, though they have come.
      if (hop.requestExtra) hop.hasExtra = true;
    } else if (!hop.response && this.#isLast(hop)) {
      const errorText = this.#end?.errorText;
      if (errorText) return this.#fail(hop, errorText);
      if (!this.#end || !hurried) return false;
    }
    if (hop.hasExtra && !hop.responseExtra && !hurried) return false;
    if (paused?.stage === 'responseStarted' && !hop.provided) hop.pausedResponse = paused.event;
    const challenged = hop.challenge && hop.receivedHead.status;
    hop.challenge = undefined;
    this.#progress = 'started';
    const again = challenged !== undefined && challenged === hop.receivedHead.status;
    return (again && !paused) || this.#emit({ stage: 'responseStarted', hop, paused, again });
  }

  #complete(hop: Hop, hurried: boolean): boolean {
    // A paused response starts before it is known whether extras will come.
    if (hop.hasExtra && !hop.responseExtra && !hurried) return false;
    if (!this.#isLast(hop)) {
      if (hop.hasExtra ?? hop.requestExtra) this.#extraIndex++;
      this.#emit({ stage: 'responseCompleted', hop });
      this.#hopIndex++;
      this.#progress = 'new';
      return true;
    }
    if (!this.#end) return false;
    const { errorText } = this.#end;
    if (errorText && !(hop.response && completes(errorText, hop.head))) return this.#fail(hop, errorText);
    if (!hop.response && !hurried) return false;
    this.#progress = 'ended';
    return this.#emit({ stage: 'responseCompleted', hop });
  }

  #fail(hop: Hop, errorText: string): boolean {
    this.#progress = 'ended';
    return this.#emit({ stage: 'fetchError', hop, errorText });
  }

  #emit(step: Step<P>): true {
    if (step.paused) this.#paused = undefined;
    this.#report(step);
    return true;
  }
}
