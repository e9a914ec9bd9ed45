import type { Protocol } from 'devtools-protocol';
import type { Script } from '../../../shared/protocol/index.ts';
import type { Insertion } from './completion.ts';
import { INJECTED_URL } from './injected.ts';

type Position = Pick<Script.StackFrame, 'lineNumber' | 'columnNumber'>;

function position({ lineNumber, columnNumber }: Position, insertion: Insertion | undefined): Position {
  const moved = insertion?.line === lineNumber && columnNumber >= insertion.column;
  return {
    lineNumber: Math.max(lineNumber, 0),
    columnNumber: Math.max(
      moved ? columnNumber - insertion.length : columnNumber,
      moved ? insertion.column : 0,
    ),
  };
}

/** The stack without Tabwire's own frames. `insertion` was made in the script at its bottom. */
export function stackTraceOf(
  stack: Protocol.Runtime.StackTrace | undefined,
  insertion?: Insertion,
): Script.StackTrace {
  const all = stack?.callFrames ?? [];
  const ours = all.findIndex(({ url }) => url === INJECTED_URL);
  const frames = ours < 0 ? all : all.slice(0, ours);
  const bottom = frames.at(-1);
  return {
    callFrames: frames.map((frame) => ({
      url: frame.url,
      functionName: frame.functionName,
      ...position(frame, !frame.url && frame.scriptId === bottom?.scriptId ? insertion : undefined),
    })),
  };
}

/** A thrown value as `String` would give it, as far as that can be told without running the page's code. */
export function exceptionText({ exception, text }: Protocol.Runtime.ExceptionDetails): string {
  if (!exception) return text.replace(/^Uncaught (\(in promise\) )?/, '');
  const { type, subtype, description, value } = exception;
  if (subtype === 'error') return (description ?? text).replace(/(\n {4}at .*)+$/, '');
  return description ?? (type === 'undefined' ? type : String(value));
}

export function exceptionDetailsOf(
  details: Protocol.Runtime.ExceptionDetails,
  exception: Script.RemoteValue,
  insertion: Insertion | undefined,
): Script.ExceptionDetails {
  const stackTrace = stackTraceOf(details.stackTrace, insertion);
  // A syntax error has a place, but no stack.
  const { lineNumber, columnNumber } = stackTrace.callFrames[0] ?? position(details, insertion);
  return { text: exceptionText(details), exception, lineNumber, columnNumber, stackTrace };
}
