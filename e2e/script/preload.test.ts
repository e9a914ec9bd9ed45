import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { array, call, channel, number, object, string, VANDAL } from './values.ts';

const t = useBrowser();
const MESSAGE = 'script.message';
const add = async (functionDeclaration, params = {}, session = t) =>
  (await session.send('script.addPreloadScript', { functionDeclaration, ...params })).script;
const mark = (name, params, session) =>
  add(`() => { (window.marks ??= []).push('${name}') }`, params, session);
const marks = (context = t.context) => t.evaluate('window.marks ?? []', context);
const PAGE = '<script>(window.marks ??= []).push("page")</script>';
const messages = async (during) => (await t.record([MESSAGE], during)).map(({ params }) => params);

describe('preload scripts', () => {
  test("run once in each new document of every frame, in order and before the page's own", async () => {
    await mark('a');
    await mark('b');
    expect(await marks()).toEqual([]);
    const frames = ['localhost', 'b.test'].map(
      (host) => `<iframe src="${t.server.page(PAGE, { host })}"></iframe>`,
    );
    await t.open(PAGE + frames.join(''));
    for (const context of [t.context, ...(await t.frames())])
      expect(await marks(context)).toEqual(['a', 'b', 'page']);
  });

  test('reach new tabs and popups', async () => {
    await t.open();
    await mark('a');
    expect(await marks(await t.newTab())).toEqual(['a']);
    for (const features of ['', 'noopener']) {
      const url = t.server.page('popup');
      const [[{ context }]] = await t.waitForEvents(
        [{ event: 'browsingContext.load', where: (event) => event.url === url }],
        () => t.remote(`void open('${url}', '', '${features}')`),
      );
      expect(await marks(context)).toEqual(['a']);
    }
  });

  test('run once in an empty tab that the user opens, where nothing has made a realm yet', async () => {
    await mark('a');
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url: 'about:blank' });
    await until(async () => {
      const { contexts } = await t.send('browsingContext.getTree', {});
      return contexts.some(({ context }) => context === targetId);
    });
    expect(await marks(targetId)).toEqual(['a']);
  });

  test('reach a tab that was off limits for a while', async () => {
    await mark('a');
    const { id } = await t.chromeTab(t.context);
    for (const url of ['chrome://version/', t.server.page()]) {
      await t.chrome.inWorker((id, url) => chrome.tabs.update(id, { url }), id, url);
      await until(async () => {
        const tab = await t.chromeTab(t.context);
        return tab.url === url && tab.status === 'complete';
      });
    }
    expect(await marks()).toEqual(['a']);
  });

  test('can be limited to contexts, user contexts or a sandbox', async () => {
    const other = await t.newTab();
    await mark('mine', { contexts: [t.context] });
    await mark('default', { userContexts: ['default'] });
    await mark('boxed', { sandbox: 's' });
    const url = await t.open();
    await t.navigate(url, other);
    expect([await marks(), await marks(other)]).toEqual([['mine', 'default'], ['default']]);
    expect(await t.evaluate('marks', other, { target: { context: other, sandbox: 's' } })).toEqual(['boxed']);
  });

  test('end with removal or with their session, and leave those of another session alone', async () => {
    const other = await t.connect();
    const first = await mark('first');
    const theirs = await mark('theirs', {}, other);
    await mark('last');
    await expectError(t.send('script.removePreloadScript', { script: theirs }), 'no such script');
    await t.send('script.removePreloadScript', { script: first });
    await expectError(t.send('script.removePreloadScript', { script: first }), 'no such script');
    await t.open();
    expect(await marks()).toEqual(['theirs', 'last']);
    await other.send('session.end');
    await t.open();
    expect(await marks()).toEqual(['last']);
  });

  test('report their errors, and the others still run', async () => {
    for (const broken of ['() => {', '42', '() => { throw new Error("mine") }']) await add(broken);
    await mark('a');
    const events = await t.record(['log.entryAdded'], () => t.open(), { contexts: [t.context] });
    expect(events.map(({ params }) => params.text.split(':')[0])).toEqual([
      'SyntaxError',
      'TypeError',
      'Error',
    ]);
    expect(await marks()).toEqual(['a']);
  });

  test('are refused for a scope that is wrong', async () => {
    await t.open('<iframe></iframe>');
    await expectError(mark('a', { contexts: ['x'] }), 'no such frame');
    await expectError(mark('a', { contexts: await t.frames() }), 'invalid argument');
    await expectError(mark('a', { userContexts: ['x'] }), 'no such user context');
    await expectError(mark('a', { contexts: [t.context], userContexts: ['default'] }), 'invalid argument');
  });
});

describe('channels', () => {
  const GLOBALS = 'Object.getOwnPropertyNames(window).filter((name) => name[0] === "$")';

  test("send their messages in order and before the command's response, to their own session", async () => {
    const other = await t.connect();
    await other.send('session.subscribe', { events: [MESSAGE] });
    await t.send('session.subscribe', { events: [MESSAGE] });
    for (const script of ['', VANDAL]) {
      await t.open(`<script>${script}</script>`);
      const source =
        'send => { send(1); send({ get a() { return 2 } }); send("\\ud800"); send([3]); send(); send(document) }';
      const { realm } = await call(t, source, [channel('c\n\ud800')]);
      const events = t.events.splice(0).map(({ params }) => params);
      expect(events.map(({ data }) => data)).toMatchObject([
        number(1),
        object({ a: number(2) }),
        string('\ud800'),
        array(number(3)),
        { type: 'undefined' },
        { type: 'node' },
      ]);
      expect(events[0]).toMatchObject({ channel: 'c\n\ud800', source: { realm, context: t.context } });
    }
    expect(other.events).toEqual([]);
  });

  test('follow their options, and cannot be seen on window', async () => {
    const options = { ownership: 'root', serializationOptions: { maxObjectDepth: 0 } };
    const [{ data }] = await messages(() => call(t, 'send => send([5])', [channel('c', options)]));
    expect(data).toEqual({ type: 'array', handle: expect.any(String) });
    expect((await call(t, 'x => x[0]', [{ handle: data.handle }])).result).toEqual(number(5));
    expect(await t.evaluate(GLOBALS)).toEqual([]);
  });

  test('of preload scripts work in each world, and after the script has been removed', async () => {
    const source = '(send) => { window.send = send; send([location.host]) }';
    const script = await add(source, { arguments: [channel('main')], contexts: [t.context] });
    await add(source, { arguments: [channel('boxed')], contexts: [t.context], sandbox: 's' });
    expect(await t.evaluate(GLOBALS)).toEqual([]);
    const frame = t.server.page('', { host: 'b.test' });
    const sent = await messages(() =>
      t.open(`<script>early = ${GLOBALS}</script><iframe src="${frame}"></iframe>`),
    );
    const from = (host) =>
      sent.filter(({ data }) => data.value[0].value.startsWith(host)).map((each) => each.channel);
    expect([from('localhost'), from('b.test')]).toEqual([
      ['main', 'boxed'],
      ['main', 'boxed'],
    ]);
    expect(await t.evaluate('early')).toEqual([]);

    await t.send('script.removePreloadScript', { script });
    expect(await messages(() => t.remote('send(document)'))).toMatchObject([
      { channel: 'main', data: { type: 'node' } },
    ]);
    await t.open(`<script>early = ${GLOBALS}</script>`);
    expect(await t.evaluate('[typeof send, ...early]')).toEqual(['undefined']);
  });

  test('deliver plain data that is sent as the page goes', async () => {
    await t.open();
    await call(t, 'send => { onbeforeunload = () => send({ last: [1] }) }', [channel('c')]);
    const [[{ data }]] = await t.waitForEvents([{ event: MESSAGE }], () => t.open('', { host: 'b.test' }));
    expect(data).toEqual(object({ last: array(number(1)) }));
  });
});
