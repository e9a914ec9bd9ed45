import { harmless } from '../../log.ts';

/** What a `data:` URL holds. It is the same for whoever asks. */
export interface DataResponse {
  contentType: string;
  body: Uint8Array;
}

/** `undefined` for a URL that is malformed. */
export async function readDataUrl(url: string): Promise<DataResponse | undefined> {
  const response = await fetch(url).catch(harmless('A data: URL is malformed'));
  if (!response) return undefined;
  return {
    contentType: response.headers.get('content-type') ?? '',
    body: new Uint8Array(await response.arrayBuffer()),
  };
}
