import { type ExpressionStatement, type ModuleDeclaration, parse, type Statement } from 'acorn';

/** A longer script is a library being loaded: its value does not matter, and parsing it would hold up the worker. */
const MAX_PARSED_LENGTH = 100_000;

/** Text that we put into a client's script, which moves the rest of that line to the right. */
export interface Insertion {
  line: number;
  column: number;
  length: number;
}

function lastExpression(body: (Statement | ModuleDeclaration)[]): ExpressionStatement | undefined {
  const last = body.findLast(({ type }) => !/^EmptyStatement$|Declaration$/.test(type));
  if (last?.type === 'BlockStatement') return lastExpression(last.body);
  // What comes after it could still change the value.
  const after = last ? body.slice(body.indexOf(last) + 1) : [];
  const inert = after.every(({ type }) => type === 'EmptyStatement' || type === 'FunctionDeclaration');
  return last?.type === 'ExpressionStatement' && inert ? last : undefined;
}

/**
 * Puts `before` and `after` around the expression that gives a script its value. The script stays a script, so its
 * declarations are global as ever. Gives `undefined` if there is no one such expression, or the syntax is wrong.
 */
export function wrapCompletion(
  script: string,
  before: string,
  after: string,
): { source: string; insertion: Insertion } | undefined {
  if (script.length > MAX_PARSED_LENGTH) return undefined;
  let statement: ExpressionStatement | undefined;
  try {
    statement = lastExpression(parse(script, { ecmaVersion: 'latest', preserveParens: true }).body);
  } catch (error) {
    // Chrome reports the error, or knows a syntax or a depth that the parser does not.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
  }
  if (!statement) return undefined;
  const { start, end } = statement.expression;
  const lines = script.slice(0, start).split(/\r\n|[\n\r\u2028\u2029]/);
  return {
    source: script.slice(0, start) + before + script.slice(start, end) + after + script.slice(end),
    insertion: { line: lines.length - 1, column: lines.at(-1)?.length ?? 0, length: before.length },
  };
}
