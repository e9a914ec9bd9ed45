import { beforeAll, describe, expect, test } from 'vitest';
import { commandSchemas, eventSchemas } from '../../shared/protocol/generated/schemas.ts';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { exampleOf } from './examples.ts';
import { rawCdp } from './helpers.ts';
import { inPopup } from './popup-driver.ts';

const t = useBrowser();
const EVERY_EVENT = [...Object.keys(eventSchemas), 'goog:cdp'];

const contexts = async () =>
  (await t.send('browsingContext.getTree')).contexts.map(({ context }) => context).sort();

/** A tab that the person opens. It is in front, so that the popup offers it. */
async function usersTab(html = '') {
  const url = t.server.page(`<title>Secret</title>${html}`, { host: 'secret.test' });
  const { targetId } = await t.chrome.cdp('Target.createTarget', { url });
  await t.chrome.findTarget((target) => target.targetId === targetId && target.title === 'Secret');
  return { context: targetId, url };
}

test("a change of mode keeps the tabs that a client opened, and lets go of the user's", async () => {
  const { context, url } = await usersTab();
  await until(async () => (await contexts()).includes(context));
  await t.evaluate('1', context);
  await t.waitForEvents(
    [{ event: 'browsingContext.contextDestroyed', where: (info) => info.context === context }],
    () => inPopup(t.chrome, 'Only shared tabs'),
  );
  expect(await contexts()).toEqual([t.context]);
  await until(async () => !(await t.chrome.attachedTabs()).includes(url));
  await inPopup(t.chrome, 'All tabs');
  await until(async () => (await contexts()).includes(context));
});

describe('with only shared tabs', () => {
  beforeAll(() => inPopup(t.chrome, 'Only shared tabs'));

  test('a tab outside the scope causes no event, and is never attached', async () => {
    await t.chrome.inWorker(() => {
      const { attach } = chrome.debugger;
      globalThis.attempts = [];
      chrome.debugger.attach = (debuggee, version) => attempts.push(debuggee) && attach(debuggee, version);
    });
    await t.send('script.addPreloadScript', { functionDeclaration: '() => { window.touched = true }' });
    await t.send('network.addIntercept', { phases: ['beforeRequestSent'] });
    const finished = t.server.held({ host: 'secret.test' });
    const file = t.server.page('x', { host: 'secret.test', type: 'application/octet-stream' });
    const worker = t.server.page('console.log("secret")', { host: 'secret.test', type: 'text/javascript' });
    const popup = t.server.page(
      `<script>fetch("${finished.url}?" + [window.touched, opener.touched])</script>`,
      { host: 'secret.test' },
    );
    await t.chrome.cdp('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: t.chrome.profile });
    let tab;
    const events = await t.record(EVERY_EVENT, async () => {
      tab = await usersTab(`<iframe src="${file}"></iframe><script>
        console.log('secret'); new Worker("${worker}"); new SharedWorker("${worker}"); open("${popup}")</script>`);
      expect((await finished.reached).url).toMatch(/\?,$/);
      await until(() =>
        t.chrome.inWorker(async () => (await chrome.downloads.search({ state: 'complete' })).length),
      );
      await t.evaluate('console.log("mine")');
    });
    expect(events.map(({ method }) => method)).toContain('log.entryAdded');
    expect(
      events.filter((event) => new RegExp(`secret|${tab.context}`, 'i').test(JSON.stringify(event))),
    ).toEqual([]);
    expect(await contexts()).toEqual([t.context]);
    expect(JSON.stringify(await t.send('script.getRealms'))).not.toContain('secret');
    expect(await t.chrome.inWorker(() => attempts)).toEqual([]);
  });

  test('every command that takes a context answers for it as for one that does not exist', async () => {
    const { context } = await usersTab();
    const answer = (method, params) =>
      t.send(method, params).then(
        () => 'success',
        ({ code, message }) => `${code}: ${message.replaceAll(context, 'nope')}`,
      );
    let refusals = 0;
    for (const [method, { params }] of Object.entries(commandSchemas)) {
      const [hidden, absent] = [context, 'nope'].map((id) => exampleOf(params, id));
      if (!JSON.stringify(hidden).includes(context)) continue;
      const outcome = await answer(method, hidden);
      expect([method, outcome]).toEqual([method, await answer(method, absent)]);
      if (outcome.startsWith('no such frame')) refusals++;
    }
    expect(refusals).toBeGreaterThan(30);
  });

  test('raw CDP works in a shared tab and reaches nothing else', async () => {
    const { context: targetId } = await usersTab();
    const cdp = await rawCdp(t);
    expect((await cdp('Runtime.evaluate', { expression: '1' })).result.value).toBe(1);
    expect((await cdp('Target.getTargetInfo')).targetInfo.targetId).toBe(t.context);
    await expectError(cdp('Runtime.evaluate', { expression: '1' }, targetId), 'invalid argument');
    await expectError(cdp('Target.attachToTarget', { targetId }), 'unknown error', /No target/);
    await expectError(cdp('Target.getTargets', {}, null), 'unsupported operation', /not shared/);
    for (const [method, params] of [
      ['Target.getTargets'],
      ['Target.getTargetInfo', { targetId }],
      ['Target.closeTarget', { targetId }],
      ['Target.setDiscoverTargets', { discover: true }],
      ['Browser.getWindowForTarget', { targetId }],
      ['Tracing.start'],
      ['Profiler.enable'],
      ['Page.navigate', { url: 'chrome://history' }],
    ]) {
      await expectError(cdp(method, params), 'unsupported operation', /not shared/);
    }
  });

  test('popups of a tab in scope come in, and a tab that the user opens beside it does not', async () => {
    const url = t.server.page('popup');
    await t.open(`<a href="${url}" target=_blank>link</a>`);
    const [created] = await t.waitForEvents([{ event: 'browsingContext.contextCreated', count: 3 }], () =>
      t.evaluate(`void (open("${url}"), document.links[0].click())`, t.context, { userActivation: true }),
    );
    const { id } = await t.chromeTab(t.context);
    await t.chrome.inWorker((openerTabId) => chrome.tabs.create({ openerTabId, url: 'about:blank' }), id);
    expect(await contexts()).toEqual(created.map(({ context }) => context).sort());
  });

  test('a shared tab is usable until it is unshared, which fails its commands and detaches it', async () => {
    const { context, url } = await usersTab();
    await inPopup(t.chrome, 'Share this tab');
    await until(async () => (await contexts()).includes(context));
    const cdp = await rawCdp(t, context);
    await cdp('Emulation.setEmulatedMedia', { media: 'print' });
    expect(await t.evaluate('document.title', context)).toBe('Secret');
    expect(await t.chrome.attachedTabs()).toContain(url);

    const pending = t.evaluate('new Promise(() => {})', context).catch((error) => error);
    await t.waitForEvents([{ event: 'browsingContext.contextDestroyed' }], () =>
      inPopup(t.chrome, 'Unshare Secret'),
    );
    expect(await pending).toHaveProperty('code');
    await until(async () => !(await t.chrome.attachedTabs()).includes(url));
    await expectError(t.evaluate('1', context), 'no such frame');
    await expectError(cdp('Page.reload'), 'invalid argument');
    expect(await t.chrome.inTarget(context, () => matchMedia('print').matches)).toBe(false);
  });
});
