import { existsSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { PDFDocument } from 'pdf-lib';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { connect } from '../../shared/client/index.ts';
import { until } from '../harness/index.ts';
import { ELEMENT, expectFailure, useClassic } from './http.ts';

const t = useClassic();
const SHADOW_ROOT = 'shadow-6066-11e4-a52e-4f735466cecf';
const idOf = (path) => path.split('/').at(-1);
const tabs = async () =>
  (await t.chrome.cdp('Target.getTargets')).targetInfos.filter(({ type }) => type === 'page');

/** A session with a WebSocket, and a client on it. */
async function withBidi(capabilities = {}) {
  const session = await t.newSession({ webSocketUrl: true, ...capabilities });
  return { ...session, bidi: await connect({ url: session.capabilities.webSocketUrl }) };
}

describe('errors', () => {
  test('a bad request gets its code and status, and the session lives', async () => {
    await t.load('<p>text');
    await expectFailure(t.get('/nothing'), 404, 'unknown command');
    await expectFailure(t.delete('/title'), 405, 'unknown method', /GET/);
    await expectFailure(t.get('/cookie/%E0'), 400, 'invalid argument', /percent/);
    await expectFailure(t.post('/url', { url: 'example.test' }), 400, 'invalid argument', /absolute/);
    await expectFailure(t.post('/timeouts', { script: -1 }), 400, 'invalid argument', /script/);
    await expectFailure(t.find('p', 'smell'), 400, 'invalid argument', /using/);
    await expectFailure(t.find('p['), 400, 'invalid selector', /p\[/);
    await expectFailure(t.find('//p/text()', 'xpath'), 400, 'invalid selector');
    await expectFailure(t.find('nav'), 404, 'no such element', /nav/);
    await expectFailure(t.get(`${await t.find('p')}/shadow`), 404, 'no such shadow root');
    await expectFailure(t.post('/frame', { id: 3 }), 404, 'no such frame');
    await expectFailure(t.post('/window', { handle: 'x' }), 404, 'no such window');
    await expectFailure(t.get('/alert/text'), 404, 'no such alert');
    await expectFailure(t.get('/cookie/x'), 404, 'no such cookie');
    await expectFailure(
      t.post('/cookie', { cookie: { name: 'a', value: '', domain: 'b.test' } }),
      400,
      'invalid cookie domain',
    );
    await expectFailure(
      t.run('throw new RangeError("too far")'),
      500,
      'javascript error',
      /RangeError: too far/,
    );
    await expectFailure(t.run('return ('), 500, 'javascript error', /SyntaxError/);
    await expectFailure(t.run('const a = []; a.push(a); return a'), 500, 'javascript error', /itself/);
    const move = { type: 'pointer', id: 'mouse', actions: [{ type: 'pointerMove', x: -5, y: 0 }] };
    await expectFailure(t.post('/actions', { actions: [move] }), 500, 'move target out of bounds');
    await expectFailure(
      t.post('/url', { url: 'http://unknown.invalid/' }),
      500,
      'unknown error',
      /ERR_NAME_NOT_RESOLVED/,
    );
    await t.load('<title>Alive</title>');
    expect(await t.get('/title')).toBe('Alive');
    await t.delete();
    await expectFailure(t.get('/title'), 404, 'invalid session id');
  });

  test('an element that cannot be used says why', async () => {
    await t.load(`<input id=hidden hidden><input id=fixed readonly><input id=file type=file>
      <button id=under>x</button><div id=cover style="position: fixed; inset: 0"></div>`);
    await expectFailure(t.click('#under'), 400, 'element click intercepted', /id="cover"/);
    await expectFailure(t.click('#hidden'), 400, 'element not interactable');
    await expectFailure(t.type('#hidden', 'a'), 400, 'element not interactable');
    await expectFailure(t.post(`${await t.find('#fixed')}/clear`), 400, 'invalid element state');
    await expectFailure(t.click('#file'), 400, 'invalid argument');
    await expectFailure(t.type('#file', '/no/such/file'), 400, 'invalid argument', /no\/such\/file/);
  });

  test('a node that has gone is stale, and one of another frame is unknown', async () => {
    await t.load(
      '<p></p><div></div><iframe></iframe><script>document.querySelector("div").attachShadow({mode: "closed"})</script>',
    );
    const [removed, host] = [await t.find('p'), await t.find('div')];
    const root = await t.get(`${host}/shadow`);
    await t.run('arguments[0].remove()', { [ELEMENT]: idOf(removed) });
    await expectFailure(t.get(`${removed}/text`), 404, 'stale element reference');
    await t.post('/frame', { id: 0 });
    await expectFailure(t.get(`${host}/text`), 404, 'no such element', /another frame/);
    await t.run('frameElement.remove()').catch(() => {});
    await expectFailure(t.find('p'), 404, 'no such window');
    await t.load('');
    await expectFailure(t.get(`${host}/text`), 404, 'stale element reference');
    await expectFailure(
      t.post(`/shadow/${root[SHADOW_ROOT]}/element`, { using: 'tag name', value: 'a' }),
      404,
      'detached shadow root',
    );
  });

  test('a script and a page load end with their timeouts, and the next command works', async () => {
    await t.load('<title>Before</title>');
    await t.post('/timeouts', { script: 20, pageLoad: 100 });
    await expectFailure(t.post('/execute/async', { script: '', args: [] }), 500, 'script timeout');
    await expectFailure(t.post('/url', { url: t.server.held().url }), 500, 'timeout');
    expect(await t.get('/title')).toBe('Before');
  });

  test('an open dialog fails the next command, which dismisses it and gives its text', async () => {
    await t.load(`<button onclick="answer = confirm('Sure?')">x</button>`);
    await t.click('button');
    await expectFailure(t.post('/alert/text', { text: 'a' }), 400, 'element not interactable');
    await expect(t.get('/title')).rejects.toMatchObject({
      status: 500,
      error: 'unexpected alert open',
      data: { text: 'Sure?' },
    });
    expect(await t.run('return answer')).toBe(false);
    expect(await t.run('answer = prompt("Name?")')).toBe(null);
    await t.post('/alert/text', { text: 'Ada' });
    await t.post('/alert/accept');
    expect(await t.run('return answer')).toBe('Ada');
  });
});

describe("the user's own Chrome", () => {
  test("the handles are the session's tabs and their popups, and no tab of the user's is attached or closed", async () => {
    const news = t.server.page('<title>News</title>');
    const { targetId } = await t.chrome.cdp('Target.createTarget', { url: news });
    const first = await t.get('/window');
    await t.load(`<a target=_blank href="${t.server.page('<title>Popup</title>')}">open</a>`);
    await t.click('a');
    const handles = await until(
      async () => (await t.get('/window/handles')).length > 1 && t.get('/window/handles'),
    );
    expect(handles).toEqual([first, expect.any(String)]);
    await t.post('/window', { handle: handles[1] });
    expect(await t.get('/title')).toBe('Popup');
    expect(await t.chrome.attachedTabs()).not.toContain(news);

    await t.post('/window', { handle: targetId });
    expect(await t.get('/title')).toBe('News');
    expect(await t.get('/window/handles')).toEqual([...handles, targetId]);
    await t.post('/window', { handle: handles[1] });
    expect(await t.delete('/window')).toEqual([first]);
    await t.post('/window', { handle: first });
    expect(await t.delete('/window')).toEqual([]);
    await expectFailure(t.get('/window'), 404, 'invalid session id', /last window/);
    expect((await tabs()).map(({ url }) => url)).toContain(news);
  });

  test('the alert of a popup is there when the session switches to it', async () => {
    const session = await withBidi({ unhandledPromptBehavior: 'ignore' });
    await session.post('/url', { url: t.server.page('') });
    await session.run('open()');
    const handle = await until(async () => (await session.get('/window/handles'))[1]);
    // Without the link a popup does not wait for the debugger, which would miss an alert that came first.
    await session.bidi.waitForEvents([{ event: 'browsingContext.userPromptOpened' }], {
      during: () =>
        session.bidi.send('script.evaluate', {
          expression: `setTimeout(() => alert('Early'))`,
          target: { context: handle },
          awaitPromise: false,
        }),
    });
    await session.post('/window', { handle });
    expect(await session.get('/alert/text')).toBe('Early');
  });

  test('deleting all cookies spares those of other sites and paths', async () => {
    const set = (cookie, host) => t.load('', { host, headers: { 'set-cookie': cookie } });
    await set('id=other; Path=/', 'other.test');
    await set(['id=mine; Path=/; HttpOnly', 'deep=1; Path=/deep'], 'mine.test');
    await t.post('/cookie', { cookie: { name: 'wide', value: '2', domain: 'mine.test' } });
    const cookies = (await t.get('/cookie')).map(({ name, domain, httpOnly }) => [name, domain, httpOnly]);
    expect(cookies.sort()).toEqual([
      ['id', 'mine.test', true],
      ['wide', '.mine.test', false],
    ]);
    await t.delete('/cookie');
    expect(await t.get('/cookie')).toEqual([]);
    await t.load('', { host: 'mine.test', path: '/deep/page' });
    expect(await t.run('return document.cookie')).toBe('deep=1');
    await t.load('', { host: 'other.test' });
    expect((await t.get('/cookie/id')).value).toBe('other');
  });
});

describe('beside BiDi', () => {
  test('a client that sends no classic command gets no tab, and none sees our events', async () => {
    const before = (await tabs()).length;
    const session = await withBidi();
    const events = [];
    session.bidi.tap((message) => message.type === 'event' && events.push(message));
    expect(await tabs()).toHaveLength(before);
    await session.post('/url', { url: t.server.page() });
    expect(await tabs()).toHaveLength(before + 1);
    await session.bidi.send('session.status', {});
    expect(events).toEqual([]);
  });

  test('an element id is a shared id, and a waiting classic command holds up no BiDi command', async () => {
    const session = await withBidi();
    const context = await session.get('/window');
    const evaluate = (expression) =>
      session.bidi.send('script.evaluate', { expression, target: { context }, awaitPromise: false });
    await session.post('/timeouts', { implicit: 20_000 });
    const found = session.find('b');
    const { result } = await evaluate(`document.body.appendChild(document.createElement('b'))`);
    expect(idOf(await found)).toBe(result.sharedId);

    const script = session.post('/execute/async', { script: 'window.done = arguments[0]', args: [] });
    await until(async () => (await evaluate('window.done')).result.type === 'function');
    await evaluate('done(7)');
    expect(await script).toBe(7);
  });

  test('ending the session ends a command that waits', async () => {
    await t.post('/timeouts', { pageLoad: null });
    const held = t.server.held();
    const failed = expectFailure(t.post('/url', { url: held.url }), 404, 'invalid session id');
    await held.reached;
    await t.delete();
    await failed;
  });
});

describe('navigation', () => {
  test.each([
    ['normal', 'complete'],
    ['eager', 'interactive'],
  ])('with the %s strategy a click waits until the next page is %s', async (pageLoadStrategy, state) => {
    const session = await t.newSession({ pageLoadStrategy });
    const image = t.server.held();
    const next = t.server.page(`<img src="${image.url}">`, { host: 'b.test' });
    await session.post('/url', { url: t.server.page(`<form action="${next}"><button>go</button></form>`) });
    if (state === 'complete') void image.reached.then(() => image.release());
    await session.click('button');
    expect(await session.run('return [location.host, document.readyState]')).toEqual([
      new URL(next).host,
      state,
    ]);
  });

  test('with the none strategy a navigation returns before the server answers', async () => {
    const session = await t.newSession({ pageLoadStrategy: 'none' });
    const held = t.server.held();
    await session.post('/url', { url: held.url });
    held.release('<title>Late</title>');
    await until(async () => (await session.get('/title')) === 'Late');
  });

  test('redirects by script and by <meta> are followed, and history goes both ways', async () => {
    const first = await t.load('');
    const last = t.server.page('<title>Last</title>');
    const meta = t.server.page(`<meta http-equiv=refresh content="0; url=${last}">`);
    await t.load(`<script>location.replace('${meta}')</script>`);
    expect(await t.get('/url')).toBe(last);
    await t.post('/back');
    expect(await t.get('/url')).toBe(first);
    await t.post('/forward');
    expect(await t.get('/title')).toBe('Last');
  });
});

describe('pages', () => {
  test.each([
    ['<p>one  <b> two </b>\nthree</p><p>four<br>five</p>', 'one two three\nfour\nfive'],
    [
      'a<i hidden>b</i><i style="opacity: 0">c</i><i style="visibility: hidden">d<b style="visibility: visible">e</b></i>',
      'ae',
    ],
    ['<pre>  a\n b</pre>x&nbsp; y<span> </span>z', '  a\n b\nx  y z'],
    ['<table><tr><td>a<td>b<tr><td>c<td>d</table>', 'a b\nc d'],
    ['<p style="text-transform: capitalize">it’s a-b</p>', 'It’s A-B'],
    ['<details><summary>a</summary>b<p>c</p></details><select><option>d</option></select>', 'a\nd'],
    ['a<p style="position: absolute; left: -999px">b</p><p style="height: 0; overflow: hidden">c</p>', 'a'],
    ['<div style="height: 9px; overflow: auto"><p style="margin-top: 99px">a</p></div>', 'a'],
  ])('the text of %j is as rendered', async (html, text) => {
    await t.load(`<meta charset=utf-8><main>${html}</main>`);
    expect(await t.get(`${await t.find('main')}/text`)).toBe(text);
  });

  test('commands work in a page with a strict policy that has replaced its built-ins', async () => {
    const vandal = t.server.page(
      `Node = JSON = Promise = Array = null; Element.prototype.getClientRects = Document.prototype.querySelector = null;
       [].__proto__.toJSON = () => 'broken'`,
      { type: 'text/javascript' },
    );
    await t.load(`<input><script src="${vandal}"></script>`, {
      headers: { 'content-security-policy': "script-src 'self'" },
    });
    await t.click('input');
    await t.type('input', 'Hi');
    const input = { [ELEMENT]: idOf(await t.find('input')) };
    const script = 'arguments[1]({value: arguments[0].value, twice: [arguments[0], arguments[0]]})';
    expect(await t.post('/execute/async', { script, args: [input] })).toEqual({
      value: 'Hi',
      twice: [input, input],
    });
  });

  test('values come back from a script as they went in', async () => {
    const value = JSON.parse(
      '{"z": ["\\"\\\\\\n\\u0000 \\ud800 😀 ${x}", 1.5, null, true], "__proto__": {"a": {}}}',
    );
    expect(JSON.stringify(await t.run('return arguments[0]', value))).toBe(JSON.stringify(value));
    expect(await t.run('return [new Date(0), NaN, await 1] // end')).toEqual([
      '1970-01-01T00:00:00.000Z',
      null,
      1,
    ]);
  });

  test('keys go to the end of a field, with modifiers held until the null key', async () => {
    await t.load('<input type=email value=a@b><textarea>old</textarea><div contenteditable><p>x</p></div>');
    await t.type('input', '.test');
    await t.type('textarea', '\ue009a\ue000\ue008n\ue008ew\né😀');
    await t.type('p', 'y');
    const values = await t.run(
      'return [...document.body.children].map((each) => each.value ?? each.innerHTML)',
    );
    expect(values).toEqual(['a@b.test', 'New\né😀', '<p>xy</p>']);
  });

  test('two clicks are no double click, and clicking an option changes its select', async () => {
    await t.load(`<script>seen = []</script><button onclick="seen.push(event.detail)">x</button>
      <select onchange="seen.push(value)"><option>a<option id=b>b</select>`);
    for (const selector of ['button', 'button', '#b']) await t.click(selector);
    expect(await t.run('return seen')).toEqual([1, 1, 'b']);
  });

  test('an element of a frame is captured, and the page is printed', async () => {
    const inner = t.server.page('<p style="width: 30px; height: 20px; background: #00f">', {
      host: 'b.test',
    });
    await t.load(`<div style="height: 150vh"></div><iframe src="${inner}"></iframe>`);
    await t.post('/frame', { id: 0 });
    const { width, height, data } = PNG.sync.read(
      Buffer.from(await t.get(`${await t.find('p')}/screenshot`), 'base64'),
    );
    expect([width, height, ...data.subarray(0, 3)]).toEqual([30, 20, 0, 0, 255]);
    const pdf = await PDFDocument.load(await t.post('/print', { pageRanges: [1], orientation: 'landscape' }));
    expect(pdf.getPage(0).getSize()).toEqual({ width: 792, height: 612 });
  });

  test('a CDP command goes to the current window', async () => {
    await t.load('<title>Here</title>');
    const { result } = await t.post('/goog/cdp/execute', {
      cmd: 'Runtime.evaluate',
      params: { expression: 'document.title' },
    });
    expect(result.value).toBe('Here');
  });

  test("a file that a client sends stays in the session's folder, and goes with the session", async () => {
    const zip = new ZipFile();
    zip.addBuffer(Buffer.from('content'), 'xx/xx/note.txt');
    zip.end();
    // yazl writes no name that leads out of its folder.
    const bytes = Buffer.from(
      (await buffer(zip.outputStream)).toString('latin1').replaceAll('xx/xx/', '../../'),
      'latin1',
    );
    const path = await t.post('/se/file', { file: bytes.toString('base64') });
    expect(path).toMatch(/tabwire-[^/]+\/upload-[^/]+\/note\.txt$/);
    expect(readFileSync(path, 'utf8')).toBe('content');
    await expectFailure(t.post('/se/file', { file: 'AAAA' }), 400, 'invalid argument', /zip/);
    await t.delete();
    await expect.poll(() => existsSync(path)).toBe(false);
  });
});
