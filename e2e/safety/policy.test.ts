import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { rawCdp, useLinkedBrowser } from '../extras/helpers.ts';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { openPanel } from '../harness/panel.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';

const urlOf = (path) => pathToFileURL(path).href;
const refused = (command, why = /Tabwire's own/) => expectError(command, 'unsupported operation', why);

describe.each([
  ['without the link', false],
  ['with the link', true],
])('%s', (_, linked) => {
  const t = linked ? useLinkedBrowser() : useBrowser();
  let files, home, secrets, secret, id;
  beforeAll(async () => {
    files = temporaryFolder('files');
    home = t.relay.home;
    secrets = join(home, 'secrets.json');
    secret = JSON.parse(readFileSync(secrets, 'utf8')).pairing;
    id = await t.chrome.inWorker(() => chrome.runtime.id);
    symlinkSync(home, join(files, 'link'));
    linkSync(secrets, join(files, 'hard.json'));
    mkdirSync(join(files, 'deep'));
    writeFileSync(join(files, '100% fine.html'), '<title>local</title><input type=file>');
  });
  afterAll(() => removeFolder(files));
  const openLocal = () => t.navigate(urlOf(join(files, '100% fine.html')));

  test("no spelling of Tabwire's pages or files can be opened, by any way in", async () => {
    if (linked) await t.send('browser.createUserContext');
    const url = await t.open('<iframe></iframe>');
    const [frame] = await t.frames();
    const cdp = await rawCdp(t);
    const file = urlOf(secrets);
    for (const forbidden of [
      `view-source:CHROME-EXTENSION://${id}/pairing.json`,
      `VIEW-SOURCE:view-source:chrome-extension://${id.toUpperCase()}/pairing.json`,
      `view-source:chrome-extension://%${id.charCodeAt(0).toString(16)}${id.slice(1)}/pairing.json`,
      ` chrome-ext\tension:${id}/pairing.json`,
      `blob:chrome-extension://${id}/0`,
      `filesystem:chrome-extension://${id}/temporary/x`,
      file,
      `${file}?a#b`,
      `view-source:${file}`,
      file.replace('secrets', '%73ecrets').replace('file://', 'FILE://localhost'),
      urlOf(home),
      urlOf(join(home, 'extension/pairing.json')),
      urlOf(join(files, 'link/secrets.json')),
      urlOf(join(files, 'hard.json')),
      `${urlOf(files)}/deep/../../${basename(home)}//secrets.json`,
      ...(process.platform === 'linux'
        ? [`file:///proc/self/root${secrets}`, 'file:///proc/self/cwd/x']
        : []),
    ]) {
      await refused(t.navigate(forbidden));
      await refused(t.navigate(forbidden, frame));
      await refused(cdp('Page.navigate', { url: forbidden }));
      await refused(cdp('Target.createTarget', { url: forbidden }));
      const steps = [{ method: 'browsingContext.navigate', params: { context: t.context, url: forbidden } }];
      await refused(t.send('tabwire:batch.run', { steps }));
    }
    for (const odd of [`view-source:${secrets}`, 'devtools://devtools/', 'view-source:about:blank'])
      await refused(t.navigate(odd), /cannot tell/);
    for (const fatal of [
      'chrome://quit',
      'about:inducebrowsercrashforrealz',
      'CHROME://RESTART/',
      'view-source:chrome://quit',
    ])
      await refused(t.navigate(fatal), /own Chrome|cannot tell/);
    expect(await t.evaluate('location.href')).toBe(url);
  });

  test('other local files work, and a local page cannot reach the folder', async () => {
    await t.send('session.subscribe', { events: ['log', 'network'] });
    await t.send('script.addPreloadScript', {
      functionDeclaration: '() => addEventListener("load", () => console.log(document.body.textContent))',
    });
    await openLocal();
    expect(await t.evaluate('document.title')).toBe('local');
    const target = JSON.stringify(urlOf(join(files, 'link/secrets.json')));
    const add = (tag) =>
      `document.body.append(Object.assign(document.createElement('${tag}'), { src: ${target} }))`;
    for (const script of [add('script'), add('iframe'), `void (location = ${target})`]) {
      const denied = ({ errorText }) => errorText === 'net::ERR_ACCESS_DENIED';
      await t.waitForEvents([{ event: 'network.fetchError', where: denied }], () => t.evaluate(script));
    }
    expect(JSON.stringify(t.events)).not.toContain(secret);
    await openLocal();
    expect(await t.evaluate('document.title')).toBe('local');
  });

  test('an intercept cannot turn a request to the folder', async () => {
    await t.send('network.addIntercept', { phases: ['beforeRequestSent'] });
    const [[{ request }]] = await t.waitForEvents([{ event: 'network.beforeRequestSent' }], () => {
      t.send('session.subscribe', { events: ['network'] });
      openLocal().catch(() => {});
    });
    await refused(t.send('network.continueRequest', { request: request.request, url: urlOf(secrets) }));
  });

  test('nothing of the folder can be uploaded or dropped, and nothing written to it', async () => {
    await openLocal();
    const element = await t.remote('document.querySelector("input")');
    const cdp = await rawCdp(t);
    const setFiles = (path) => t.send('input.setFiles', { context: t.context, element, files: [path] });
    for (const path of [secrets, join(files, 'link/secrets.json'), home, dirname(home), 'x/secrets.json']) {
      await refused(setFiles(path));
      await refused(cdp('DOM.setFileInputFiles', { files: [path], backendNodeId: 1 }));
      const data = { items: [], files: [path], dragOperationsMask: 1 };
      await refused(cdp('Input.dispatchDragEvent', { type: 'drop', x: 1, y: 1, data }));
    }
    await setFiles(join(files, '100% fine.html'));
    expect(await t.evaluate('document.querySelector("input").files[0].name')).toBe('100% fine.html');
    const destinationFolder = join(files, 'link/extension/new');
    await refused(
      t.send('browser.setDownloadBehavior', { downloadBehavior: { type: 'allowed', destinationFolder } }),
    );
    await refused(cdp('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: destinationFolder }));
  });

  test('a tab in which the user has opened the secrets is closed to clients, also through its history', async () => {
    const { targetId: context } = await t.chrome.cdp('Target.createTarget', { url: urlOf(secrets) });
    await t.chrome.findTarget(({ targetId, title }) => targetId === context && title.includes('secrets'));
    await until(async () => JSON.stringify(await t.send('browsingContext.getTree')).includes(context));
    await refused(t.evaluate('document.body.textContent', context));
    await t.navigate(t.server.page(), context);
    await refused(t.send('browsingContext.traverseHistory', { context, delta: -2 }));
    const cdp = await rawCdp(t, context);
    const [{ id: entryId }] = (await cdp('Page.getNavigationHistory')).entries;
    await refused(cdp('Page.navigateToHistoryEntry', { entryId }));
  });

  test.runIf(linked)("browser-level CDP cannot enter Tabwire's worker", async () => {
    const cdp = await rawCdp(t);
    const { targetId } = await t.chrome.findWorker();
    await refused(cdp('Target.attachToTarget', { targetId, flatten: true }, null));
    await refused(cdp('Target.exposeDevToolsProtocol', { targetId: t.context }, null), /guards/);
    const attached = await t.record('goog:cdp.Target.attachedToTarget', () =>
      cdp('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: false, flatten: true }, null),
    );
    const urls = attached.map(({ params }) => params.params.targetInfo.url);
    expect(urls).toContain('about:blank');
    expect(urls.filter((url) => url.includes(id))).toEqual([]);
  });

  test.skipIf(linked)(
    'a node of an unshared tab in the same process cannot be read by its number',
    async () => {
      const panel = await openPanel(t.chrome);
      await t.open('<p>ours</p>');
      // A popup stays in its opener's process when it cuts the tie.
      const popup = t.server.page('<p>private</p><script>opener = null</script>');
      const [[{ context }]] = await t.waitForEvents([{ event: 'browsingContext.load' }], () =>
        t.evaluate(`void open('${popup}')`),
      );
      const numberIn = async (tab) =>
        Number((await t.remote('document.querySelector("p")', tab)).sharedId.split('.')[1]);
      const [ours, theirs] = [await numberIn(t.context), await numberIn(context)];
      const cdp = await rawCdp(t);
      const read = async (backendNodeId) => (await cdp('DOM.getOuterHTML', { backendNodeId })).outerHTML;
      expect(await read(theirs)).toBe('<p>private</p>');
      await panel.setScope('shared');
      await t.waitForEvents([{ event: 'browsingContext.contextDestroyed' }], () =>
        until(() => panel.press('Unshare', 1)),
      );
      await expectError(read(theirs), 'unknown error');
      await expectError(cdp('DOM.resolveNode', { backendNodeId: theirs }), 'unknown error');
      expect(await read(ours)).toBe('<p>ours</p>');
      await panel.setScope('all');
    },
  );

  test.each(['before', 'after'])(
    "a site's workers tell nothing of an unshared tab, with the scope restricted %s they were attached",
    async (when) => {
      const panel = await openPanel(t.chrome);
      const [cue, done] = [t.server.held(), t.server.held()];
      const code = `onfetch = (event) => { console.log(event.request.url); event.respondWith(fetch(event.request)) };
        onactivate = (event) => event.waitUntil(clients.claim())`;
      const worker = t.server.page(code, { type: 'text/javascript', path: `/${when}/worker.js` });
      const register = `navigator.serviceWorker.register('${worker}');
        controlled = new Promise((resolve) => navigator.serviceWorker.controller ? resolve() : (navigator.serviceWorker.oncontrollerchange = resolve))`;
      const script = `${register}; controlled.then(() => fetch('${cue.url}')).then(() => fetch('${done.url}?private'))`;
      if (when === 'before') await panel.setScope('shared');
      const url = t.server.page(`<script>${script}</script>`, { path: `/${when}/theirs` });
      await t.chrome.cdp('Target.createTarget', { url });
      await cue.reached;
      await t.send('session.subscribe', { events: ['network', 'log', 'script', 'goog:cdp'] });
      await t.open(`<script>${register}</script>`, { path: `/${when}/ours` });
      await t.evaluate('controlled.then(() => 1)');
      const workers = async () => (await t.send('script.getRealms', { type: 'service-worker' })).realms;
      if (when === 'after') await until(async () => (await workers()).length);
      await panel.setScope('shared');
      t.events.length = 0;
      cue.release();
      await done.reached;
      expect(await workers()).toEqual([]);
      expect(JSON.stringify(t.events)).not.toMatch(/private|theirs/);
      await panel.setScope('all');
    },
  );

  test('a service worker that a shared tab registers starts, though it is not followed', async () => {
    const panel = await openPanel(t.chrome);
    await panel.setScope('shared');
    for (const site of ['one', 'two', 'three']) {
      const worker = t.server.page('', { type: 'text/javascript', path: `/${site}/worker.js` });
      await t.open('', { path: `/${site}/page` });
      await t.evaluate(`navigator.serviceWorker.register('${worker}').then(() => 1)`);
      expect(await t.evaluate('navigator.serviceWorker.ready.then(({ active }) => active.scriptURL)')).toBe(
        worker,
      );
    }
    await panel.setScope('all');
  });
});
