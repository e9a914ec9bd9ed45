import type { Protocol } from 'devtools-protocol';
import { deferred, ignore, within } from '../../../shared/async.ts';
import { Emitter } from '../../../shared/emitter.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { Refusal } from '../../policy/policy.ts';
import type { Frame } from '../frames/frame.ts';
import { isDetour } from '../navigation/detours.ts';
import type { Tab, TabHost } from '../tabs/tab.ts';
import type { Target } from '../targets/target.ts';
import { ignoreEnded } from './pause.ts';
import { NetworkRequest, PATIENCE_MS, type RequestOwner, type RequestStep } from './request.ts';

/** How many ended requests are remembered, so that a late event does not pass for a new request. */
const REMEMBERED = 1000;
/** A document that has not ended this long after one of its resources is really still coming. */
const DOCUMENT_END_MS = 100;

export interface RequestEvents {
  /** Chrome has announced a request; its first step may come later. */
  opened: NetworkRequest;
  step: RequestStep;
  /** A pause has ended. */
  released: NetworkRequest;
  closed: NetworkRequest;
}

/** What the tracker needs to know of the facets that turn Network and Fetch on. */
export interface RequestDemand {
  /** Whether the target's events of that domain are meant for us. A client may turn it on for itself, with raw CDP. */
  enabled(target: Target, domain: 'Network' | 'Fetch'): boolean;
  holds: RequestOwner['holds'];
  /** Whether anybody will look at the cookies of a paused request. */
  wantsCookies(tab: Tab): boolean;
}

function frameOf(target: Target, frameId: string | undefined): Frame | undefined {
  const { kind, tab, info, parent } = target;
  if (kind === 'service_worker' || kind === 'shared_worker') return undefined;
  if (kind === 'worker') return parent && frameOf(parent, frameId ?? info.parentFrameId);
  return (frameId ? tab.frameByCdpId(frameId) : undefined) ?? tab.frameByCdpId(info.targetId) ?? tab.top;
}

/** The requests in flight. One request's events may come from several targets, so they are gathered by its id. */
export class Requests extends Emitter<RequestEvents> {
  readonly #demand: RequestDemand;
  readonly #byId = new Map<string, NetworkRequest>();
  readonly #byTab = new WeakMap<Tab, Set<NetworkRequest>>();
  /** Whether each was abandoned. */
  readonly #ended = new Map<string, boolean>();
  readonly #owner: RequestOwner = {
    step: (step) => this.emit('step', step),
    holds: (request, url) => this.#demand.holds(request, url),
    released: (request) => this.emit('released', request),
    closed: (request) => this.#forget(request),
  };

  constructor(browser: TabHost, demand: RequestDemand) {
    super();
    this.#demand = demand;
    browser.on('targetAttached', (target) => {
      this.#followNetwork(target);
      this.#followFetch(target);
      this.#followDocuments(target);
    });
    browser.on('frameDestroyed', (root) => {
      const frames = new Set<Frame | undefined>(root.subtree());
      for (const request of this.of(root.tab)) {
        if (!root.parent) request.abandon();
        else if (frames.has(request.frame)) request.orphan();
      }
    });
  }

  of(tab: Tab): NetworkRequest[] {
    return [...(this.#byTab.get(tab) ?? [])];
  }

  /** Chrome will say no more about the tab's requests. */
  abandon(tab: Tab): void {
    for (const request of this.of(tab)) request.abandon();
  }

  #open(id: string, target: Target): NetworkRequest | undefined {
    let request = this.#byId.get(id);
    if (request || this.#ended.has(id) || !this.#demand.enabled(target, 'Network')) return request;
    request = new NetworkRequest(id, target, this.#owner);
    this.#byId.set(id, request);
    this.#byTab.set(target.tab, (this.#byTab.get(target.tab) ?? new Set()).add(request));
    return request;
  }

  #forget(request: NetworkRequest): void {
    this.#byId.delete(request.id);
    this.#byTab.get(request.tab)?.delete(request);
    this.#ended.set(request.id, request.abandoned);
    if (this.#ended.size > REMEMBERED) this.#ended.delete(this.#ended.keys().next().value ?? '');
    this.emit('closed', request);
  }

  #followNetwork(target: Target): void {
    const { cdp } = target;
    const reported = (id: string): NetworkRequest | undefined => {
      const request = this.#byId.get(id);
      if (request) request.target = target;
      return request;
    };
    cdp.on('Network.requestWillBeSent', (event) => void this.#sent(target, event));
    cdp.on('Network.requestWillBeSentExtraInfo', (event) => {
      const request = this.#open(event.requestId, target);
      if (request) request.networkTarget = target;
      request?.feed((machine) => machine.requestExtra(event));
    });
    cdp.on('Network.responseReceivedExtraInfo', (event) =>
      this.#open(event.requestId, target)?.feed((machine) => machine.responseExtra(event)),
    );
    cdp.on('Network.requestServedFromCache', ({ requestId }) =>
      reported(requestId)?.machine.servedFromMemory(),
    );
    cdp.on('Network.responseReceived', (event) =>
      reported(event.requestId)?.feed((machine) => machine.responded(event)),
    );
    cdp.on('Network.dataReceived', ({ requestId, dataLength }) =>
      reported(requestId)?.machine.received(dataLength),
    );
    cdp.on('Network.loadingFinished', ({ requestId, timestamp, encodedDataLength }) => {
      const request = reported(requestId);
      if (request)
        this.#afterDocument(request, () =>
          request.feed((machine) => machine.finished(timestamp, Math.max(0, encodedDataLength))),
        );
    });
    cdp.on('Network.loadingFailed', ({ requestId, timestamp, errorText, blockedReason }) =>
      reported(requestId)?.feed((machine) =>
        machine.failed(errorText || `Blocked: ${blockedReason ?? 'other'}`, timestamp),
      ),
    );
  }

  /**
   * Chrome reports the end of a document after parsing it, and so after the end of what the parser took from a cache.
   * Seen in Chrome 156; test: e2e/network/events.test.ts, "of a resource from the memory cache".
   */
  #afterDocument({ first }: NetworkRequest, finish: () => void): void {
    const document = first?.initiator.type === 'parser' ? this.#byId.get(first.loaderId) : undefined;
    if (!document || document.first === first) {
      finish();
      return;
    }
    const go = (): void => {
      clearTimeout(timer);
      stop();
      finish();
    };
    const timer = setTimeout(go, DOCUMENT_END_MS);
    const stop = this.on('closed', (closed) => closed === document && go());
  }

  async #sent(target: Target, event: Protocol.Network.RequestWillBeSentEvent): Promise<void> {
    const request = isDetour(event.request.url) ? undefined : this.#open(event.requestId, target);
    if (!request) return;
    request.target = target;
    const { type, requestId: causeId } = event.initiator;
    // A preflight has no frame of its own, and may overtake the request that it is for.
    const cause = type === 'preflight' && causeId ? this.#open(causeId, target) : undefined;
    if (cause) {
      cause.preflight = request;
      cause.feed(ignore);
      if (!cause.first) await this.#announced(cause);
    }
    const isNew = !request.first;
    request.locate(
      cause?.frame ?? frameOf(target, event.frameId),
      type === 'preflight' ? 'Preflight' : event.type,
    );
    request.feed((machine) => machine.sent(event));
    if (isNew) this.emit('opened', request);
  }

  async #announced(request: NetworkRequest): Promise<void> {
    const opened = deferred();
    const stop = this.on('opened', (other) => other === request && opened.resolve());
    await within(PATIENCE_MS, opened.promise, ignore);
    stop();
  }

  #followFetch(target: Target): void {
    const { cdp, tab } = target;
    cdp.on('Fetch.requestPaused', (event) => {
      if (!this.#demand.enabled(target, 'Fetch')) return;
      const { requestId, request } = event;
      if (isDetour(request.url)) cdp.send('Fetch.continueRequest', { requestId }).catch(ignoreEnded);
      else if (request.url.startsWith('file:')) void this.#pausedFile(target, event);
      else void this.#paused(target, event);
    });
    cdp.on('Fetch.authRequired', (event) => {
      if (!this.#demand.enabled(target, 'Fetch')) return;
      const { requestId } = event;
      const request = this.of(tab).find(({ fetchId }) => fetchId === requestId);
      if (request) return request.paused(target, { stage: 'authRequired', event });
      cdp
        .send('Fetch.continueWithAuth', { requestId, authChallengeResponse: { response: 'Default' } })
        .catch(ignoreEnded);
    });
  }

  async #pausedFile(target: Target, event: Protocol.Fetch.RequestPausedEvent): Promise<void> {
    try {
      await target.tab.browser.policy.checkDocument(event.request.url);
    } catch (error) {
      if (!(error instanceof Refusal)) ignoreGone(error);
      const { requestId } = event;
      return void target.cdp
        .send('Fetch.failRequest', { requestId, errorReason: 'AccessDenied' })
        .catch(ignoreEnded);
    }
    await this.#paused(target, event);
  }

  async #paused(target: Target, event: Protocol.Fetch.RequestPausedEvent): Promise<void> {
    const { cdp } = target;
    const { requestId, networkId, responseErrorReason, responseStatusCode } = event;
    // A beacon that is sent as its document goes has no Network events, or no more. The hops of one job differ after the dot.
    const watched = networkId !== undefined && !this.#ended.get(networkId);
    const id = watched ? networkId : requestId.replace(/\.\d+$/, '');
    const isRequest = responseErrorReason === undefined && responseStatusCode === undefined;
    const request = isRequest || watched ? this.#open(id, target) : this.#byId.get(id);
    if (!request || responseErrorReason) {
      cdp.send('Fetch.continueRequest', { requestId }).catch(ignoreEnded);
      if (request?.unwatched) request.abandon(`net::ERR_FAILED (${responseErrorReason})`);
      else request?.feed(ignore);
      return;
    }
    request.unwatched ||= !watched;
    request.fetchId = requestId;
    request.locate(frameOf(target, event.frameId), event.resourceType);
    if (!isRequest) return request.paused(target, { stage: 'responseStarted', event });
    const { url, headers } = event.request;
    if (watched && !this.#demand.holds(request, url)) {
      // It loses no more time, and is reported with the headers that it is really sent with.
      request.feed(ignore);
      return void cdp.send('Fetch.continueRequest', { requestId }).catch(ignoreEnded);
    }
    const stored =
      'Cookie' in headers && this.#demand.wantsCookies(target.tab)
        ? await cdp.send('Network.getCookies', { urls: [url] }).catch(ignoreGone)
        : undefined;
    if (this.#byId.has(id))
      request.paused(target, { stage: 'beforeRequestSent', event, cookies: stored?.cookies });
    else await this.#paused(target, event);
  }

  /**
   * Chrome does not report the end of requests whose document, worker or process has gone.
   * Seen in Chrome 156; test: e2e/network/events.test.ts, "end in fetchError when the connection breaks".
   */
  #followDocuments(target: Target): void {
    const { cdp, tab } = target;
    cdp.on('Page.frameNavigated', ({ frame: { id, loaderId } }) => {
      const frame = tab.frameByCdpId(id);
      const living = [loaderId, frame?.navigations.pending?.loaderId];
      for (const request of this.of(tab)) {
        const { first } = request;
        if (frame && request.frame === frame && first && !living.includes(first.loaderId)) request.orphan();
      }
    });
    // The document's request is complete before a navigation is.
    cdp.on('Page.lifecycleEvent', ({ loaderId, name }) => {
      if (name === 'load') this.#byId.get(loaderId)?.feed((machine) => machine.hurry());
    });
    const gone = (): void => {
      for (const request of this.of(tab)) {
        // A frame's navigation goes on in another target, but a pause ends with its own.
        const ours = request.target === target && !request.navigation;
        if (ours || request.pause?.cdp === cdp) request.abandon();
      }
    };
    cdp.on('Inspector.targetCrashed', gone);
    cdp.on('closed', () => (target.kind === 'page' ? this.abandon(tab) : gone()));
  }
}
