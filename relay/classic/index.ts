/** The WebDriver HTTP commands of one session, as a translation onto BiDi. */
import { BidiError } from '../../shared/errors.ts';
import type { Session } from '../session.ts';

export interface ClassicReply {
  status: number;
  value: unknown;
}

export interface ClassicSession {
  /** `path` follows the session's id, as in `/window/handles`, still percent-encoded. `body` is `{}` unless posted. */
  handle(httpMethod: string, path: string, body: Record<string, unknown>): Promise<ClassicReply>;
}

const failure = (status: number, error: string, message: string): ClassicReply => ({
  status,
  value: { error, message, stacktrace: '' },
});

/** Awaited before `POST /session` is answered. */
export async function createClassicSession(session: Session): Promise<ClassicSession> {
  const tabs = async () => (await session.send('browsingContext.getTree', { maxDepth: 0 })).contexts;
  const handles = async (): Promise<string[]> => (await tabs()).map(({ context }) => context);
  const info = async (root: string) =>
    (await session.send('browsingContext.getTree', { root, maxDepth: 0 })).contexts[0];
  const timeouts = { ...session.capabilities.timeouts };
  let current =
    (session.launched && (await handles())[0]) ||
    (await session.send('browsingContext.create', { type: 'tab' })).context;

  async function rect(wanted: Record<string, unknown>): Promise<object> {
    const clientWindow = (await info(current))?.clientWindow ?? '';
    const given = Object.entries(wanted).filter(([, value]) => value !== null);
    try {
      const { clientWindows } = await session.send('browser.getClientWindows', {});
      let window = clientWindows.find((each) => each.clientWindow === clientWindow);
      if (window?.state !== 'normal' || given.some(([key, value]) => window?.[key as 'x'] !== value)) {
        const state = { ...Object.fromEntries(given), clientWindow, state: 'normal' } as const;
        if (given.length) window = await session.send('browser.setClientWindowState', state);
      }
      return { x: window?.x, y: window?.y, width: window?.width, height: window?.height };
    } catch (error) {
      if (!(error instanceof BidiError) || error.code !== 'unsupported operation') throw error;
      return { x: null, y: null, width: null, height: null };
    }
  }

  const answer = (accept: boolean) => async (): Promise<void> =>
    void (await session.send('browsingContext.handleUserPrompt', { context: current, accept }));
  const routes: Record<string, (body: Record<string, unknown>) => unknown> = {
    'GET /timeouts': () => timeouts,
    'POST /timeouts': (body) => void Object.assign(timeouts, body),
    'GET /window': async () => (await info(current))?.context,
    'POST /window': async ({ handle }) => {
      await info(String(handle));
      current = String(handle);
    },
    'DELETE /window': async () => {
      await session.send('browsingContext.close', { context: current });
      return handles();
    },
    'GET /window/handles': handles,
    'GET /window/rect': () => rect({}),
    'POST /window/rect': rect,
    'POST /frame': ({ id }) => {
      if (id !== null) throw new BidiError('unsupported operation', 'Only the top frame can be chosen');
    },
    'POST /alert/dismiss': answer(false),
    'POST /alert/accept': answer(true),
  };
  return {
    async handle(httpMethod, path, body) {
      const route = routes[`${httpMethod} ${path}`];
      if (!route) return failure(404, 'unknown command', `There is no command ${httpMethod} ${path}`);
      try {
        return { status: 200, value: await route(body) };
      } catch (error) {
        if (!(error instanceof BidiError)) throw error;
        if (error.code === 'no such frame') return failure(404, 'no such window', error.message);
        if (error.code === 'no such alert') return failure(404, error.code, error.message);
        throw error;
      }
    },
  };
}
