/** The one port: it admits each request, and hands it to the extension's pairing, a client's socket or HTTP. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_FRAMES } from '../../shared/limits.ts';
import { EXTENSION_PATH, RELAY_HEADER } from '../../shared/wire/pairing.ts';
import { type PairingHost, pair } from '../browser/pairing.ts';
import type { CdpConnection } from '../cdp/connection.ts';
import { type CdpEndpoint, isCdpSocket } from '../cdp/index.ts';
import type { ClassicReply } from '../classic/index.ts';
import type { Origin } from '../sessions/session.ts';
import type { Sessions } from '../sessions/sessions.ts';
import { trace } from '../system/log.ts';
import { admitClient, admitExtension, type Refusal } from './access.ts';
import { serveCdp } from './cdp-socket.ts';
import { ClientSocket } from './client-socket.ts';
import { failure, failureOf, type HttpApi, respond, respondWith } from './http.ts';
import { ExplainingWebSocket } from './socket-writer.ts';

export interface Services {
  token: string | undefined;
  sessions: Sessions;
  http: HttpApi;
  cdp: CdpEndpoint;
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
export function route(
  server: Server,
  { token, sessions, http, cdp, pairing }: Services,
): () => Promise<void> {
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
    if (typeof path !== 'string') return respond(response, refused(path));
    const origin = originOf(request, true);
    const document = request.method === 'GET' ? cdp.document(path, request.url ?? '', origin) : undefined;
    if (!document) return void http.handle(request, response, path, origin);
    document.then(
      (json) => respondWith(response, 200, json),
      (error) => respond(response, failureOf(error)),
    );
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
    // The session comes first, so that a client is told in the answer to its request why there is none.
    const upgradeToCdp = (open: (abandoned: AbortSignal) => Promise<CdpConnection>): void => {
      const abandoned = new AbortController();
      const closed = new Promise((resolve) => stream.once('close', resolve));
      // Nothing reads the stream yet, so it would stay half open after its client has given up.
      const giveUp = (): void => void stream.destroy();
      stream.once('end', giveUp);
      void closed.then(() => abandoned.abort());
      open(abandoned.signal).then(
        (connection) => {
          stream.off('end', giveUp);
          void closed.then(() => connection.close());
          clients.handleUpgrade(request, stream, head, (socket) =>
            serveCdp(socket.on('error', traceError), stream, connection),
          );
        },
        (error) => refuse(failureOf(error)),
      );
    };
    if (isCdpSocket(path))
      return upgradeToCdp((abandoned) =>
        cdp.connect(path, request.url ?? '', originOf(request, false), abandoned),
      );
    const [matched, id, seleniumCdp] = /^\/session(?:\/([^/]+)(\/se\/cdp)?)?\/?$/.exec(path) ?? [];
    if (!matched) return refuse(failure('unknown command', 'The WebSockets are at /session and /cdp'));
    const session = id ? sessions.get(id) : undefined;
    if (session && seleniumCdp) {
      stream.once('close', http.use(session.id));
      return upgradeToCdp(async () => cdp.join(session, await http.currentWindow(session.id)));
    }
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
