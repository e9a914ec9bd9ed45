import { describe, expect, test } from 'vitest';
import { useBrowser } from '../harness/index.ts';
import { array, number, object, run, string } from './values.ts';

const t = useBrowser();
const ENTRY = 'log.entryAdded';
const entries = async (during, session = t) =>
  (await session.record([ENTRY], during, { contexts: [t.context] })).map(({ params }) => params);
const logged = (source) => entries(() => t.remote(source));
const texts = (list) => list.map(({ text }) => text);
const buffered = async (session = t) => texts(await entries(() => {}, session));

describe('the console', () => {
  test('gives each method its level', async () => {
    const levels = {
      log: 'info',
      info: 'info',
      debug: 'debug',
      trace: 'debug',
      warn: 'warn',
      error: 'error',
    };
    const all = {
      ...levels,
      table: 'info',
      dir: 'info',
      group: 'info',
      groupCollapsed: 'info',
      groupEnd: 'info',
      assert: 'error',
    };
    const seen = await logged(`for (const m of ${JSON.stringify(Object.keys(all))}) console[m](0, 'x')`);
    expect(seen.map(({ method, level }) => [method, level])).toEqual(Object.entries(all));
  });

  test('gives the arguments, the text, the source and the stack', async () => {
    const source = 'function f() { console.log("a", -0, 2n, null, { b: [1, "c"] }, document.body) } f()';
    let url;
    const [entry] = await entries(async () => {
      url = await t.open(`<body><script>\n${source}</script>`);
      await t.remote('1');
    });
    expect(entry).toMatchObject({
      type: 'console',
      text: 'a 0 2 null {b: [1, "c"]} body',
      source: { context: t.context, userContext: 'default', realm: (await run(t, '1')).realm },
      args: [
        string('a'),
        number('-0'),
        { type: 'bigint', value: '2' },
        { type: 'null' },
        object({ b: array(number(1), string('c')) }),
        { type: 'node', sharedId: expect.any(String) },
      ],
    });
    expect(entry.stackTrace.callFrames).toEqual([
      { url, functionName: 'f', lineNumber: 1, columnNumber: source.indexOf('log') },
      { url, functionName: '', lineNumber: 1, columnNumber: source.lastIndexOf('f()') },
    ]);
    expect(Math.abs(entry.timestamp - Date.now())).toBeLessThan(60_000);
  });

  test('fills in format specifiers', async () => {
    const cases = {
      '"%s is %d, %i or %f", "x", "12.5px", 3.9, "1.5x"': 'x is 12, 3 or 1.5',
      '"%cred%c %o", "color: red", "", { a: "b" }, 1': 'red {a: "b"} 1',
      '"100%% %d %s", {}': '100% NaN %s',
      '"%s and %%"': '%s and %%',
      '1, "%s", 2': '1 %s 2',
    };
    const seen = await logged(
      Object.keys(cases)
        .map((args) => `console.log(${args})`)
        .join(';'),
    );
    expect(texts(seen)).toEqual(Object.values(cases));
  });

  test("keeps its order, and comes before the command's response, under load", async () => {
    await t.send('session.subscribe', { events: [ENTRY], contexts: [t.context] });
    const late = [];
    await Promise.all(
      Array.from({ length: 300 }, async (_, i) => {
        await t.remote(`console.log('${i}', ${i % 10 ? 0 : '{}'})`);
        if (t.events.length <= i) late.push(i);
      }),
    );
    expect(late).toEqual([]);
    expect(t.events.map(({ params }) => Number(params.args[0].value))).toEqual([...Array(300).keys()]);
  });

  test('tells what it can of an object that cannot be read, and never goes round for ever', async () => {
    const seen = await logged(`
      console.log({ get a() { throw 1 } });
      console.log({ get b() { console.log(this) } });
      console.log(Array(100).fill().reduce((v) => [v], 1))`);
    expect(seen.slice(0, 3).map(({ args }) => args[0].type)).toEqual(['object', 'object', 'array']);
    await t.remote('1');
    await buffered();
    expect(await logged('1')).toEqual([]);
  });

  test('is not held up by a dialog', async () => {
    const other = await t.connect({ unhandledPromptBehavior: { default: 'ignore' } });
    await t.send('session.end');
    let waiting;
    const [[entry]] = await other.waitForEvents(
      [{ event: ENTRY }],
      () => {
        waiting = other.remote('console.log({ a: 1 }); alert()', t.context);
      },
      { timeout: 4000 },
    );
    expect(entry.args).toEqual([object({ a: number(1) })]);
    await other.send('browsingContext.handleUserPrompt', { context: t.context });
    await waiting;
  });
});

test('uncaught errors and rejections are entries, from frames and workers too', async () => {
  const worker = t.server.page('console.log("working"); throw new RangeError("in worker")', {
    type: 'text/javascript',
  });
  const frame = t.server.page('<script>throw "in frame"</script>', { host: 'b.test' });
  const page = `<iframe src="${frame}"></iframe><script>
    new Worker('${worker}'); Promise.reject(new Error('late')); (function boom() { null.x })()</script>`;
  const wanted = ['working', 'RangeError: in worker', 'in frame', 'Error: late', 'TypeError: Cannot read'];
  const found = await t.waitForEvents(
    wanted.map((start) => ({ event: ENTRY, where: ({ text }) => text.startsWith(start) })),
    () => t.open(page),
    { contexts: [t.context] },
  );
  const [working, inWorker, inFrame, , inPage] = found.flat();
  expect(Object.keys(working.source)).toEqual(['realm']);
  expect(inWorker).toMatchObject({ type: 'javascript', level: 'error' });
  expect(inFrame.source.context).toBe((await t.frames())[0]);
  expect(inPage.stackTrace.callFrames.map(({ functionName }) => functionName)).toEqual(['boom', '']);
});

describe('before a subscription', () => {
  test('entries wait for it, across navigation, and are sent once to each session', async () => {
    const other = await t.connect();
    await t.remote('console.log("one", [1])');
    await t.open('<script>console.log("two")</script>');
    expect(await buffered()).toEqual(['one [1]', 'two']);
    expect(await buffered()).toEqual([]);
    expect(await buffered(other)).toEqual(['one [1]', 'two']);
  });

  test('only the newest thousand of a tab are kept', async () => {
    await t.remote('for (let i = 0; i < 1010; i++) console.log(i)');
    expect(await buffered()).toEqual(Array.from({ length: 1000 }, (_, i) => `${i + 10}`));
  });

  test('a session gets nothing from before it began, and nothing twice when Chrome replays', async () => {
    await t.open('<script>console.log("old")</script>');
    await t.send('session.end');
    const log = (text) => t.chrome.inTarget(t.context, (words) => console.log(words), text);
    const other = await t.connect();
    await log('unwatched');
    expect(await buffered(other)).toEqual(['unwatched']);
    // With no subscription left, the Runtime domain has gone off again.
    await log('again');
    expect(await buffered(other)).toEqual(['again']);
  });
});
