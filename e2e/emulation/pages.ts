import { until } from '../harness/index.ts';

/** Another site than `localhost`, and a secure context like it. */
export const OTHER_SITE = '127.0.0.1';

/** Opens a page with a cross-site frame, and returns the frame's context. */
export async function openWithFrame(t, html = '', options = {}) {
  const frame = t.server.page(html, { ...options, host: OTHER_SITE });
  await t.open(`${html}<iframe src="${frame}"></iframe>`, options);
  return (await t.frames())[0];
}

/** Opens a popup in the process of the test's tab, and returns its context once it has loaded. */
export async function openPopup(t) {
  const url = t.server.page('popup');
  await t.evaluate(`void open('${url}')`);
  const find = async () => (await t.send('browsingContext.getTree')).contexts.find((tab) => tab.url === url);
  return (await until(find)).context;
}

/** Starts a worker in a context. Returns what `expression` gave in its first line, and a way to ask again. */
export async function startWorker(t, kind, expression, context = t.context) {
  const script = `
    const ask = async () => ${expression};
    const first = ask();
    const answer = async ({ data }, port) => port.postMessage(await (data === 'first' ? first : ask()));
    onmessage = (event) => answer(event, event.source ?? self);
    onconnect = ({ ports: [port] }) => { port.onmessage = (event) => answer(event, port); };`;
  const path = new URL(t.server.page(script, { type: 'text/javascript' })).pathname;
  const ends = {
    dedicated: `Array(2).fill(new Worker('${path}'))`,
    shared: `Array(2).fill(new SharedWorker('${path}').port)`,
    service: `navigator.serviceWorker.register('${path}', { scope: '${path}/' })
      .then(({ installing }) => [installing, navigator.serviceWorker])`,
  }[kind];
  await t.evaluate(`void (window['${path}'] = ${ends})`, context);
  const ask = (when) =>
    t.evaluate(
      `Promise.resolve(window['${path}']).then(([to, from]) => new Promise((resolve) => {
        from.onmessage = ({ data }) => resolve(data);
        to.postMessage('${when}');
      }))`,
      context,
    );
  return { first: await ask('first'), now: () => ask('now') };
}

/** An expression that gives the headers that the server got with a new request. */
export function echoHeaders(t) {
  const url = t.server.route(({ headers }, response) =>
    response.writeHead(200, { 'cache-control': 'no-store' }).end(JSON.stringify(headers)),
  );
  return `(await (await fetch('${new URL(url).pathname}')).json())`;
}

export const POSITION = `new Promise((resolve) =>
  navigator.geolocation.getCurrentPosition(({ coords }) => resolve(coords), ({ code }) => resolve({ code })))`;

export const permission = (name) =>
  `navigator.permissions.query({ name: '${name}' }).then(({ state }) => state)`;
