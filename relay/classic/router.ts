/** WebDriver's "match a request". */
import { ClassicError, invalidArgument } from './errors.ts';

export interface Match<Handler> {
  handler: Handler;
  /** The values of the template's variables, in order. */
  variables: string[];
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
    throw invalidArgument(`${JSON.stringify(segment)} in the path is not percent-encoded UTF-8`);
  }
}

/** `table` is keyed by method and template, as in `GET /element/{id}/text`. */
export function router<Handler>(
  table: Record<string, Handler>,
): (method: string, path: string) => Match<Handler> {
  const endpoints = Object.entries(table).map(([key, handler]) => {
    const [method, template = ''] = key.split(' ');
    return { method, handler, pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '([^/]+)')}$`) };
  });
  return (method, path) => {
    const fitting = endpoints.filter(({ pattern }) => pattern.test(path));
    if (!fitting.length) throw new ClassicError('unknown command', `There is no command ${method} ${path}`);
    const endpoint = fitting.find((each) => each.method === method);
    if (!endpoint) {
      const allowed = fitting.map((each) => each.method).join(', ');
      throw new ClassicError('unknown method', `${path} takes only ${allowed}`);
    }
    return { handler: endpoint.handler, variables: endpoint.pattern.exec(path)?.slice(1).map(decode) ?? [] };
  };
}
