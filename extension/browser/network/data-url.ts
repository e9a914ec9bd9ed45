import type { Protocol } from 'devtools-protocol';
import { ignore } from '../../../shared/async.ts';
import type { Navigation } from '../navigation/navigation.ts';
import type { RequestMachine } from './machine.ts';

/** What a `data:` URL holds. It is the same for whoever asks. */
export interface DataResponse {
  contentType: string;
  body: Uint8Array;
}

/** `undefined` for a URL that is malformed. */
export async function readDataUrl(url: string): Promise<DataResponse | undefined> {
  const response = await fetch(url).catch(ignore);
  if (!response) return undefined;
  return {
    contentType: response.headers.get('content-type') ?? '',
    body: new Uint8Array(await response.arrayBuffer()),
  };
}

/** Gives the machine what Chrome would have reported of a navigation to a `data:` URL, had we been attached. */
export function replayDataRequest(
  machine: Pick<RequestMachine, 'sent' | 'responded' | 'received' | 'finished' | 'failed'>,
  { loaderId, url }: Navigation,
  data: DataResponse | undefined,
): void {
  const timestamp = performance.now() / 1000;
  const common = { requestId: loaderId, loaderId, timestamp, type: 'Document' } as const;
  machine.sent({
    ...common,
    documentURL: url,
    request: { url, method: 'GET', headers: {}, initialPriority: 'VeryHigh', referrerPolicy: 'no-referrer' },
    wallTime: Date.now() / 1000,
    initiator: { type: 'other' },
    redirectHasExtraInfo: false,
  });
  if (!data) {
    machine.failed('net::ERR_INVALID_URL', timestamp);
    return;
  }
  const response: Protocol.Network.Response = {
    url,
    status: 200,
    statusText: 'OK',
    headers: { 'Content-Type': data.contentType },
    mimeType: '',
    charset: '',
    protocol: 'data',
    connectionReused: false,
    connectionId: 0,
    encodedDataLength: 0,
    securityState: 'unknown',
  };
  machine.responded({ ...common, response, hasExtraInfo: false });
  machine.received(data.body.length);
  machine.finished(timestamp, 0);
}
