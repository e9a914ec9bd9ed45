/** The one port: it admits each request, and hands it to the extension's pairing, a client's socket or HTTP. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_FRAMES } from '../../shared/limits.ts';
import { EXTENSION_PATH, RELAY_HEADER } from '../../shared/wire/pairing.ts';
import { type PairingHost, pair } from '../browser/pairing.ts';
import type { ClassicReply } from '../classic/index.ts';
import type { Origin } from '../sessions/session.ts';
import type { Sessions } from '../sessions/sessions.ts';
import { trace } from '../system/log.ts';
import { admitClient, admitExtension, type Refusal } from './access.ts';
import { ClientSocket, ExplainingWebSocket } from './client-socket.ts';
import { failure, type HttpApi, respond } from './http.ts';

export interface Services {
  token: string | undefined;
  sessions: Sessions;
  http: HttpApi;
  pairing: PairingHost;
}

const refused = ({ status, message }: Refusal): ClassicReply => failure('unknown error', message, status);

/** A socket that fails also closes, and that is what its owner acts on. */
const traceError = (error: Error): void => trace('socket', error.message);

const wantsWebSocket = ({ headers }: IncomingMessage): boolean =>
  headers.upgrade?.toLowerCase() === 'websocket';

/**
 * Java's HTTP client, and so Selenium Grid, offers HTTP/2 with an `Upgrade` header, to be answered as plain HTTP.
 * This is for a Node without `shouldUpgradeCallback`. Node 26 reads such a request's body itself, so it needs that.
 */
function declineUpgrade(server: Server, request: IncomingMessage, stream: Socket, head: Buffer): void {
  const lines = Object.entries(request.headersDistinct)
    .filter(([name]) => name !== 'upgrade')
    .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\r\n`));
  const again = `${request.method} ${request.url} HTTP/${request.httpVersion}\r\n${lines.join('')}\r\n`;
  stream.unshift(Buffer.concat([Buffer.from(again, 'latin1'), head]));
  server.emit('connection', stream);
}

export async function listen(port: number): Promise<Server> {
  // Clients keep connections between commands, and a close from this side would race with their next one.
  const options = { keepAliveTimeout: 0, shouldUpgradeCallback: wantsWebSocket };
  const server = createServer(options).listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'another program, perhaps another relay, is using it' : message;
    throw new Error(`Cannot listen on port ${port}: ${cause}. Stop that, or choose another with --port.`);
  }
  return server;
}

/** Returns the function that closes every WebSocket. */
export function route(server: Server, { token, sessions, http, pairing }: Services): () => Promise<void> {
  const clients = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    maxFragments: MAX_MESSAGE_FRAMES,
    WebSocket: ExplainingWebSocket,
  });
  // No limit: one oversized result is refused by its session, and must not cost the others their connection.
  const extensions = new WebSocketServer({ noServer: true, maxPayload: 0, maxFragments: 0 });
  const originOf = ({ headers }: IncomingMessage, isHttp: boolean): Origin => ({
    http: isHttp,
    userAgent: headers['user-agent'],
    address: `ws://${headers.host}${token ? `/${token}` : ''}/session`,
  });

  server.on('request', (request, response) => {
    if (request.url === EXTENSION_PATH && !admitExtension(request.headers)) {
      return void response.writeHead(204, { [RELAY_HEADER]: '1' }).end();
    }
    const path = admitClient(request.url ?? '', request.headers, token);
    if (typeof path === 'string') void http.handle(request, response, path, originOf(request, true));
    else respond(response, refused(path));
  });

  server.on('upgrade', (request, duplex, head) => {
    const stream = duplex as Socket;
    if (!wantsWebSocket(request)) return declineUpgrade(server, request, stream, head);
    stream.on('error', traceError);
    const refuse = (reply: ClassicReply): void => {
      const response = new ServerResponse(request);
      response.shouldKeepAlive = false;
      response.assignSocket(stream);
      respond(
        response.on('finish', () => stream.destroySoon()),
        reply,
      );
    };
    if (request.url === EXTENSION_PATH) {
      const refusal = admitExtension(request.headers);
      if (refusal) return refuse(refused(refusal));
      return extensions.handleUpgrade(request, stream, head, (socket) =>
        pair(socket.on('error', traceError), stream, pairing),
      );
    }
    const path = admitClient(request.url ?? '', request.headers, token);
    if (typeof path !== 'string') return refuse(refused(path));
    const [matched, id] = /^\/session(?:\/([^/]+))?\/?$/.exec(path) ?? [];
    if (!matched) return refuse(failure('unknown command', 'The WebSocket is at /session'));
    const session = id ? sessions.get(id) : undefined;
    if (id && !session?.capabilities.webSocketUrl) {
      return refuse(
        session
          ? failure('invalid argument', 'The session did not ask for webSocketUrl')
          : http.noSuchSession(id),
      );
    }
    clients.handleUpgrade(request, stream, head, (socket) => {
      if (id) socket.on('close', http.use(id));
      new ClientSocket(socket.on('error', traceError), stream, sessions, originOf(request, false), session);
    });
  });

  return async () => {
    const closing = [...clients.clients, ...extensions.clients].map((socket) => {
      socket.close(1001, 'The relay is stopping');
      return once(socket, 'close').catch(traceError);
    });
    await Promise.all(closing);
  };
}
