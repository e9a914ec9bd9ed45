import { afterAll, expect, test } from 'vitest';
import { expectError, until, useBrowser } from './harness/index.ts';
import { intruderExtension } from './harness/messy.ts';

const intruder = intruderExtension();
afterAll(intruder.remove);
const t = useBrowser({ launch: true });
const tree = async (params = {}) => (await t.send('browsingContext.getTree', params)).contexts;

test('a popup of any kind is held until its preload scripts and intercepts are in place', async () => {
  await t.send('script.addPreloadScript', { functionDeclaration: '() => { window.early = true; }' });
  const mocked = t.server.url('/mocked');
  await t.send('network.addIntercept', {
    phases: ['beforeRequestSent'],
    urlPatterns: [{ type: 'string', pattern: mocked }],
  });
  await t.client.on('network.beforeRequestSent', ({ isBlocked, request }) => {
    const body = { type: 'string', value: '<script>console.log(window.early)</script>' };
    const headers = [{ name: 'content-type', value: { type: 'string', value: 'text/html' } }];
    if (isBlocked)
      t.send('network.provideResponse', { request: request.request, statusCode: 200, headers, body });
  });
  await t.open(
    `<a id=link href="${mocked}" target=_blank></a><form id=form method=post action="${mocked}" target=_blank></form>`,
  );
  for (const opening of [
    `open('${mocked}')`,
    `open('${mocked}', '', 'noopener')`,
    'link.click()',
    'form.submit()',
  ]) {
    const [[created], [started], [entry]] = await t.waitForEvents(
      [
        {
          event: 'browsingContext.contextCreated',
          where: ({ originalOpener }) => originalOpener === t.context,
        },
        { event: 'browsingContext.navigationStarted' },
        { event: 'log.entryAdded' },
      ],
      () => t.evaluate(`void ${opening}`, t.context, { userActivation: true }),
      { ordered: true },
    );
    expect([started.context, entry.source.context, entry.text]).toEqual([
      created.context,
      created.context,
      'true',
    ]);
    await t.send('browsingContext.close', { context: created.context });
  }
  expect(t.server.requestsFor(mocked)).toEqual([]);
});

test('the dialog that a popup opens at once is reported', async () => {
  await t.open();
  const [[created], [prompt]] = await t.waitForEvents(
    [
      {
        event: 'browsingContext.contextCreated',
        where: ({ originalOpener }) => originalOpener === t.context,
      },
      { event: 'browsingContext.userPromptOpened' },
    ],
    () => t.evaluate(`open().alert('Early')`),
  );
  expect(prompt).toMatchObject({ context: created.context, message: 'Early' });
});

test('what a popup says as it closes arrives, though chrome.tabs tells of its end first', async () => {
  await t.open();
  const popup = t.server.page('<script>console.log("last"); close()</script>');
  for (let round = 0; round < 10; round++) {
    await t.waitForEvents(
      [{ event: 'log.entryAdded' }, { event: 'browsingContext.contextDestroyed' }],
      () => t.evaluate(`void open('${popup}')`),
      { ordered: true },
    );
  }
});

test("a user context's tabs have frames, popups and settings of their own, and go with it", async () => {
  const { userContext } = await t.send('browser.createUserContext', {
    unhandledPromptBehavior: { confirm: 'accept' },
  });
  const userContexts = [userContext];
  await t.send('session.subscribe', {
    events: ['browsingContext.load', 'browsingContext.contextDestroyed'],
    userContexts,
  });
  await t.send('script.addPreloadScript', {
    functionDeclaration: '() => { window.early = true; }',
    userContexts,
  });
  await t.send('emulation.setTimezoneOverride', { timezone: 'Asia/Tokyo', userContexts });
  const context = await t.newTab({ userContext });
  const sibling = await t.newTab({ referenceContext: context });
  const url = await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe>`);
  await t.navigate(url, context);
  const [frame] = await t.frames(context);
  expect(t.events.map(({ params }) => params.context)).toEqual([frame, context]);

  const state = `[!!window.early, Intl.DateTimeFormat().resolvedOptions().timeZone === 'Asia/Tokyo', confirm()]`;
  expect(await t.evaluate(state, context)).toEqual([true, true, true]);
  expect(await t.evaluate(state, frame)).toEqual([true, true, true]);
  expect(await t.evaluate(state)).toEqual([false, false, false]);
  await t.evaluate('(localStorage.who = 1, void open(location))', context);
  expect(await t.evaluate('localStorage.length')).toBe(0);
  const popup = await until(async () =>
    (await tree()).find(({ originalOpener }) => originalOpener === context),
  );
  expect(popup.userContext).toBe(userContext);

  await t.send('browsingContext.activate', { context: sibling });
  await t.send('browsingContext.close', { context: sibling });
  t.events.length = 0;
  await t.send('browser.removeUserContext', { userContext });
  const destroyed = t.events.filter(({ method, params }) => method.endsWith('Destroyed') && !params.parent);
  expect(destroyed.map(({ params }) => params.context).sort()).toEqual([context, popup.context].sort());
  await expectError(t.newTab({ userContext }), 'no such user context');
});

test('the page of a new or activated tab has the focus, and a background one is hidden', async () => {
  const state = (context) => t.evaluate('[document.hasFocus(), document.visibilityState]', context);
  const behind = await t.newTab({ background: true });
  expect([await state(t.context), await state(behind)]).toEqual([
    [true, 'visible'],
    [false, 'hidden'],
  ]);
  await t.send('browsingContext.activate', { context: behind });
  await until(async () => (await state(behind))[0]);
});

test('a data: URL keeps the history, and chrome:// pages can be used', async () => {
  const url = await t.open();
  await t.navigate('data:text/html,<p>data');
  expect(await t.evaluate('document.body.textContent')).toBe('data');
  await t.send('browsingContext.traverseHistory', { context: t.context, delta: -1 });
  expect(await t.evaluate('location.href')).toBe(url);
  await t.navigate('chrome://version/');
  expect(await t.evaluate('location.href')).toBe('chrome://version/');
  await t.navigate(url);
  expect(await t.evaluate('location.href')).toBe(url);
});

test("commands go over the link while another extension's frame is in the page", async () => {
  await t.send('webExtension.install', { extensionData: { type: 'path', path: intruder.path } });
  await t.send('emulation.setTimezoneOverride', { timezone: 'Asia/Tokyo', contexts: [t.context] });
  await t.open();
  await t.waitForEvents(
    [{ event: 'script.realmDestroyed' }],
    () => t.evaluate(`void setTimeout(() => dispatchEvent(new Event('intrude')))`),
    { contexts: [t.context] },
  );
  const state = `[document.querySelectorAll('iframe').length, Intl.DateTimeFormat().resolvedOptions().timeZone]`;
  expect(await t.evaluate(state)).toEqual([1, 'Asia/Tokyo']);
});

test("an installed extension's page opens and can be driven, and Tabwire's own stay closed", async () => {
  const { extension } = await t.send('webExtension.install', {
    extensionData: { type: 'path', path: intruder.path },
  });
  const url = `chrome-extension://${extension}/frame.html`;
  await t.waitForEvents([{ event: 'browsingContext.load', where: (load) => load.url === url }], () =>
    t.navigate(url),
  );
  expect(await t.evaluate('[chrome.runtime.id, document.body.textContent]')).toEqual([
    extension,
    'Fill in your password?',
  ]);
  const { value } = await (await fetch(`${t.relay.httpUrl}/status`)).json();
  const own = `chrome-extension://${value['tabwire:relay'].browsers.at(-1).extensionId}/pairing.json`;
  await expectError(t.navigate(own), 'unsupported operation', /own pages/);
  expect((await t.navigate(t.server.page())).url).toMatch(/^http/);
});
