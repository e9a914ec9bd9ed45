/** Chrome's failures by kind, and the ways to catch one kind. */
import { BidiError, messageOf } from '../../shared/errors.ts';
import { logUnexpected } from '../log.ts';

/** Chrome refused a command. The message is Chrome's. */
export class CdpError extends BidiError {
  readonly method: string | undefined;

  constructor(message: string, method?: string) {
    super('unknown error', message);
    this.method = method;
  }

  override toString(): string {
    return `Chrome refused ${this.method ?? 'a command'}: ${this.message}`;
  }
}

/** A command cannot be answered because its target closed, crashed or was detached. */
export class TargetGoneError extends BidiError {
  constructor(message: string) {
    super('unknown error', message);
  }
}

const TARGET_GONE =
  /^(Detached while handling|Debugger is not attached|No tab with given id|No session with given id|Session with given id not found|Target (closed|crashed))/;
const DOCUMENT_GONE =
  /context was destroyed|Cannot find (default )?(execution )?context|uniqueContextId not found|navigated or closed/;
const FRAME_GONE =
  /^(No frame (with|for) given id|Frame with the given id was not found|No target with given id)/;
/** What `chrome.tabs`, `chrome.windows` and `chrome.scripting` say. */
const TAB_GONE = /^(No (tab|window|frame|group) with id|Frame with ID \d+ was removed|The tab was closed)/;

export function toCdpError(message: string, method: string): BidiError {
  return TARGET_GONE.test(message)
    ? new TargetGoneError(`The page has gone (${message})`)
    : new CdpError(message, method);
}

/** A new document is taking the old one's place. */
export const isInactiveRefusal = (error: unknown): boolean =>
  messageOf(error) === 'Not attached to an active page';

export const isDocumentGone = (error: unknown): boolean =>
  error instanceof CdpError && DOCUMENT_GONE.test(error.message);

/** Whether a call failed only because what it was for has gone: the tab, target, frame, document, session or relay. */
export function isGone(error: unknown): boolean {
  if (error instanceof CdpError) return isDocumentGone(error) || FRAME_GONE.test(error.message);
  if (error instanceof TargetGoneError) return true;
  if (error instanceof BidiError)
    return error.code === 'no such frame' || error.code === 'invalid session id';
  return TAB_GONE.test(messageOf(error));
}

/** For `catch`, where somebody waits: a target that has gone needs nothing more, and any other failure is theirs. */
export function unlessGone(error: unknown): undefined {
  if (!(error instanceof TargetGoneError)) throw error;
}

/** Like `unlessGone`, for a call that may itself take its document away. */
export function unlessDocumentGone(error: unknown): undefined {
  if (!isDocumentGone(error)) unlessGone(error);
}

/** For `catch`, where the work goes on regardless: what has gone needs nothing more, and any other failure is logged. */
export function ignoreGone(error: unknown): undefined {
  if (!isGone(error)) logUnexpected(error);
}
