/** Between the Fetch domain's fields and the changes to a hop, which all who intercept it share. */
import type { Protocol } from 'devtools-protocol';
import type { Network } from '../../../../../shared/protocol/index.ts';
import { decodeUtf8, deserializeBytes } from '../../../../browser/network/bytes.ts';
import { type HeaderList, headerValue, isNamed } from '../../../../browser/network/headers.ts';
import type { Hop, RequestEdit, ResponseEdit } from '../../../../browser/network/hop.ts';
import { CdpError } from '../../../../cdp/errors.ts';
import { editRequest, editResponse } from '../../../network/edits.ts';
import { optional, optionalList, type Params, required } from '../params.ts';

const base64 = (value: string | undefined): Network.BytesValue | undefined =>
  value === undefined ? undefined : { type: 'base64', value };

const trimmed = (value: string): string => value.replace(/^[ \t]+|[ \t]+$/g, '');

function readHeaders(params: Params, name: string): Network.Header[] | undefined {
  return optionalList(params, name, 'object')?.map((entry) => ({
    name: required(entry, 'name', 'string'),
    value: { type: 'string', value: trimmed(required(entry, 'value', 'string')) },
  }));
}

function readBinaryHeaders(params: Params): Network.Header[] | undefined {
  const given = base64(optional(params, 'binaryResponseHeaders', 'string'));
  return (
    given &&
    deserializeBytes(given)
      .split('\0')
      .filter(Boolean)
      .map((line) => {
        const [name = '', ...rest] = line.split(':');
        return { name, value: { type: 'base64', value: btoa(trimmed(rest.join(':'))) } };
      })
  );
}

export function readRequestEdit(hop: Hop, params: Params): RequestEdit {
  const edit = editRequest(hop, {
    request: '',
    url: optional(params, 'url', 'string'),
    method: optional(params, 'method', 'string'),
    headers: readHeaders(params, 'headers'),
    body: base64(optional(params, 'postData', 'string')),
  });
  // In CDP, unlike BiDi, a request whose headers leave the cookies out still gets them.
  if (!edit.headers || headerValue(edit.headers, 'cookie') !== undefined) return edit;
  return {
    ...edit,
    headers: [...edit.headers, ...hop.requestHeaders.filter((header) => isNamed(header, 'cookie'))],
  };
}

/** `blank`: the request has not been sent. */
export function readResponseEdit(hop: Hop, blank: boolean, params: Params): ResponseEdit {
  const statusCode = optional(params, 'responseCode', 'number');
  if (statusCode !== undefined && !(Number.isInteger(statusCode) && statusCode > 0))
    throw new CdpError('Invalid http status code or phrase');
  return editResponse(hop, blank, {
    statusCode,
    reasonPhrase: optional(params, 'responsePhrase', 'string') ?? (statusCode === 200 ? 'OK' : undefined),
    headers: readHeaders(params, 'responseHeaders') ?? readBinaryHeaders(params),
    body: base64(optional(params, 'body', 'string')),
  });
}

const entriesOf = (headers: HeaderList): Protocol.Fetch.HeaderEntry[] =>
  headers.map(({ name, value }) => ({ name, value: decodeUtf8(value) ?? value }));

/** Chrome's event, with the changes of those whose turn came before. */
export function withEdits(
  event: Protocol.Fetch.RequestPausedEvent,
  hop: Hop,
): Protocol.Fetch.RequestPausedEvent {
  const { url = event.request.url, method = event.request.method, headers, body } = hop.requestEdit;
  const request = { ...event.request, url, method };
  if (headers)
    request.headers = Object.fromEntries(entriesOf(headers).map(({ name, value }) => [name, value]));
  if (body !== undefined)
    Object.assign(request, {
      hasPostData: true,
      postData: decodeUtf8(body),
      postDataEntries: [{ bytes: btoa(body) }],
    });
  if (event.responseStatusCode === undefined || !Object.keys(hop.responseEdit).length)
    return { ...event, request };
  const { status, statusText, headers: head } = hop.head;
  return {
    ...event,
    request,
    responseStatusCode: status,
    responseStatusText: statusText,
    responseHeaders: entriesOf(head),
  };
}
