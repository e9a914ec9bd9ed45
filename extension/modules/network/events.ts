import type { Events, Network } from '../../../shared/protocol/index.ts';
import { mimeTypeOf, sizeOf } from '../../browser/network/headers.ts';
import type { Hop, ResponseHead } from '../../browser/network/hop.ts';
import type { Stage } from '../../browser/network/machine.ts';
import type { NetworkRequest, RequestStep } from '../../browser/network/request.ts';
import type { Session } from '../../session/session.ts';
import { challengesOf } from './challenges.ts';
import { chromeRequestFields, initiatorOf, requestData, serializeHeaders } from './request-data.ts';

export const NETWORK_EVENTS = [
  'network.beforeRequestSent',
  'network.responseStarted',
  'network.authRequired',
  'network.responseCompleted',
  'network.fetchError',
] as const;

/** A paused response has no protocol yet, and the scheme is the spec's word for an unknown one. */
const protocolOf = ({ response, url }: Hop): string =>
  response?.protocol && response.protocol !== 'unknown' ? response.protocol : url.replace(/:.*/s, '');

function responseData(hop: Hop, head: ResponseHead): Network.ResponseData {
  const { response, fromCache } = hop;
  // Until the body has come, Chrome has counted the head alone.
  const headSize = Math.max(0, response?.encodedDataLength ?? sizeOf(head.headers));
  return {
    url: hop.url,
    protocol: protocolOf(hop),
    status: head.status,
    statusText: head.statusText,
    fromCache,
    headers: serializeHeaders(head.headers),
    mimeType: response?.mimeType || mimeTypeOf(head.headers),
    bytesReceived: hop.transferSize ?? headSize,
    headersSize: headSize,
    bodySize: hop.encodedSize,
    content: { size: hop.decodedSize },
    authChallenges: challengesOf(head),
    // Puppeteer reads this.
    ...(response?.securityDetails && { 'goog:securityDetails': response.securityDetails }),
  };
}

export const listens = (session: Session, stage: Stage, { tab, isDefaultIcon }: NetworkRequest): boolean =>
  !isDefaultIcon && !session.signal.aborted && session.subscribed(`network.${stage}`, tab);

/** Sends the step's event, with the request as it is now. With `intercepts`, it is blocked. */
export function announce(sessions: readonly Session[], step: RequestStep, intercepts?: string[]): void {
  const { stage, request, hop, errorText } = step;
  // Only a session that is to decide hears of a stage twice.
  if (step.again && !intercepts) return;
  const listeners = sessions.filter((session) => listens(session, stage, request));
  if (!listeners.length) return;
  const data = requestData(request, hop);
  const params = {
    context: request.frame?.id ?? null,
    userContext: request.frame ? request.tab.userContext : null,
    navigation: request.navigation ?? null,
    redirectCount: hop.index,
    timestamp: Date.now(),
    isBlocked: !!intercepts,
    intercepts,
    request: data,
    ...(stage === 'beforeRequestSent'
      ? { request: { ...data, ...chromeRequestFields(request, hop) }, initiator: initiatorOf(request) }
      : stage === 'fetchError'
        ? { errorText }
        : { response: responseData(hop, intercepts ? hop.head : hop.observedHead) }),
  } as Events[`network.${Stage}`];
  for (const session of listeners) session.emit(`network.${stage}`, params, request.tab);
}
