import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { connect } from '../../shared/client/index.ts';
import { HOST_RULES, startChrome } from './chrome.ts';
import { checkMessage } from './conformance.ts';
import { until } from './processes.ts';
import { startRelay } from './relay.ts';
import { startServer } from './server.ts';

export { until };

/** Asserts that a command fails with the spec's `code`, and a message that matches `message`. */
export async function expectError(command, code, message = /./) {
  await expect(command).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
}

/** One session, with short ways to do what most tests need. `context` is its tab, if it has one. */
function driver(client) {
  const self = {
    client,
    context: undefined,
    /** Events of `send('session.subscribe', …)`, as `{method, params}`. */
    events: [],
    send: (method, params = {}, options = undefined) => client.send(method, params, options),
    newTab: async (params = {}) =>
      (await self.send('browsingContext.create', { type: 'tab', ...params })).context,
    navigate: (url, context = self.context) =>
      self.send('browsingContext.navigate', { context, url, wait: 'complete' }),
    /** The ids of the child frames. */
    frames: async (root = self.context) =>
      (await self.send('browsingContext.getTree', { root })).contexts[0].children.map(
        ({ context }) => context,
      ),

    /** The remote value of an expression, awaited. An exception in the page is thrown here. */
    async remote(expression, context = self.context, params = {}) {
      const outcome = await self.send('script.evaluate', {
        expression,
        target: { context },
        awaitPromise: true,
        ...params,
      });
      if (outcome.type === 'exception') throw new Error(outcome.exceptionDetails.text);
      return outcome.result;
    },

    /** The value of an expression, awaited, by way of JSON. */
    async evaluate(expression, context = self.context, params = {}) {
      const { value } = await self.remote(
        `(async () => JSON.stringify(await (${expression})))()`,
        context,
        params,
      );
      return value === undefined ? undefined : JSON.parse(value);
    },

    /** Runs `during`, and resolves with the events that met each `{event, count?, where?}`. */
    waitForEvents: (expectations, during = undefined, options = {}) =>
      client.waitForEvents(expectations, { during, timeout: 15_000, ...options }),

    /** Runs `during`, and resolves with every event of these names that came by its end, as `{method, params}`. */
    async record(names, during, scope = {}) {
      const seen = [];
      const dispose = await client.on(names, (params, method) => seen.push({ method, params }), scope);
      await during();
      await dispose();
      return seen;
    },

    /** Asserts that `during` causes none of these events. It must wait for an outcome that they would precede. */
    async expectNoEvents(names, during, scope = {}) {
      expect(await self.record(names, during, scope)).toEqual([]);
    },
  };
  client.tap((message) => {
    if (message.type === 'event' && !message['goog:channel']) self.events.push(message);
  });
  return self;
}

/**
 * Gives a test file one relay, page server and browser, and each test a new session with a new tab. Every message
 * is checked against the CDDL. By default the browser is "the user's own", with no link; with `launch` each session
 * has a Chrome of its own and the link, which costs a browser start for each test.
 */
export function useBrowser({
  launch = false,
  capabilities = {},
  chrome: chromeOptions = {},
  relayArgs = [],
  session = true,
} = {}) {
  let clients = [];
  let violations = [];
  const t = {
    /** Another session. It ends with the test. */
    async connect(more = {}) {
      const client = await connect({ url: t.relay.url, capabilities: null });
      clients.push(client);
      client.tap((message, method) => {
        try {
          checkMessage(message, method);
        } catch (error) {
          violations.push(error.message);
        }
      });
      const own = launch
        ? { 'goog:chromeOptions': { args: [HOST_RULES, '--disable-gpu', ...(chromeOptions.args ?? [])] } }
        : {};
      const alwaysMatch = { ...own, ...capabilities, ...more };
      const result = await client.send('session.new', { capabilities: { alwaysMatch } });
      return Object.assign(driver(client), result);
    },
    /** What `chrome.tabs` says of a context's tab. */
    chromeTab: (context) =>
      t.chrome.inWorker(async (id) => {
        const { tabId } = (await chrome.debugger.getTargets()).find((target) => target.id === id);
        return chrome.tabs.get(tabId);
      }, context),
    /** Zooms the test's tab as the user would. The page learns of it some time after Chrome has answered. */
    async zoom(factor) {
      await t.chrome.inWorker(
        (id, to) => chrome.tabs.setZoom(id, to),
        (await t.chromeTab(t.context)).id,
        factor,
      );
      await until(async () => (await t.evaluate('devicePixelRatio')) === factor);
    },
    /** Loads `html` in the test's tab, and returns its URL. */
    async open(html = '', options = {}) {
      const url = t.server.page(html, options);
      await t.navigate(url);
      return url;
    },
  };

  beforeAll(async () => {
    t.server = await startServer();
    t.relay = await startRelay({ args: [...(launch ? ['--launch', '--headless'] : []), ...relayArgs] });
    // The debugging bar would change the size of a page in mid-test, as it slides in.
    const args = ['--silent-debugger-extension-api', ...(chromeOptions.args ?? [])];
    if (!launch) t.chrome = await startChrome({ home: t.relay.home, ...chromeOptions, args });
  });

  beforeEach(async () => {
    // Each session would wait 35 s for the extension.
    if (t.chrome?.child.signalCode) throw new Error(`Chrome has crashed with ${t.chrome.child.signalCode}`);
    if (!session) return;
    const main = await t.connect();
    main.context = await main.newTab();
    Object.assign(t, main);
  });

  afterEach(async () => {
    // A session that a test has ended already cannot be ended again.
    await Promise.all(clients.map((client) => client.send('session.end', {}).catch(() => {})));
    await Promise.all(clients.map((client) => client.close()));
    clients = [];
    if (t.chrome?.cdp) await closeAllTabsButOne(t.chrome);
    const found = violations;
    violations = [];
    expect(found).toEqual([]);
  });

  afterAll(() => Promise.all([t.chrome?.stop(), t.relay?.stop(), t.server?.stop()]));
  return t;
}

const firstTabs = new WeakMap();

async function closeAllTabsButOne(chrome) {
  const pages = (await chrome.cdp('Target.getTargets')).targetInfos.filter(({ type }) => type === 'page');
  const kept = pages.find(({ targetId, url }) => targetId === firstTabs.get(chrome) && url === 'about:blank');
  if (!kept)
    firstTabs.set(chrome, (await chrome.cdp('Target.createTarget', { url: 'about:blank' })).targetId);
  const others = pages.filter((page) => page !== kept);
  // Chrome forgets a request to close a tab that is navigating, so it is made until the tab has gone.
  await until(async () => {
    const { targetInfos } = await chrome.cdp('Target.getTargets');
    const left = others.filter((page) => targetInfos.some(({ targetId }) => page.targetId === targetId));
    await Promise.all(
      left.map(({ targetId }) => chrome.cdp('Target.closeTarget', { targetId }).catch(() => {})),
    );
    return left.length === 0;
  });
}
