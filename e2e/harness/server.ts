import { once } from 'node:events';
import { createServer } from 'node:http';

/** A web server on the loopback. In a test's Chrome, `a.test`, `b.test` and so on are its different sites. */
export async function startServer() {
  const routes = new Map();
  /** What really arrived: `{method, url, path, headers, rawHeaders, body}`, the body as a Buffer. */
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers, rawHeaders } = request;
    const chunks = await request.toArray().catch(() => []);
    const seen = { method, url, path: url.split('?')[0], headers, rawHeaders, body: Buffer.concat(chunks) };
    requests.push(seen);
    const route = routes.get(seen.path);
    if (route) route(seen, response);
    else response.writeHead(seen.path === '/favicon.ico' ? 204 : 404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const url = (path = '/', host = 'localhost') => `http://${host}:${port}${path}`;

  /** Serves `handler(request, response)` at a new path, and returns its URL. */
  function route(handler, { host = 'localhost', path = `/r${routes.size}` } = {}) {
    routes.set(path, handler);
    return url(path, host);
  }

  /** Serves `body` at a new path, and returns its URL. */
  function page(body = '', { status = 200, type = 'text/html; charset=utf-8', headers = {}, ...where } = {}) {
    const content = type.startsWith('text/html') ? `<!doctype html>${body}` : body;
    return route(
      (_, response) => response.writeHead(status, { 'content-type': type, ...headers }).end(content),
      where,
    );
  }

  /** A URL that answers only after `release(body)`. `reached` resolves when it is asked for. */
  function held(where = {}) {
    let release;
    let reach;
    const released = new Promise((resolve) => (release = resolve));
    const reached = new Promise((resolve) => (reach = resolve));
    const address = route(async (request, response) => {
      reach(request);
      const body = await released;
      response.writeHead(200, { 'content-type': 'text/html' }).end(body ?? '');
    }, where);
    return { url: address, release, reached };
  }

  return {
    port,
    url,
    route,
    page,
    held,
    requests,
    requestsFor: (address) => requests.filter(({ path }) => path === new URL(address).pathname),
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
