import type { Protocol } from 'devtools-protocol';
import { type Bytes, encodeUtf8 } from './bytes.ts';
import { fromCdpHeaders, type HeaderList, headerValue, isNamed } from './headers.ts';

export interface RequestEdit {
  url?: string;
  method?: string;
  headers?: HeaderList;
  body?: Bytes;
}

export interface ResponseHead {
  status: number;
  statusText: string;
  headers: HeaderList;
}

export interface ResponseEdit extends Partial<ResponseHead> {
  body?: Bytes;
}

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

export const isRedirect = ({ status, headers }: ResponseHead): boolean =>
  REDIRECT_STATUSES.includes(status) && headerValue(headers, 'location') !== undefined;

const reasonOf = (extra: Protocol.Network.ResponseReceivedExtraInfoEvent | undefined): string =>
  /^\S+ \d+ (.*)/.exec(extra?.headersText ?? '')?.[1] ?? '';

/**
 * Chrome gives the scheme in lower case and keeps the rest of the response to itself.
 * Seen in Chrome 156; test: e2e/network/events.test.ts, "report a challenge that nobody intercepts".
 */
function headOfChallenge({ source, scheme, realm }: Protocol.Fetch.AuthChallenge): ResponseHead {
  const name = scheme === 'ntlm' ? 'NTLM' : scheme.replace(/^./, (first) => first.toUpperCase());
  const value = encodeUtf8(`${name} realm="${realm.replace(/["\\]/g, '\\$&')}"`);
  return source === 'Proxy'
    ? {
        status: 407,
        statusText: 'Proxy Authentication Required',
        headers: [{ name: 'Proxy-Authenticate', value }],
      }
    : { status: 401, statusText: 'Unauthorized', headers: [{ name: 'WWW-Authenticate', value }] };
}

/**
 * One request and its response; a redirect begins the next. The fields are the pieces that Chrome has reported so
 * far and the changes made while it was paused. The getters give the best account that those allow.
 */
export class Hop {
  /** How many redirects came before it. */
  readonly index: number;
  /** As first reported. */
  readonly original: Protocol.Network.Request;
  sent: Protocol.Network.RequestWillBeSentEvent | undefined;
  pausedRequest: Protocol.Fetch.RequestPausedEvent | undefined;
  /** The cookie store's entries for the URL, looked up because a paused request has only a Cookie header. */
  storedCookies: Protocol.Network.Cookie[] = [];
  requestExtra: Protocol.Network.RequestWillBeSentExtraInfoEvent | undefined;
  /** The challenge that stands in for the response until there is one. */
  challenge: Protocol.Fetch.AuthChallenge | undefined;
  pausedResponse: Protocol.Fetch.RequestPausedEvent | undefined;
  response: Protocol.Network.Response | undefined;
  responseExtra: Protocol.Network.ResponseReceivedExtraInfoEvent | undefined;
  /** Whether it went over the network, so that the two "extra" events come. Unknown until the response. */
  hasExtra: boolean | undefined;
  fromMemoryCache = false;
  decodedSize = 0;
  /** With the headers. Known at the end. */
  transferSize: number | undefined;
  /** On Chrome's monotonic clock, in seconds. */
  endTime: number | undefined;
  requestEdit: RequestEdit = {};
  responseEdit: ResponseEdit = {};
  /** It was answered by us, and never sent. */
  provided = false;

  constructor(index: number, original: Protocol.Network.Request) {
    this.index = index;
    this.original = original;
  }

  get url(): string {
    return this.requestEdit.url ?? this.original.url + (this.original.urlFragment ?? '');
  }

  get method(): string {
    return this.requestEdit.method ?? this.original.method;
  }

  get requestHeaders(): HeaderList {
    const headers = this.requestExtra
      ? fromCdpHeaders(this.requestExtra.headers)
      : (this.requestEdit.headers ?? fromCdpHeaders((this.pausedRequest?.request ?? this.original).headers));
    // An empty Cookie header is how we keep the store's cookies out of a request.
    return headers.filter((header) => header.value || !isNamed(header, 'cookie'));
  }

  /** The page's own body, if Chrome has sent all of it along. */
  get inlineBody(): Bytes | undefined {
    for (const request of [this.pausedRequest?.request, this.original]) {
      const entries = request?.postDataEntries;
      if (entries?.length && entries.every(({ bytes }) => bytes !== undefined))
        return entries.map(({ bytes = '' }) => atob(bytes)).join('');
    }
    return undefined;
  }

  /** `undefined` if there is no body, or its size is unknown. */
  get requestBodySize(): number | undefined {
    if (this.requestEdit.body !== undefined) return this.requestEdit.body.length;
    if (!this.original.hasPostData) return undefined;
    const declared = this.requestExtra && headerValue(this.requestHeaders, 'content-length');
    return declared ? Number(declared) : this.inlineBody?.length;
  }

  /** The response before any change of ours. */
  get receivedHead(): ResponseHead {
    if (this.provided) return { status: 200, statusText: '', headers: [] };
    if (this.challenge) return headOfChallenge(this.challenge);
    const { pausedResponse: paused, response, responseExtra: extra } = this;
    // The page is told of the cached response that a 304 has confirmed.
    const known = paused?.responseStatusCode ?? (extra?.statusCode === 304 ? undefined : response?.status);
    const status = known ?? extra?.statusCode ?? 0;
    const statusText =
      known === undefined ? reasonOf(extra) : (paused?.responseStatusText ?? response?.statusText ?? '');
    // Only these have Set-Cookie, and keep repeated headers apart.
    if (extra?.statusCode === status) return { status, statusText, headers: fromCdpHeaders(extra.headers) };
    const headers = paused?.responseHeaders?.map(({ name, value }) => ({ name, value: encodeUtf8(value) }));
    return { status, statusText, headers: headers ?? fromCdpHeaders(response?.headers ?? {}) };
  }

  get head(): ResponseHead {
    const received = this.receivedHead;
    const { status = received.status, statusText = received.statusText, headers } = this.responseEdit;
    return { status, statusText, headers: headers ?? received.headers };
  }

  /** For those who only listen. Chrome pauses the cached response that a 304 has confirmed, and not the 304. */
  get observedHead(): ResponseHead {
    const extra = this.responseExtra;
    if (extra?.statusCode !== 304 || this.challenge || Object.keys(this.responseEdit).length)
      return this.head;
    return { status: 304, statusText: reasonOf(extra), headers: fromCdpHeaders(extra.headers) };
  }

  get fromCache(): boolean {
    const { response } = this;
    if (this.provided || this.url.startsWith('data:')) return false;
    if (!response)
      return !!this.pausedResponse && !this.requestExtra && !!this.sent && /^http/.test(this.url);
    return this.fromMemoryCache || !!response.fromDiskCache || !!response.fromPrefetchCache;
  }

  /** The size of the response's body before its Content-Encoding is undone. */
  get encodedSize(): number {
    const { headers } = this.receivedHead;
    if (this.responseEdit.body !== undefined || !headerValue(headers, 'content-encoding'))
      return this.decodedSize;
    if (this.transferSize === undefined) return 0;
    const transferred = this.transferSize - (this.response?.encodedDataLength ?? 0);
    const declared = Number(headerValue(headers, 'content-length'));
    if (Number.isSafeInteger(declared) && declared >= 0) return declared;
    return transferred > 0 ? transferred : this.decodedSize;
  }
}
