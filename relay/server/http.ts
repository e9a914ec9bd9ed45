/** WebDriver over HTTP: status and the life of a session. The commands within one are in `classic/`. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { BidiError, messageOf, toBidiError } from '../../shared/errors.ts';
import { MAX_MESSAGE_BYTES } from '../../shared/limits.ts';
import { isRecord } from '../../shared/protocol/validate.ts';
import { type ClassicReply, type ClassicSession, createClassicSession } from '../classic/index.ts';
import type { Origin, Session } from '../sessions/session.ts';
import type { Sessions } from '../sessions/sessions.ts';
import { say, trace } from '../system/log.ts';

interface HttpSession {
  session: Session;
  classic: ClassicSession;
  /** Requests in flight and open WebSockets. */
  users: number;
  idle?: NodeJS.Timeout;
}

const STATUSES: Record<string, number> = {
  'invalid argument': 400,
  'invalid session id': 404,
  'unknown command': 404,
  'unknown method': 405,
};

/** How many ended sessions' reasons are kept, to tell a client that comes back. */
const REASONS_KEPT = 100;

export function failure(error: string, message: string, status = STATUSES[error] ?? 500): ClassicReply {
  return { status, value: { error, message, stacktrace: '' } };
}

export function failureOf(thrown: unknown): ClassicReply {
  const { code, message } = toBidiError(thrown);
  return failure(code, message);
}

export function respond(response: ServerResponse, { status, value }: ClassicReply): void {
  respondWith(response, status, { value: value ?? null });
}

export function respondWith(response: ServerResponse, status: number, json: object): void {
  const body = JSON.stringify(json);
  trace(`http ← ${status}`, body);
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(body),
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    ...(status === 401 && { 'www-authenticate': 'Bearer' }),
  });
  response.end(body);
}

async function readBody(request: IncomingMessage): Promise<Record<string, unknown>> {
  if (request.method !== 'POST') return {};
  const tooLarge = (): BidiError => {
    request.resume();
    return new BidiError('invalid argument', `A request may have at most ${MAX_MESSAGE_BYTES} bytes`);
  };
  if (Number(request.headers['content-length']) > MAX_MESSAGE_BYTES) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_MESSAGE_BYTES) break;
    chunks.push(chunk);
  }
  if (size > MAX_MESSAGE_BYTES) throw tooLarge();
  const text = Buffer.concat(chunks).toString();
  trace('http → body', text);
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch (error) {
    throw new BidiError('invalid argument', `The body is not JSON: ${messageOf(error)}`);
  }
  if (!isRecord(body)) throw new BidiError('invalid argument', 'The body must be a JSON object');
  return body;
}

/** What can be read outside any session, by path. */
type Documents = Map<string, () => object | Promise<object>>;

export class HttpApi {
  readonly #sessions: Sessions;
  readonly #idleSeconds: number;
  readonly #documents: Documents;
  readonly #open = new Map<string, HttpSession>();
  readonly #reasons = new Map<string, string>();

  constructor(sessions: Sessions, idleSeconds: number, documents: Documents) {
    this.#sessions = sessions;
    this.#idleSeconds = idleSeconds;
    this.#documents = documents;
  }

  async handle(
    request: IncomingMessage,
    response: ServerResponse,
    path: string,
    origin: Origin,
  ): Promise<void> {
    trace(`http → ${request.method}`, path);
    try {
      respond(response, await this.#route(request, response, path.replace(/\/$/, ''), origin));
    } catch (thrown) {
      respond(response, failureOf(thrown));
    }
  }

  /** Keeps a session from counting as abandoned until the returned function is called. */
  use(id: string): () => void {
    const entry = this.#open.get(id);
    if (!entry) return () => {};
    entry.users++;
    clearTimeout(entry.idle);
    return () => {
      if (--entry.users || !this.#idleSeconds || entry.session.ended.aborted) return;
      entry.idle = setTimeout(() => {
        const reason = `It was idle for ${this.#idleSeconds} s (see --idle-timeout)`;
        say(`A session ended. ${reason}.`);
        void entry.session.end(reason, { closeOpenedTabs: true });
      }, this.#idleSeconds * 1000);
    };
  }

  /** The handle of a session's current window, unless that has closed. */
  async currentWindow(id: string): Promise<string | undefined> {
    const reply = await this.#open.get(id)?.classic.handle('GET', '/window', {});
    return typeof reply?.value === 'string' ? reply.value : undefined;
  }

  noSuchSession(id: string): ClassicReply {
    return failure('invalid session id', this.#reasons.get(id) ?? 'There is no session with this id');
  }

  async #route(
    request: IncomingMessage,
    response: ServerResponse,
    path: string,
    origin: Origin,
  ): Promise<ClassicReply> {
    const { method = 'GET' } = request;
    const only = (allowed: string): ClassicReply =>
      failure('unknown method', `This path takes only ${allowed}`);
    const read = this.#documents.get(path);
    if (read) return method === 'GET' ? { status: 200, value: await read() } : only('GET');
    if (path === '/session')
      return method === 'POST' ? this.#create(request, response, origin) : only('POST');
    const [, id, rest] = /^\/session\/([^/]+)(.*)$/.exec(path) ?? [];
    if (!id) return failure('unknown command', `There is no command ${method} ${path}`);
    if (!rest && method !== 'DELETE') return only('DELETE');
    const entry = this.#open.get(id);
    if (!entry) return this.noSuchSession(id);
    if (!rest) {
      await entry.session.end('Its client ended it', { closeOpenedTabs: true });
      return { status: 200, value: null };
    }
    response.once('close', this.use(id));
    return entry.classic.handle(method, rest, await readBody(request));
  }

  async #create(request: IncomingMessage, response: ServerResponse, origin: Origin): Promise<ClassicReply> {
    const abandoned = new AbortController();
    response.once('close', () => abandoned.abort());
    const { capabilities } = await readBody(request);
    const session = await this.#sessions.create(capabilities, origin, abandoned.signal);
    try {
      const classic = await createClassicSession(session);
      abandoned.signal.throwIfAborted();
      session.ended.throwIfAborted();
      this.#keep({ session, classic, users: 0 });
    } catch (error) {
      await session.end(messageOf(error), { closeOpenedTabs: true });
      throw new BidiError('session not created', messageOf(error));
    }
    return { status: 200, value: { sessionId: session.id, capabilities: session.capabilities } };
  }

  #keep(entry: HttpSession): void {
    const { id, ended } = entry.session;
    this.#open.set(id, entry);
    this.use(id)();
    ended.addEventListener('abort', () => {
      clearTimeout(entry.idle);
      this.#open.delete(id);
      this.#reasons.set(id, messageOf(ended.reason));
      const [oldest = ''] = this.#reasons.keys();
      if (this.#reasons.size > REASONS_KEPT) this.#reasons.delete(oldest);
    });
  }
}
