import { afterAll, describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from './harness/index.ts';
import { intruderExtension, PDF } from './harness/messy.ts';

const intruder = intruderExtension();
afterAll(intruder.remove);
const t = useBrowser({ chrome: { extensions: [intruder.path] }, session: false });

const contexts = async (session) => (await session.send('browsingContext.getTree')).contexts;
const contextOf = async (session, url) =>
  (await until(async () => (await contexts(session)).find((info) => info.url === url))).context;
const chromeTab = (url) =>
  t.chrome.inWorker(async (address) => (await chrome.tabs.query({})).find((tab) => tab.url === address), url);

/** Opens a tab as the user would, with no debugger. */
async function userTab(url) {
  await t.chrome.inWorker((properties) => chrome.tabs.create(properties), { url, active: false });
  return until(async () => {
    const tab = await chromeTab(url);
    return tab?.status === 'complete' && tab;
  });
}

/** A tab whose page has begun `script`, which never returns. */
async function stuckTab(script, host) {
  const begun = t.server.held({ host });
  const url = t.server.page(`<script>navigator.sendBeacon('${begun.url}'); ${script}</script>`, { host });

  await t.chrome.inWorker((address) => chrome.windows.create({ url: address }), url);
  await begun.reached;
  return url;
}

async function discardedTab(url) {
  const { id } = await userTab(url);
  await t.chrome.inWorker((tabId) => chrome.tabs.discard(tabId), id);
}

async function frozenTab(url) {
  await userTab(url);
  const { targetId } = await t.chrome.findTarget((target) => target.url === url);
  const { sessionId } = await t.chrome.cdp('Target.attachToTarget', { targetId, flatten: true });
  await t.chrome.cdp('Page.setWebLifecycleState', { state: 'frozen' }, sessionId);
  await t.chrome.cdp('Target.detachFromTarget', { sessionId });
  await until(async () => (await chromeTab(url)).frozen);
}

const EVERYTHING = { events: ['browsingContext', 'log', 'network', 'script'] };
// chrome://newtab leads to a search engine's page in some builds.
const NEW_TAB = 'chrome://new-tab-page/';
const TICKS = 'new Promise((resolve) => setTimeout(resolve, 1, "awake"))';

describe('sleeping tabs', () => {
  test('are listed and left asleep, and a command wakes one under the same id', async () => {
    const [discarded, frozen] = [
      t.server.page('<iframe></iframe>', { host: 'a.test' }),
      t.server.page('', { host: 'b.test' }),
    ];
    await discardedTab(discarded);
    await frozenTab(frozen);
    const session = await t.connect();
    await session.send('session.subscribe', EVERYTHING);
    await session.send('script.addPreloadScript', { functionDeclaration: '() => { window.early = true; }' });
    const ids = [await contextOf(session, discarded), await contextOf(session, frozen)];
    await session.send('script.getRealms');
    expect([await chromeTab(discarded), await chromeTab(frozen)]).toMatchObject([
      { discarded: true },
      { frozen: true },
    ]);
    expect(await t.chrome.attachedTabs()).toEqual(['about:blank']);

    for (const id of ids) expect(await session.evaluate(TICKS, id)).toBe('awake');
    expect(await session.evaluate('[location.href, window.early]', ids[0])).toEqual([discarded, true]);
    expect(await contextOf(session, discarded)).toBe(ids[0]);
  });

  test('keep their id when they are discarded in mid-session', async () => {
    const url = t.server.page();
    const { id } = await userTab(url);
    const session = await t.connect();
    const context = await contextOf(session, url);
    await session.expectNoEvents('browsingContext.contextDestroyed', async () => {
      await t.chrome.inWorker((tabId) => chrome.tabs.discard(tabId), id);
      expect(await session.remote('window', context)).toMatchObject({ value: { context } });
    });
    expect(t.server.requestsFor(url)).toHaveLength(2);
  });
});

describe('blocked tabs', () => {
  test('hold up no other, give a bounded error that names the cause, and can be closed', async () => {
    await userTab(t.server.page(PDF, { type: 'application/pdf' }));
    const [cue, begun] = [t.server.held({ host: 'c.test' }), t.server.held({ host: 'c.test' })];
    const spinOnCue = `fetch('${cue.url}').then(() => { navigator.sendBeacon('${begun.url}'); for (;;); })`;
    const spinningLater = t.server.page(`<script>${spinOnCue}</script>`, { host: 'c.test' });
    await userTab(spinningLater);
    const spinning = await stuckTab('for (;;);', 'b.test');
    // Last, as Chrome closes the dialog of a tab that goes to the background.
    const alerting = await stuckTab('alert(1)', 'a.test');
    const session = await t.connect({ unhandledPromptBehavior: { default: 'ignore' } });
    await session.send('session.subscribe', EVERYTHING);
    const own = await session.newTab({ background: true });
    expect(await session.evaluate('6 * 7', own)).toBe(42);
    await session.waitForEvents([{ event: 'browsingContext.userPromptOpened' }], () =>
      session.evaluate('void setTimeout(alert)', own),
    );

    // This one was well when it was attached, and has had no command since.
    await cue.reached;
    cue.release();
    await begun.reached;

    const stuck = await Promise.all(
      [spinning, alerting, spinningLater].map((url) => contextOf(session, url)),
    );
    await Promise.all([
      expectError(session.evaluate('1', stuck[0]), 'unknown error', /stuck in a script/),
      expectError(session.evaluate('1', stuck[1]), 'unknown error', /dialog/),
      expectError(session.evaluate('1', stuck[2]), 'unknown error', /stuck in a script/),
      expectError(session.evaluate('1', own), 'unknown error', /handleUserPrompt/),
    ]);
    await Promise.all(stuck.map((context) => session.send('browsingContext.close', { context })));
    expect((await contexts(session)).map(({ url }) => url)).not.toContain(spinning);
  });

  test('a New Tab page names the cause, and can be navigated away from', async () => {
    await userTab(NEW_TAB);
    const session = await t.connect();
    const context = await contextOf(session, NEW_TAB);
    await expectError(session.evaluate('1', context), 'unsupported operation', /chrome:\/\/new-tab/);
    const url = t.server.page();
    const started = await session.record('browsingContext.navigationStarted', () =>
      session.navigate(url, context),
    );
    expect(started.map(({ params }) => params.url)).toEqual([url]);
    expect(await session.evaluate('location.href', context)).toBe(url);
  });

  test("Tabwire's own pages are closed to clients", async () => {
    const url = await t.chrome.inWorker(() => chrome.runtime.getURL('manifest.json'));
    await userTab(url);
    const session = await t.connect();
    await expectError(
      session.evaluate('1', await contextOf(session, url)),
      'unsupported operation',
      /own pages/,
    );
    await expectError(session.navigate(url, await session.newTab()), 'unsupported operation', /own pages/);
  });
});

describe('a tab in use', () => {
  const FRAME = 'new Promise((resolve) => requestAnimationFrame(() => resolve(document.visibilityState)))';

  test.each(['in the background', 'in a minimised window'])(
    '%s animates, takes clicks and gives screenshots',
    async (where) => {
      const session = await t.connect();
      const context = await session.newTab(
        where === 'in the background' ? { background: true } : { type: 'window' },
      );
      if (where !== 'in the background') {
        const { windowId } = await t.chromeTab(context);
        await t.chrome.inWorker((id) => chrome.windows.update(id, { state: 'minimized' }), windowId);
      }
      await session.navigate(
        t.server.page('<script>onclick = () => { window.clicked = true; }</script>'),
        context,
      );
      expect(await session.evaluate(FRAME, context)).toBe('visible');
      const actions = [
        { type: 'pointerMove', x: 5, y: 5 },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ];
      await session.send('input.performActions', {
        context,
        actions: [{ type: 'pointer', id: 'mouse', actions }],
      });
      expect(await session.evaluate('window.clicked', context)).toBe(true);
      expect((await session.send('browsingContext.captureScreenshot', { context })).data).toMatch(/^iVBOR/);
    },
  );

  test('stays hidden in the background when keepTabsActive is off', async () => {
    const session = await t.connect({ 'tabwire:options': { keepTabsActive: false } });
    expect(
      await session.evaluate('document.visibilityState', await session.newTab({ background: true })),
    ).toBe('hidden');
  });
});

describe('after Chrome has kept Tabwire out of a tab for a while', () => {
  /** The page's time zone and what it gets for `url`; nothing while Chrome keeps scripts out of the tab. */
  const seenByPage = (id, url) =>
    t.chrome.inWorker(
      (tabId, address) =>
        chrome.scripting
          .executeScript({
            target: { tabId },
            world: 'MAIN',
            func: async (resource) => {
              const response = await fetch(resource, {
                cache: 'no-store',
                signal: AbortSignal.timeout(1000),
              });
              return `${Intl.DateTimeFormat().resolvedOptions().timeZone} ${await response.text()}`;
            },
            args: [address],
          })
          .then(
            ([frame]) => frame?.result,
            () => undefined,
          ),
      id,
      url,
    );

  /** A session with one of each kind of state, and a check that all of it is in force. */
  async function sessionWithState(url) {
    const session = await t.connect();
    const context = await contextOf(session, url);
    const secret = t.server.page('real');
    await session.send('script.addPreloadScript', { functionDeclaration: '() => { window.early = true; }' });
    await session.send('emulation.setTimezoneOverride', {
      timezone: 'Asia/Tokyo',
      userContexts: ['default'],
    });
    await session.send('network.addIntercept', {
      phases: ['beforeRequestSent'],
      urlPatterns: [{ type: 'string', pattern: secret }],
    });
    await session.client.on('network.beforeRequestSent', ({ isBlocked, request }) => {
      if (isBlocked)
        session.send('network.provideResponse', {
          request: request.request,
          body: { type: 'string', value: 'mock' },
        });
    });
    await session.send('session.subscribe', {
      events: ['log', 'browsingContext.contextDestroyed'],
      contexts: [context],
    });
    async function expectAllBack() {
      // No command asks for the tab. Chrome lists it as attached before the state is applied, so the page is asked.
      const { id: tabId } = await t.chromeTab(context);
      await until(async () => (await seenByPage(tabId, secret)) === 'Asia/Tokyo mock');
      // The user goes to another page, which reports what it finds.
      const report = t.server.page(`<script>fetch('${secret}').then((r) => r.text()).then((text) =>
        console.log(window.early, Intl.DateTimeFormat().resolvedOptions().timeZone, text))</script>`);
      await t.chrome.inWorker((id, address) => chrome.tabs.update(id, { url: address }), tabId, report);
      const { params } = await until(() => session.events.find(({ method }) => method === 'log.entryAdded'));
      expect(params).toMatchObject({ text: 'true Asia/Tokyo mock', source: { context } });
      expect(session.events.filter((event) => event.params.context === context)).toEqual([]);
    }
    return { session, context, expectAllBack };
  }
  const inPage = (id, name) =>
    t.chrome.inWorker(
      (tabId, type) =>
        chrome.scripting.executeScript({
          target: { tabId },
          func: (event) => void dispatchEvent(new Event(event)),
          args: [type],
        }),
      id,
      name,
    );
  const detached = (url) => until(async () => !(await t.chrome.attachedTabs()).includes(url));

  test.each(['before the attach', 'on focus', 'in a closed shadow root'])(
    "another extension's frame, added %s, and all state returns",
    async (when) => {
      const url = t.server.page('<input id=field>');
      const { id } = await userTab(url);
      if (when === 'before the attach') {
        await inPage(id, 'intrude');
        await t.chrome.findTarget((target) => target.url.endsWith('/frame.html'));
      }
      const { session, context, expectAllBack } = await sessionWithState(url);
      if (when === 'on focus') await session.evaluate('void setTimeout(() => field.focus())', context);
      if (when === 'in a closed shadow root') await inPage(id, 'intrude-hidden');
      await detached(url);
      // Chrome may tell the test of the detach before it tells Tabwire, and a command that it cuts off has another error.
      await expect(session.evaluate('1', context)).rejects.toThrow(/another extension/);
      await expectError(
        session.evaluate('1', context),
        'unsupported operation',
        /frame of another extension/,
      );
      await inPage(id, 'leave');
      await expectAllBack();
    },
  );

  const MISSING_FRAME = `document.documentElement.append(
    Object.assign(document.createElement('iframe'), { src: 'chrome-extension://${'a'.repeat(32)}/x.html' }))`;

  test('a frame of an extension that is not installed, and the page goes on', async () => {
    const url = t.server.page('<script>onbeforeunload = () => (document.title = "asked")</script>', {
      headers: { 'content-security-policy': 'frame-src chrome-extension:' },
    });
    const { id } = await userTab(url);
    const { session, context, expectAllBack } = await sessionWithState(url);
    await session.evaluate(`void setTimeout(() => ${MISSING_FRAME}, 50)`, context);
    const inTab = async (script) =>
      t.chrome.inWorker(
        async (tabId, step) => {
          const func = async (step) => {
            if (step === 'remove') return document.querySelector('iframe').remove();
            const frames = document.querySelectorAll('iframe').length;
            return [frames, frames && (await fetch(location.href)).status, document.title];
          };
          return (await chrome.scripting.executeScript({ target: { tabId }, func, args: [step] }))[0].result;
        },
        id,
        script,
      );
    await until(async () => (await inTab('look'))[0]);
    await until(() => session.evaluate('1', context).then(() => false, Boolean));
    await detached(url);
    await expectError(session.evaluate('1', context), 'unsupported operation', /frame of another extension/);
    await until(async () => (await inTab('look'))[0] === 1);
    expect(await inTab('look')).toEqual([1, 200, '']);
    await inTab('remove');
    await expectAllBack();
  });

  test('such a frame in about:blank, and the end of the session releases the tab', async () => {
    const session = await t.connect();
    const context = await session.newTab();
    await session.evaluate(`void setTimeout(() => ${MISSING_FRAME})`, context).catch(() => {});
    await until(() => session.evaluate('1', context).then(() => false, Boolean));
    await session.send('session.end');
    await until(
      async () => !(await t.chrome.cdp('Target.getTargetInfo', { targetId: context })).targetInfo.attached,
    );
  });

  test('a frame with an unknown scheme, and all state returns', async () => {
    const url = t.server.page('<body></body>');
    await userTab(url);
    const { session, context, expectAllBack } = await sessionWithState(url);
    await session.waitForEvents([{ event: 'browsingContext.navigationFailed' }], () =>
      session.evaluate(
        `void setTimeout(() => (document.body.innerHTML = '<iframe src="no-such-scheme://x"></iframe>'), 50)`,
        context,
      ),
    );
    await expectAllBack();
  });

  test('the user visits chrome:// and comes back, and all state returns', async () => {
    const url = t.server.page();
    const { id } = await userTab(url);
    const { session, context, expectAllBack } = await sessionWithState(url);
    await t.chrome.inWorker((tabId) => chrome.tabs.update(tabId, { url: 'chrome://version/' }), id);
    expect(await contextOf(session, 'chrome://version/')).toBe(context);
    await expectError(session.evaluate('1', context), 'unsupported operation', /chrome:\/\/version/);
    await t.chrome.inWorker((tabId, address) => chrome.tabs.update(tabId, { url: address }), id, url);
    await expectAllBack();
  });
});
