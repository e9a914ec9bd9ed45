import { until } from '../harness/index.ts';

export const text = (value) => ({ type: 'string', value });
export const binary = (bytes) => ({ type: 'base64', value: Buffer.from(bytes).toString('base64') });
export const headers = (...pairs) => pairs.map(([name, value]) => ({ name, value: text(value) }));
export const exactly = (pattern) => [{ type: 'string', pattern }];

/** The values of the headers of that name in a request or response. */
export const valuesOf = (message, name) =>
  message.headers.filter((header) => header.name.toLowerCase() === name).map(({ value }) => value.value);

export const plain = (t, body = 'hello', options = {}) =>
  t.server.page(body, { type: 'text/plain', ...options });

export const redirectTo = (t, location, more = {}) =>
  t.server.route((_, response) => response.writeHead(302, { location, ...more }).end());

let realms = 0;
/** Chrome remembers credentials for a host and port, so each guarded URL has a realm and a password of its own. */
export function guarded(t) {
  const realm = `realm ${++realms}`;
  const credentials = { type: 'password', username: 'ada', password: `secret ${realms}` };
  const url = t.server.route((request, response) => {
    if (request.headers.authorization === `Basic ${btoa(`ada:${credentials.password}`)}`)
      response.end('welcome');
    else response.writeHead(401, { 'www-authenticate': `Basic realm="${realm}"` }).end('who?');
  });
  return { url, realm, credentials };
}

/** What the page sees of a fetch: `{status, statusText, headers, body, url}`, or `{error}`. */
export function pageFetch(t, url, init = '{}', context = t.context) {
  const seen = t.evaluate(
    `fetch(${JSON.stringify(url)}, ${init}).then(
      async (r) => ({status: r.status, statusText: r.statusText, url: r.url, headers: Object.fromEntries(r.headers), body: await r.text()}),
      (error) => ({error: error.name}))`,
    context,
  );
  // A test may end with it still blocked.
  seen.catch(() => {});
  return seen;
}

/** The body that a new dedicated worker gets for `url`. */
export function workerFetch(t, url) {
  const script = t.server.page(
    `fetch(${JSON.stringify(url)}).then((r) => r.text(), (e) => e.name).then(postMessage)`,
    {
      type: 'text/javascript',
    },
  );
  return t.evaluate(
    `new Promise((resolve) => { new Worker('${script}').onmessage = ({data}) => resolve(data) })`,
  );
}

/** Opens a page with a frame of another site, and returns the frame's context. */
export async function openCrossSiteFrame(t) {
  await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
  return (await t.frames())[0];
}

export const onOtherSite = (url) => url.replace('localhost', 'b.test');

/** Opens a page that is controlled by a service worker with this fetch handler. */
export async function openWithServiceWorker(t, onFetch) {
  // Each has a scope of its own, since the worker outlives the test.
  const scope = `/worker${++realms}`;
  const script = t.server.page(`onactivate = (e) => e.waitUntil(clients.claim()); onfetch = ${onFetch}`, {
    type: 'text/javascript',
    path: `${scope}/worker.js`,
  });
  await t.open('', { path: `${scope}/page` });
  await t.evaluate(`new Promise((resolve) => {
    navigator.serviceWorker.oncontrollerchange = () => resolve();
    navigator.serviceWorker.register('${script}');
  })`);
}

/** Subscribes `session` to network events, and keeps them as `{name, ...params}`. */
export async function watch(session, events = ['network'], scope = {}) {
  const { subscription } = await session.send('session.subscribe', { events, ...scope });
  const of = (url) =>
    session.events
      .filter(({ method, params }) => method.startsWith('network.') && params.request.url === url)
      .map(({ method, params }) => ({ name: method.split('.')[1], ...params }));
  const next = (name, url, index = 0) => until(() => of(url).filter((event) => event.name === name)[index]);
  return {
    subscription,
    of,
    next,
    names: (url) => of(url).map(({ name }) => name),
    /** The id of the request that is blocked at `name`. */
    blocked: async (name, url, index = 0) =>
      (await until(() => of(url).filter((event) => event.name === name && event.isBlocked)[index])).request
        .request,
  };
}

export async function intercept(session, phases, url = undefined, more = {}) {
  const params = { phases: [phases].flat(), urlPatterns: url && exactly(url), ...more };
  return (await session.send('network.addIntercept', params)).intercept;
}

export const COMPLETE = ['beforeRequestSent', 'responseStarted', 'responseCompleted'];
