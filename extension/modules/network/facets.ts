import type { Protocol } from 'devtools-protocol';
import type { Tab } from '../../browser/tabs/tab.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { ALL_KINDS } from '../../browser/targets/target.ts';
import { STORE_LIMITS } from './collectors.ts';

/** Longer request bodies are not sent along with every event, but read when they are collected. */
const INLINE_BODY_BYTES = 65_536;
const MIN_BUFFER_BYTES = 32_000_000;
/** A collector's limit is for the encoded body, and Chrome keeps the decoded one. */
const COMPRESSION_ALLOWANCE = 4;

/** How many bytes of bodies a CDP client has Chrome keep: for a target, and for one response. */
export interface BodyBuffers {
  total: number;
  resource: number;
}

export interface NetworkState {
  /** How many bytes of bodies Chrome keeps for a target. */
  buffer: number;
  cdp: BodyBuffers | undefined;
}

export const bufferFor = (maxBodySize: number): number =>
  maxBodySize &&
  Math.min(STORE_LIMITS.bytes, Math.max(MIN_BUFFER_BYTES, maxBodySize * COMPRESSION_ALLOWANCE));

export function largestOf(wishes: BodyBuffers[]): BodyBuffers | undefined {
  if (!wishes.length) return undefined;
  return {
    total: Math.max(...wishes.map(({ total }) => total)),
    resource: Math.max(...wishes.map(({ resource }) => resource)),
  };
}

export function networkFacet(
  want: (tab: Tab) => NetworkState | undefined,
  onOff: (tab: Tab) => void,
): Facet<NetworkState> {
  return {
    kinds: ALL_KINDS,
    want,
    apply({ cdp, kind, tab }, next) {
      if (!next && kind === 'page') onOff(tab);
      if (!next) return cdp.send('Network.disable');
      return cdp.send('Network.enable', {
        maxTotalBufferSize: Math.max(next.buffer, next.cdp?.total ?? 0),
        maxResourceBufferSize: Math.max(next.buffer, next.cdp?.resource ?? 0),
        // Playwright reads a request's body only from its event.
        maxPostDataSize: next.cdp ? undefined : INLINE_BODY_BYTES,
        // The network service then keeps bodies too, byte for byte and beyond their document. With the newer
        // `Network.configureDurableMessages` the renderer would keep none, and a service worker's answers be lost.
        // Seen in Chrome 156; test: e2e/network/bodies.test.ts, "keep documents, and the bodies of cross-site frames".
        enableDurableMessages: next.buffer > 0 && kind !== 'worker',
      });
    },
  };
}

export interface FetchState {
  /** Fetch's patterns for the requests and the responses to pause. With neither, it is on for those that are paused. */
  requests: string[];
  responses: string[];
  challenges: boolean;
}

export const pausesNothing = ({ requests, responses }: FetchState): boolean =>
  !requests.length && !responses.length;

function toPatterns(
  globs: string[],
  requestStage: Protocol.Fetch.RequestStage,
): Protocol.Fetch.RequestPattern[] {
  return (globs.includes('*') ? ['*'] : [...new Set(globs)]).map((urlPattern) => ({
    urlPattern,
    requestStage,
  }));
}

export function fetchFacet(want: (tab: Tab) => FetchState | undefined): Facet<FetchState> {
  return {
    // A dedicated worker's requests are paused in its document's target.
    // Seen in Chrome 156; test: e2e/network/interception.test.ts, "reach cross-site frames, dedicated workers".
    kinds: ['page', 'iframe', 'shared_worker', 'service_worker'],
    want,
    apply({ cdp }, next) {
      if (!next) return cdp.send('Fetch.disable');
      const patterns = pausesNothing(next)
        ? [{ urlPattern: 'no URL looks like this' }]
        : [...toPatterns(next.requests, 'Request'), ...toPatterns(next.responses, 'Response')];
      return cdp.send('Fetch.enable', { patterns, handleAuthRequests: next.challenges });
    },
  };
}
