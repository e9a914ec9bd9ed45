/** The WebDriver HTTP commands of one session, as a translation onto BiDi. */
import type { Session } from '../session.ts';

export interface ClassicReply {
  status: number;
  value: unknown;
}

export interface ClassicSession {
  /** `path` follows the session's id, as in `/window/handles`, still percent-encoded. `body` is `{}` unless posted. */
  handle(httpMethod: string, path: string, body: Record<string, unknown>): Promise<ClassicReply>;
}

/** Awaited before `POST /session` is answered. */
export async function createClassicSession(_session: Session): Promise<ClassicSession> {
  return {
    handle: async (httpMethod, path) => ({
      status: 404,
      value: {
        error: 'unknown command',
        message: `There is no command ${httpMethod} ${path}`,
        stacktrace: '',
      },
    }),
  };
}
