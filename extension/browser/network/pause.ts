import type { Protocol } from 'devtools-protocol';
import { BidiError, messageOf } from '../../../shared/errors.ts';
import { isGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless, logUnexpected } from '../../log.ts';
import { decodeUtf8, encodeUtf8 } from './bytes.ts';
import { fromCdpHeaders, type HeaderList, headerValue, mimeTypeOf, valuesOf } from './headers.ts';
import { type Hop, isRedirect, type ResponseHead } from './hop.ts';

/** How a pause has ended. `gone`: the request was over already. */
export type Outcome = 'continued' | 'answered' | 'failed' | 'gone';

const ENDLESS_TYPES = ['text/event-stream', 'multipart/x-mixed-replace'];

const hasEnded = (error: unknown): boolean =>
  isGone(error) || /^Invalid InterceptionId|is not enabled/.test(messageOf(error));

/** For `catch`: a request that has been canceled needs no answer. */
export function ignoreEnded(error: unknown): undefined {
  if (!hasEnded(error)) logUnexpected(error);
}

function toRequestHeaders(headers: HeaderList, before: HeaderList): Protocol.Fetch.HeaderEntry[] {
  // Of repeated headers Chrome would keep the last.
  // Seen in Chrome 156; test: e2e/network/interception.test.ts, "changes the URL, method, headers and body".
  const merged = new Map<string, Protocol.Fetch.HeaderEntry>();
  for (const { name, value } of headers) {
    const key = name.toLowerCase();
    const text = decodeUtf8(value) ?? value;
    const first = merged.get(key);
    if (first) first.value += (key === 'cookie' ? '; ' : ', ') + text;
    else merged.set(key, { name, value: text });
  }
  // Without the header Chrome adds the store's cookies, by its own rules. An empty one keeps them out.
  // Seen in Chrome 156; test: e2e/network/interception.test.ts, "does not take the cookies that it was given".
  const cookies = valuesOf(headers, 'cookie').join('; ');
  if (cookies === (headerValue(before, 'cookie') ?? '')) merged.delete('cookie');
  else if (!cookies) merged.set('cookie', { name: 'Cookie', value: '' });
  return [...merged.values()];
}

function toResponseHead({
  status,
  statusText,
  headers,
}: ResponseHead): Omit<Protocol.Fetch.FulfillRequestRequest, 'requestId'> {
  const lines = headers.map(({ name, value }) => `${name}: ${value}`);
  return {
    responseCode: status,
    // For an empty phrase Chrome puts in the usual one, and refuses a code that has none.
    // Seen in Chrome 156; test: e2e/network/interception.test.ts, "provideResponse answers without the server".
    responsePhrase: statusText || ' ',
    ...(lines.length ? { binaryResponseHeaders: btoa(lines.join('\0')) } : { responseHeaders: [] }),
  };
}

/** A request that Chrome holds for us. Exactly one of the methods ends that, with the changes noted in the hop. */
export class Pause {
  readonly #cdp: CdpSession;
  readonly #requestId: string;
  readonly #onEnd: (outcome: Outcome) => void;

  constructor(cdp: CdpSession, requestId: string, onEnd: (outcome: Outcome) => void) {
    this.#cdp = cdp;
    this.#requestId = requestId;
    this.#onEnd = onEnd;
  }

  get cdp(): CdpSession {
    return this.#cdp;
  }

  /** `pauseResponse`: whatever the patterns say. */
  continueRequest(hop: Hop, pauseResponse: boolean): Promise<void> {
    const { url, method, headers, body } = hop.requestEdit;
    return this.#end(
      'continued',
      this.#cdp.send('Fetch.continueRequest', {
        requestId: this.#requestId,
        url,
        method,
        headers:
          headers && toRequestHeaders(headers, fromCdpHeaders(hop.pausedRequest?.request.headers ?? {})),
        postData: body === undefined ? undefined : btoa(body),
        interceptResponse: pauseResponse || undefined,
      }),
    );
  }

  async continueResponse(hop: Hop): Promise<void> {
    const requestId = this.#requestId;
    const { responseEdit: edit } = hop;
    if (!hop.provided && Object.values(edit).every((value) => value === undefined))
      return this.#end('answered', this.#cdp.send('Fetch.continueRequest', { requestId }));
    const { head, receivedHead } = hop;
    const body = edit.body ?? (hop.provided || isRedirect(head) || isRedirect(receivedHead) ? '' : undefined);
    if (body !== undefined) return this.#end('answered', this.#fulfill(head, btoa(body)));
    if (!needsNewResponse(hop))
      return this.#end(
        'answered',
        this.#cdp.send('Fetch.continueResponse', { requestId, ...toResponseHead(head) }),
      );
    // The body may take any time, and if it fails, so does the request.
    const replaced = this.#cdp
      .send('Fetch.getResponseBody', { requestId })
      .then((read) => this.#fulfill(head, read.base64Encoded ? read.body : btoa(encodeUtf8(read.body))));
    this.#end('answered', replaced).catch(harmless('The request has failed, which its events tell'));
  }

  answerChallenge(authChallengeResponse: Protocol.Fetch.AuthChallengeResponse): Promise<void> {
    const requestId = this.#requestId;
    return this.#end(
      'continued',
      this.#cdp.send('Fetch.continueWithAuth', { requestId, authChallengeResponse }),
    );
  }

  fail(errorReason: Protocol.Network.ErrorReason = 'Failed'): Promise<void> {
    return this.#end('failed', this.#fail(errorReason));
  }

  #fail(errorReason: Protocol.Network.ErrorReason): Promise<unknown> {
    return this.#cdp.send('Fetch.failRequest', { requestId: this.#requestId, errorReason });
  }

  #fulfill(head: ResponseHead, body: string): Promise<unknown> {
    return this.#cdp.send('Fetch.fulfillRequest', {
      requestId: this.#requestId,
      ...toResponseHead(head),
      body,
    });
  }

  async #end(outcome: Outcome, answer: Promise<unknown>): Promise<void> {
    try {
      await answer;
    } catch (error) {
      if (hasEnded(error)) {
        this.#onEnd('gone');
        throw new BidiError('no such request', 'The request has been canceled');
      }
      // Neither stuck, nor sent without a change that was asked for.
      await this.#fail('Failed').catch(ignoreEnded);
      this.#onEnd('failed');
      throw new BidiError(
        'unknown error',
        `Chrome refused the change, so the request has failed: ${messageOf(error)}`,
      );
    }
    this.#onEnd(outcome);
  }
}

/**
 * When only the head changes, Chrome shows the new one but does not act on it: it stores no cookie, and keeps the type
 * and a document's policies. For those it must be given a whole response, which means waiting for the body.
 * Seen in Chrome 156; test: e2e/network/interception.test.ts, "continueResponse sets cookies".
 */
function needsNewResponse({ head, receivedHead, responseEdit, pausedResponse }: Hop): boolean {
  if (!responseEdit.headers || ENDLESS_TYPES.includes(mimeTypeOf(receivedHead.headers))) return false;
  const stored = valuesOf(receivedHead.headers, 'set-cookie');
  return (
    pausedResponse?.resourceType === 'Document' ||
    mimeTypeOf(head.headers) !== mimeTypeOf(receivedHead.headers) ||
    valuesOf(head.headers, 'set-cookie').some((cookie) => !stored.includes(cookie))
  );
}
