import { harmless } from '../../log.ts';
import type { Target } from '../targets/target.ts';
import { type Bytes, encodeUtf8, fromArray } from './bytes.ts';
import { readDataUrl } from './data-url.ts';
import type { Hop } from './hop.ts';
import type { NetworkRequest } from './request.ts';

/** Resolves with `undefined` if Chrome does not have the body. It refers to little, as it may be kept for long. */
export type BodyReader = () => Promise<Bytes | undefined>;

const notKept = harmless('Chrome has not kept a body');
const BOM = '\xef\xbb\xbf';

/**
 * The network service keeps bytes, but a body that did not come through it (from the memory cache or a service
 * worker) is the renderer's, decoded by its charset. The size tells which it was.
 * Seen in Chrome 156; test: e2e/network/bodies.test.ts, "keep what a page takes from the memory cache".
 */
export function restoreBytes(text: string, size: number, charset: string): Bytes {
  const utf8 = encodeUtf8(text);
  if (utf8.length + BOM.length === size) return BOM + utf8;
  if (utf8.length === size || text.length !== size) return utf8;
  try {
    const alphabet = new TextDecoder(charset || 'latin1').decode(
      Uint8Array.from({ length: 256 }, (_, byte) => byte),
    );
    return text.replace(/[\u0080-\uffff]/g, (character) =>
      String.fromCharCode(alphabet.indexOf(character) & 0xff),
    );
  } catch (error) {
    // The charset is unknown.
    if (!(error instanceof RangeError)) throw error;
    return utf8;
  }
}

/** The body as the page gave it. */
export function requestBodyReader({ id, target }: NetworkRequest, hop: Hop): BodyReader {
  const { inlineBody, requestBodySize } = hop;
  if (inlineBody !== undefined) return async () => inlineBody;
  const source = new WeakRef(target);
  return async () => {
    const read = await source
      .deref()
      ?.cdp.send('Network.getRequestPostData', { requestId: id })
      .catch(notKept);
    const bytes = read && (read.base64Encoded ? atob(read.postData) : encodeUtf8(read.postData));
    // Chrome leaves out files that it reads from the disk.
    // Seen in Chrome 156; no test.
    return bytes?.length === (requestBodySize ?? bytes?.length) ? bytes : undefined;
  };
}

export function responseBodyReader({ id, target, networkTarget }: NetworkRequest, hop: Hop): BodyReader {
  const { decodedSize, url } = hop;
  const provided = hop.responseEdit.body ?? (hop.provided ? '' : undefined);
  if (provided !== undefined) return async () => provided;
  if (url.startsWith('data:')) return () => readDataUrl(url).then((data) => data && fromArray(data.body));
  const charset = hop.response?.charset ?? '';
  const sources = [...new Set([networkTarget ?? target, target])].map(
    (source) => new WeakRef<Target>(source),
  );
  return async () => {
    for (const source of sources) {
      const read = await source
        .deref()
        ?.cdp.send('Network.getResponseBody', { requestId: id })
        .catch(notKept);
      // Of a body that it has not kept, the renderer may say that it was empty.
      if (read && (read.body || !decodedSize))
        return read.base64Encoded ? atob(read.body) : restoreBytes(read.body, decodedSize, charset);
    }
    return undefined;
  };
}
