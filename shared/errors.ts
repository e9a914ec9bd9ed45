import type { ErrorCode as CddlErrorCode } from './protocol/generated/types.ts';

/** Codes that the CDDL lacks. */
export const EXTRA_ERROR_CODES = [
  // From the spec's prose
  'no such client window',
  // Of the draft `extensions.install`
  'invalid extension',
  // Of WebDriver
  'timeout',
  'invalid element state',
  // Of Web Bluetooth
  'no such device',
  'no such prompt',
] as const;

export type ErrorCode = CddlErrorCode | (typeof EXTRA_ERROR_CODES)[number];

export interface ErrorFields {
  error: ErrorCode;
  message: string;
  /** More than the message can hold, such as the results of a batch up to its failure. */
  data?: Record<string, unknown>;
}

/** An error with one of the spec's codes. Its message names the cause and, where there is one, the mend. */
export class BidiError extends Error {
  override readonly name: string = 'BidiError';
  readonly code: ErrorCode;
  readonly data: ErrorFields['data'];

  constructor(code: ErrorCode, message: string, data?: ErrorFields['data']) {
    super(message);
    this.code = code;
    this.data = data;
  }

  static from({ error, message, data }: ErrorFields): BidiError {
    return new BidiError(error, message, data);
  }

  toJSON(): ErrorFields {
    return { error: this.code, message: this.message, ...(this.data && { data: this.data }) };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toBidiError(error: unknown): BidiError {
  return error instanceof BidiError ? error : new BidiError('unknown error', messageOf(error));
}
