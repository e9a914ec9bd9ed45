/** Turns the parameters of commands into changes to a request or response. All checks come before any change. */
import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';
import { type Bytes, decodeUtf8, deserializeBytes, encodeUtf8 } from '../../browser/network/bytes.ts';
import { type Header, type HeaderList, isNamed, withHeader, without } from '../../browser/network/headers.ts';
import type { Hop, RequestEdit, ResponseEdit } from '../../browser/network/hop.ts';

const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;
const BAD_HEADER_VALUE = /^[ \t]|[ \t]$|[\0\r\n]/;
/** Chrome's network service sets these itself, and takes them from nobody. */
const RESERVED_HEADERS =
  /^(content-length|host|trailer|te|upgrade|cookie2|keep-alive|transfer-encoding|set-cookie|proxy-.*)$/i;
const MAX_STATUS = 999;

function header(name: string, value: Bytes): Header {
  if (!TOKEN.test(name))
    throw new BidiError('invalid argument', `Invalid header name ${JSON.stringify(name)}`);
  if (BAD_HEADER_VALUE.test(value)) {
    throw new BidiError(
      'invalid argument',
      `Invalid header value for ${name}: it may have no line break or NUL, and no space at either end`,
    );
  }
  return { name, value };
}

export const readHeaders = (headers: Network.Header[]): HeaderList =>
  headers.map(({ name, value }) => header(name, deserializeBytes(value)));

export function checkSendable(headers: HeaderList): void {
  for (const { name, value } of headers) {
    if (RESERVED_HEADERS.test(name) || /^connection:upgrade$/i.test(`${name}:${value}`))
      throw new BidiError(
        'unsupported operation',
        `Unsafe header ${name}: Chrome lets nobody set it in a request`,
      );
    if (decodeUtf8(value) === undefined)
      throw new BidiError(
        'unsupported operation',
        `Chrome can set the request header ${name} only to UTF-8 text`,
      );
  }
}

const cookiePair = ({ name, value }: Network.CookieHeader): Bytes =>
  `${encodeUtf8(name)}=${deserializeBytes(value)}`;

function setCookieHeader(cookie: Network.SetCookieHeader): Header {
  const attribute = (name: string, value: string | number | undefined): string =>
    value === undefined ? '' : `;${name}=${encodeUtf8(String(value))}`;
  return header(
    'Set-Cookie',
    cookiePair(cookie) +
      attribute('Expires', cookie.expiry) +
      attribute('Max-Age', cookie.maxAge) +
      attribute('Domain', cookie.domain) +
      attribute('Path', cookie.path) +
      (cookie.secure ? ';Secure' : '') +
      (cookie.httpOnly ? ';HttpOnly' : '') +
      attribute('SameSite', cookie.sameSite),
  );
}

/** The hop's changes so far, with these on top. */
export function editRequest(hop: Hop, params: Network.ContinueRequestParameters): RequestEdit {
  const edit = { ...hop.requestEdit };
  if (params.url !== undefined) {
    if (!URL.canParse(params.url))
      throw new BidiError('invalid argument', `${JSON.stringify(params.url)} is not an absolute URL`);
    edit.url = new URL(params.url).href;
  }
  if (params.method !== undefined) {
    if (!TOKEN.test(params.method))
      throw new BidiError('invalid argument', `${JSON.stringify(params.method)} is not an HTTP method`);
    edit.method = params.method;
  }
  if (params.headers) {
    const { host } = new URL(edit.url ?? hop.url);
    // Chrome works out the length and the host, so a client that states them loses nothing.
    edit.headers = without(readHeaders(params.headers), 'content-length').filter(
      (given) => !isNamed(given, 'host') || given.value !== host,
    );
    const own = hop.requestHeaders;
    checkSendable(
      edit.headers.filter(
        (given) =>
          !own.some(({ name, value }) => isNamed(given, name.toLowerCase()) && value === given.value),
      ),
    );
  }
  if (params.cookies) {
    const cookies = header('Cookie', params.cookies.map(cookiePair).join(';'));
    checkSendable([cookies]);
    edit.headers = withHeader(edit.headers ?? hop.requestHeaders, cookies);
  }
  if (params.body) edit.body = deserializeBytes(params.body);
  return edit;
}

/** The spec's "update the response". A request that has not been sent has a blank response. */
export function editResponse(
  hop: Hop,
  blank: boolean,
  { statusCode, reasonPhrase, headers, cookies, body }: Omit<Network.ProvideResponseParameters, 'request'>,
): ResponseEdit {
  const edit = { ...hop.responseEdit };
  if (statusCode !== undefined) {
    if (statusCode > MAX_STATUS)
      throw new BidiError('invalid argument', `A status code is at most ${MAX_STATUS}`);
    edit.status = statusCode;
  }
  if (reasonPhrase !== undefined) {
    if (/[\0\r\n]/.test(reasonPhrase))
      throw new BidiError('invalid argument', 'A reason phrase may have no line break or NUL');
    edit.statusText = reasonPhrase;
  }
  if (headers) edit.headers = readHeaders(headers);
  if (cookies) {
    const kept = headers ? edit.headers : blank ? [] : without(hop.head.headers, 'set-cookie');
    edit.headers = [...(kept ?? []), ...cookies.map(setCookieHeader)];
  }
  if (body) edit.body = deserializeBytes(body);
  return edit;
}
