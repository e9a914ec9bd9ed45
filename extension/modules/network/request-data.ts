/** The spec's RequestData and Initiator. */
import type { Protocol } from 'devtools-protocol';
import type { Network } from '../../../shared/protocol/index.ts';
import { decodeUtf8, encodeUtf8, serializeBytes } from '../../browser/network/bytes.ts';
import { type HeaderList, headerValue, sizeOf, valuesOf } from '../../browser/network/headers.ts';
import type { Hop } from '../../browser/network/hop.ts';
import type { NetworkRequest } from '../../browser/network/request.ts';

/** The destination and initiator type that go with each of Chrome's resource types. */
const KINDS: { [Type in Protocol.Network.ResourceType]?: [string, string | null] } = {
  Document: ['document', null],
  Stylesheet: ['style', 'link'],
  Image: ['image', 'img'],
  Media: ['video', 'video'],
  Font: ['font', 'css'],
  Script: ['script', 'script'],
  TextTrack: ['track', 'track'],
  XHR: ['', 'xmlhttprequest'],
  Fetch: ['', 'fetch'],
  Prefetch: ['', 'link'],
  EventSource: ['', 'other'],
  Manifest: ['manifest', 'link'],
  Ping: ['', 'beacon'],
  CSPViolationReport: ['report', null],
};

export const serializeHeaders = (headers: HeaderList): Network.Header[] =>
  headers.map(({ name, value }) => ({ name, value: serializeBytes(value) }));

function kindOf(
  request: NetworkRequest,
  headers: HeaderList,
): Pick<Network.RequestData, 'destination' | 'initiatorType'> {
  const { type = 'Other', frame, first } = request;
  if (type === 'Document' && frame?.parent) return { destination: 'iframe', initiatorType: 'iframe' };
  const [usual, initiatorType] = KINDS[type] ?? ['', null];
  // Only secure origins are told, and it is finer than the type: audio or video, a worker or a script.
  const told = headerValue(headers, 'sec-fetch-dest');
  const destination = told === 'empty' ? '' : (told ?? usual);
  const parsed = first?.initiator.type === 'parser' ? first.initiator.url : undefined;
  const fromStylesheet =
    (type === 'Image' || type === 'Stylesheet') && parsed && parsed !== first?.documentURL;
  if (fromStylesheet) return { destination, initiatorType: 'css' };
  return { destination, initiatorType: destination === 'audio' ? 'audio' : initiatorType };
}

/** The Cookie header says what is sent. The store adds the attributes of the cookies that came from it. */
function cookiesOf(hop: Hop, headers: HeaderList): Network.Cookie[] {
  const pairs = valuesOf(headers, 'cookie').flatMap((value) => value.split(';'));
  if (!pairs.length) return [];
  const sent = hop.requestExtra?.associatedCookies.filter(({ blockedReasons }) => !blockedReasons.length);
  // Longer paths come first in the header.
  const candidates = [...(sent?.map(({ cookie }) => cookie) ?? []), ...hop.storedCookies].sort(
    (a, b) => b.path.length - a.path.length,
  );
  const used = new Set<string>();
  const keyOf = ({ name, domain, path }: Protocol.Network.Cookie): string => `${name};${domain};${path}`;
  return pairs.map((pair) => {
    const [, rawName = '', value = ''] = /^ *(?:([^=]*)=)?(.*)$/s.exec(pair) ?? [];
    const name = decodeUtf8(rawName) ?? rawName;
    const stored = candidates.find(
      (cookie) => cookie.name === name && encodeUtf8(cookie.value) === value && !used.has(keyOf(cookie)),
    );
    if (stored) used.add(keyOf(stored));
    return {
      name,
      value: serializeBytes(value),
      domain: stored?.domain ?? new URL(hop.url).hostname,
      path: stored?.path ?? '/',
      size: rawName.length + value.length,
      httpOnly: stored?.httpOnly ?? false,
      secure: stored?.secure ?? false,
      sameSite: (stored?.sameSite?.toLowerCase() ?? 'default') as Network.SameSite,
      expiry: stored && stored.expires > 0 ? Math.floor(stored.expires) : undefined,
    };
  });
}

/** The time origin is the start of the first hop. What has not happened is 0. */
function timingsOf({ first, machine }: NetworkRequest, hop: Hop): Network.FetchTimingInfo {
  const since = (seconds: number | undefined, milliseconds = 0): number =>
    first && seconds && milliseconds >= 0
      ? Math.max(0, (seconds - first.timestamp) * 1000 + milliseconds)
      : 0;
  // The memory cache repeats the timing of the request that filled it.
  const timing = hop.fromMemoryCache ? undefined : hop.response?.timing;
  const at = (mark: keyof Protocol.Network.ResourceTiming): number =>
    since(timing?.requestTime, timing?.[mark]);
  return {
    timeOrigin: (first?.wallTime ?? 0) * 1000,
    requestTime: 0,
    redirectStart: hop.index ? since(machine.hops[0]?.response?.timing?.requestTime) : 0,
    redirectEnd: hop.index ? since(hop.sent?.timestamp) : 0,
    fetchStart: since(timing?.requestTime ?? hop.sent?.timestamp),
    dnsStart: at('dnsStart'),
    dnsEnd: at('dnsEnd'),
    connectStart: at('connectStart'),
    connectEnd: at('connectEnd'),
    tlsStart: at('sslStart'),
    requestStart: at('sendStart'),
    responseStart: at('receiveHeadersStart') || at('receiveHeadersEnd'),
    responseEnd: since(hop.endTime),
  };
}

export function requestData(request: NetworkRequest, hop: Hop): Network.RequestData {
  const headers = hop.requestHeaders;
  return {
    request: request.id,
    url: hop.url,
    method: hop.method,
    headers: serializeHeaders(headers),
    cookies: cookiesOf(hop, headers),
    headersSize: sizeOf(headers),
    bodySize: hop.requestBodySize ?? null,
    ...kindOf(request, headers),
    timings: timingsOf(request, hop),
  };
}

/** Fields outside the spec, which Puppeteer reads from `beforeRequestSent`. */
export function chromeRequestFields({ type, first }: NetworkRequest, hop: Hop): object {
  const body = hop.requestEdit.body ?? hop.inlineBody;
  return {
    'goog:resourceType': type,
    'goog:resourceInitiator': first?.initiator,
    'goog:hasPostData': body !== undefined || !!hop.original.hasPostData,
    'goog:postData': body && decodeUtf8(body),
  };
}

export function initiatorOf({ first }: NetworkRequest): Network.Initiator {
  const { type, stack, requestId, ...parser } = first?.initiator ?? { type: 'other' };
  const callFrames = stack?.callFrames.map(({ functionName, url, lineNumber, columnNumber }) => ({
    functionName,
    url,
    lineNumber: Math.max(0, lineNumber),
    columnNumber: Math.max(0, columnNumber),
  }));
  const { lineNumber, columnNumber } = callFrames?.[0] ?? parser;
  return {
    type: type === 'parser' || type === 'script' || type === 'preflight' ? type : 'other',
    lineNumber,
    columnNumber,
    stackTrace: callFrames && { callFrames },
    request: requestId,
  };
}
