/** The CDP endpoint: the envelope of its messages, and what the relay and the extension ask of each other for it. */
import { BidiError, type ErrorCode, messageOf } from '../errors.ts';
import { MAX_NESTING } from '../limits.ts';
import { isRecord } from '../protocol/validate.ts';
import type { Call } from './peer.ts';

export interface CdpConnectionOptions {
  /** It is shown the whole scope, not only its own tabs and those shared by hand. */
  all: boolean;
  /** It is a session to this tab's page, not to the browser. */
  page?: string;
  /** The tab to list first. Selenium takes the first for its current window. */
  first?: string;
  allowClearingProfile: boolean;
}

export interface CdpPage {
  id: string;
  title: string;
  url: string;
}

/** Served by the extension. */
export interface CdpEndpointCalls {
  'cdp.open': Call<CdpConnectionOptions & { connection: string; session: string }>;
  /** Answers once all that the connection set is undone. */
  'cdp.close': Call<{ connection: string }>;
  /** It attaches to nothing. */
  'cdp.list': Call<{ all: boolean }, CdpPage[]>;
}

/** What an answer must repeat of its command. */
export interface CdpReplyTo {
  id?: number;
  sessionId?: string;
}

export type CdpEnvelope = CdpReplyTo & ({ method: string } | { refusal: string });

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;
const METHOD_NOT_FOUND = -32601;
const INVALID_PARAMS = -32602;
const SERVER_ERROR = -32000;

const CODES: Partial<Record<ErrorCode, number>> = {
  'unknown command': METHOD_NOT_FOUND,
  'unsupported operation': METHOD_NOT_FOUND,
  'invalid argument': INVALID_PARAMS,
  'invalid session id': -32001,
};

/** Of Chrome's own refusals only the words come this far. */
function codeOf(error: unknown, message: string): number {
  const known = error instanceof BidiError ? CODES[error.code] : undefined;
  if (known) return known;
  if (/^'.*' wasn't found/.test(message)) return METHOD_NOT_FOUND;
  return message.startsWith('Invalid parameters') ? INVALID_PARAMS : SERVER_ERROR;
}

export function cdpErrorMessage({ id, sessionId }: CdpReplyTo, error: unknown, code?: number): string {
  const message = messageOf(error);
  return JSON.stringify({ id, error: { code: code ?? codeOf(error, message), message }, sessionId });
}

function nestsTooDeep(value: unknown, room: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return room === 0 || Object.values(value).some((child) => nestsTooDeep(child, room - 1));
}

/** `refusal` is the text of the answer to a message that is no command. */
export function readCdpEnvelope(text: string): CdpEnvelope {
  const refuse = (why: string, to: CdpReplyTo = {}, code = INVALID_REQUEST): CdpEnvelope => ({
    refusal: cdpErrorMessage(to, why, code),
  });
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch (error) {
    return refuse(`The message is not JSON: ${messageOf(error)}`, {}, PARSE_ERROR);
  }
  if (!isRecord(message)) return refuse('A command is a JSON object with id and method');
  const { id, method, params, sessionId } = message;
  if (typeof id !== 'number' || !Number.isSafeInteger(id)) return refuse('id: expected an integer');
  if (typeof (sessionId ?? '') !== 'string') return refuse('sessionId: expected a string', { id });
  const to = { id, sessionId: (sessionId as string | null) || undefined };
  if (typeof method !== 'string') return refuse('method: expected a string', to);
  if (!isRecord(params ?? {})) return refuse('params: expected an object', to);
  if (nestsTooDeep(params, MAX_NESTING))
    return refuse(`params: nested more than ${MAX_NESTING} deep`, to, INVALID_PARAMS);
  return { ...to, method };
}
