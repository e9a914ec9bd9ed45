import { BidiError, messageOf } from '../../shared/errors.ts';
import { say } from '../system/log.ts';

const STATUSES = {
  'detached shadow root': 404,
  'element click intercepted': 400,
  'element not interactable': 400,
  'insecure certificate': 400,
  'invalid argument': 400,
  'invalid cookie domain': 400,
  'invalid element state': 400,
  'invalid selector': 400,
  'invalid session id': 404,
  'javascript error': 500,
  'move target out of bounds': 500,
  'no such alert': 404,
  'no such cookie': 404,
  'no such element': 404,
  'no such frame': 404,
  'no such shadow root': 404,
  'no such window': 404,
  'script timeout': 500,
  'stale element reference': 404,
  timeout: 500,
  'unable to capture screen': 500,
  'unable to set cookie': 500,
  'unexpected alert open': 500,
  'unknown command': 404,
  'unknown error': 500,
  'unknown method': 405,
  'unsupported operation': 500,
} as const;

export type ClassicCode = keyof typeof STATUSES;

/** BiDi's codes that mean something else here, or have another name. */
const RENAMED: Record<string, ClassicCode> = {
  'no such frame': 'no such window',
  'no such client window': 'no such window',
  // Every element is looked up before it is given to a BiDi command, so it has gone since.
  'no such node': 'stale element reference',
  'unable to set file input': 'element not interactable',
};

/** An error with one of the codes of WebDriver over HTTP. */
export class ClassicError extends Error {
  readonly code: ClassicCode;
  readonly data: object | undefined;

  constructor(code: ClassicCode, message: string, data?: object) {
    super(message);
    this.code = code;
    this.data = data;
  }

  get status(): number {
    return STATUSES[this.code];
  }
}

export const isClassicCode = (code: string): code is ClassicCode => Object.hasOwn(STATUSES, code);

export const invalidArgument = (message: string): ClassicError =>
  new ClassicError('invalid argument', message);

export function isBidiError(error: unknown, code: BidiError['code']): error is BidiError {
  return error instanceof BidiError && error.code === code;
}

/** The document went away under a script. */
export function isUnloaded(error: unknown): boolean {
  return isBidiError(error, 'unknown error') && error.message.startsWith('Execution context was destroyed');
}

/** For `catch`: an error of BiDi with this code is no failure. */
export function unlessCode(code: BidiError['code']): (error: unknown) => undefined {
  return (error) => {
    if (!isBidiError(error, code)) throw error;
  };
}

export function toClassicError(error: unknown): ClassicError {
  if (error instanceof ClassicError) return error;
  const code = error instanceof BidiError ? (RENAMED[error.code] ?? error.code) : '';
  return new ClassicError(isClassicCode(code) ? code : 'unknown error', messageOf(error));
}

/** A dialog has opened and blocks the page. A command that lets this through is run again, and then deals with it. */
export class Interrupted extends ClassicError {
  constructor() {
    super('unexpected alert open', 'The page keeps opening dialogs');
  }
}

/** For `catch`, in a command that has had its effect: a dialog ends it, and is left to the next command. */
export function unlessInterrupted(error: unknown): undefined {
  if (!(error instanceof Interrupted)) throw error;
}

/**
 * For `catch`, where a command can do without an answer. A page may have gone, crashed or be off limits, and the next
 * command that needs it says so. Any other failure is a fault of ours, and is logged.
 */
export function ignoreUnreachable(error: unknown): undefined {
  if (!(error instanceof BidiError)) say(`Unexpected: ${messageOf(error)}`);
}
