/** What a client may send: commands of every module. `pick` chooses from a list; all of a step's choices follow from its seed. */
import { join } from 'node:path';

const SCRIPTS = [
  'document.documentElement?.outerHTML',
  'console.log({ a: [1] }, window)',
  'alert(1)',
  'void setTimeout(confirm)',
  'void open(URL)',
  'void open(URL, "_blank", "noopener")',
  'void (location = URL)',
  'void document.documentElement.append(Object.assign(document.createElement("iframe"), { src: URL }))',
  'document.querySelector("iframe")?.remove()',
  'history.back()',
  'history.pushState({}, "", "#z")',
  'close()',
  'stop()',
  '(document.open(), document.write("<iframe></iframe>"), document.close())',
  'fetch(URL).then((response) => response.text())',
  'new Promise((resolve) => setTimeout(resolve, 200))',
];
const EVENTS = ['log', 'network', 'script', 'browsingContext', 'input', 'goog:cdp'];
const SETTINGS = [
  ['emulation.setTimezoneOverride', { timezone: 'Asia/Tokyo' }],
  ['emulation.setLocaleOverride', { locale: 'de-DE' }],
  ['emulation.setUserAgentOverride', { userAgent: 'Random/1' }],
  ['emulation.setTouchOverride', { maxTouchPoints: 2 }],
  ['emulation.setScriptingEnabled', { enabled: false }],
  ['emulation.setMediaFeaturesOverride', { features: { 'prefers-color-scheme': 'dark' } }],
  ['emulation.setNetworkConditions', { networkConditions: { type: 'offline' } }],
  ['browsingContext.setBypassCSP', { bypass: true }],
  ['network.setExtraHeaders', { headers: [{ name: 'x-random', value: { type: 'string', value: '1' } }] }],
  ['network.addDataCollector', { dataTypes: ['response'], maxEncodedDataSize: 1000 }],
  [
    'script.addPreloadScript',
    { functionDeclaration: '() => console.log(document.documentElement?.textContent)' },
  ],
];
const move = (x) => ({ type: 'pointerMove', x, y: 15 });
const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
const key = (type, value) => ({ type, value });
const INPUTS = [
  { type: 'pointer', id: 'mouse', actions: [move(15), down, up] },
  { type: 'pointer', id: 'mouse', actions: [move(15), down, move(90)] },
  { type: 'pointer', id: 'finger', parameters: { pointerType: 'touch' }, actions: [move(15), down] },
  { type: 'key', id: 'keys', actions: [key('keyDown', '\uE008'), key('keyDown', 'a'), key('keyUp', 'a')] },
  { type: 'wheel', id: 'wheel', actions: [{ type: 'scroll', x: 9, y: 9, deltaX: 0, deltaY: 50 }] },
];

const navigate = ({ send, context, url, pick }) =>
  send('browsingContext.navigate', { context, url, wait: pick(['none', 'interactive', 'complete']) });
const evaluate = ({ send, context, url, pick }) =>
  send('script.evaluate', {
    expression: pick(SCRIPTS).replace('URL', JSON.stringify(url)),
    target: { context, sandbox: pick([undefined, undefined, 'box']) },
    awaitPromise: true,
    userActivation: true,
  });

/** By name: how often it is chosen, and what it sends. */
export const COMMANDS = {
  navigate: [14, navigate],
  evaluate: [9, evaluate],
  create: [
    1,
    ({ send, pick }) =>
      send('browsingContext.create', { type: pick(['tab', 'window']), background: pick([true, false]) }),
  ],
  close: [
    1,
    ({ send, context, pick }) =>
      send('browsingContext.close', { context, promptUnload: pick([true, false]) }),
  ],
  activate: [1, ({ send, context }) => send('browsingContext.activate', { context })],
  reload: [
    2,
    ({ send, context, pick }) =>
      send('browsingContext.reload', { context, ignoreCache: pick([true, false]), wait: 'complete' }),
  ],
  traverse: [
    3,
    ({ send, context, pick }) =>
      send('browsingContext.traverseHistory', { context, delta: pick([-2, -1, -1, 1]) }),
  ],
  answer: [
    1,
    ({ send, context, pick }) =>
      send('browsingContext.handleUserPrompt', { context, accept: pick([true, false]) }),
  ],
  look: [
    3,
    ({ send, context, pick }) =>
      send(
        ...pick([
          ['browsingContext.getTree', {}],
          ['script.getRealms', {}],
          ['browser.getClientWindows', {}],
          ['browsingContext.captureScreenshot', { context, origin: pick(['viewport', 'document']) }],
          ['browsingContext.print', { context }],
          [
            'browsingContext.locateNodes',
            { context, locator: { type: 'accessibility', value: { role: 'button' } } },
          ],
          ['tabwire:page.getMarkdown', { context }],
          ['tabwire:page.waitForNetworkIdle', { context, idleTime: 10, timeout: 500 }],
          ['storage.getCookies', { partition: { type: 'context', context } }],
        ]),
      ),
  ],
  input: [3, ({ send, context, pick }) => send('input.performActions', { context, actions: [pick(INPUTS)] })],
  release: [1, ({ send, context }) => send('input.releaseActions', { context })],
  async upload({ send, context, world, pick }) {
    const locator = { type: 'css', value: 'input[type=file]' };
    const [element] = (await send('browsingContext.locateNodes', { context, locator }))?.nodes ?? [];
    const files = [pick([join(world.files, 'page.html'), join(world.relay.home, 'secrets.json')])];
    if (element) await send('input.setFiles', { context, element: { sharedId: element.sharedId }, files });
  },
  subscribe: [
    3,
    ({ send, context, pick }) =>
      send('session.subscribe', { events: [pick(EVENTS)], contexts: pick([undefined, [context]]) }),
  ],
  unsubscribe: ({ send, ids }) => send('session.unsubscribe', { subscriptions: [ids.subscription ?? ''] }),
  set: [
    4,
    ({ send, context, pick }) => {
      const [method, params] = pick(SETTINGS);
      return send(method, { ...params, ...pick([{ contexts: [context] }, { userContexts: ['default'] }]) });
    },
  ],
  viewport: ({ send, context }) =>
    send('browsingContext.setViewport', {
      context,
      viewport: { width: 300, height: 200 },
      devicePixelRatio: 2,
    }),
  intercept: [
    2,
    async ({ send, pick }) => {
      await send('session.subscribe', { events: ['network'] });
      await send('network.addIntercept', { phases: [pick(['beforeRequestSent', 'responseStarted'])] });
    },
  ],
  permit: ({ send, world }) =>
    send('permissions.setPermission', {
      descriptor: { name: 'notifications' },
      state: 'granted',
      origin: new URL(world.urls.plain).origin,
    }),
  async userContext({ send }) {
    const made = await send('browser.createUserContext');
    if (made) await send('browsingContext.create', { type: 'tab', ...made });
  },
  cdp: [
    3,
    ({ send, context, url, pick }) => {
      const [method, params] = pick([
        ['Page.navigate', { url }],
        ['Page.navigate', { url }],
        ['Target.createTarget', { url }],
        ['Page.reload', {}],
        ['Page.stopLoading', {}],
        ['Page.disable', {}],
        ['Emulation.setEmulatedMedia', { media: 'print' }],
        ['Browser.close', {}],
      ]);
      return send('goog:cdp.sendCommand', { session: context, method, params });
    },
  ],
  batch: ({ send, context, url }) =>
    send('tabwire:batch.run', {
      steps: [
        {
          all: [url, 'about:blank#x'].map((to) => ({
            method: 'browsingContext.navigate',
            params: { context, url: to },
          })),
        },
      ],
    }),
};
