import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { array, call, number, object, run, string, VANDAL } from './values.ts';

const t = useBrowser({ chrome: { args: ['--js-flags=--expose-gc'] } });
const ROOT = { resultOwnership: 'root' };
const TRUE = { type: 'boolean', value: true };
const called = async (...args) => (await call(t, ...args)).result;

/** Whether the object in `window.ref` has been collected. */
const collected = (session = t) =>
  session.evaluate('gc({ type: "major", execution: "async" }).then(() => !ref.deref())', t.context);

describe('evaluate', () => {
  test('runs a script, whose declarations are global and whose value is its last expression', async () => {
    expect(await t.remote('let a = 1; var b = 2; class C {} function f() { return 3 }')).toEqual({
      type: 'undefined',
    });
    expect(await t.remote('[a, window.b, f(), typeof C] // done')).toEqual(
      array(number(1), number(2), number(3), string('function')),
    );
    expect(await t.remote('{ a: 5 }')).toEqual(number(5));
    expect(await t.remote('if (a) ({ a }); else 0')).toEqual(object({ a: number(1) }));
    expect(await t.remote('"use strict"; (function () { return this })()')).toEqual({ type: 'undefined' });
    expect((await run(t, '1) + (2')).exceptionDetails.text).toMatch(/^SyntaxError/);
  });

  test('awaits a promise only when asked to', async () => {
    expect(await t.remote('Promise.resolve([1])')).toEqual(array(number(1)));
    expect((await run(t, 'Promise.resolve(1)', { awaitPromise: false })).result).toEqual({ type: 'promise' });
    expect((await run(t, 'Promise.reject({ a: 1 })')).exceptionDetails.exception).toEqual(
      object({ a: number(1) }),
    );
  });

  test("gives an exception's place in the client's own text", async () => {
    const source = 'function boom() { throw new TypeError("no") }; 1 + boom()';
    expect((await run(t, source)).exceptionDetails).toEqual({
      text: 'TypeError: no',
      exception: { type: 'error' },
      lineNumber: 0,
      columnNumber: source.indexOf('new'),
      stackTrace: {
        callFrames: [
          { url: '', functionName: 'boom', lineNumber: 0, columnNumber: source.indexOf('new') },
          { url: '', functionName: '', lineNumber: 0, columnNumber: source.lastIndexOf('boom') },
        ],
      },
    });
    const { exceptionDetails } = await call(t, '() => { throw 7 }');
    expect(exceptionDetails).toMatchObject({ text: '7', exception: number(7), columnNumber: 8 });
    expect(exceptionDetails.stackTrace.callFrames).toHaveLength(1);
  });

  test('runs commands that are in flight in order, and serializes each value as it was', async () => {
    await t.remote('window.list = []');
    const sizes = await Promise.all(
      Array.from({ length: 50 }, async (_, i) =>
        i % 2 ? t.remote('list.push(0), list') : called('() => (list.push(0), list)'),
      ),
    );
    expect(sizes.map(({ value }) => value.length)).toEqual(sizes.map((_, i) => i + 1));
  });

  test('activates the page only when asked to', async () => {
    await t.open();
    const active = (userActivation) =>
      t.evaluate('navigator.userActivation.isActive', t.context, { userActivation });
    expect([await active(false), await active(true)]).toEqual([false, true]);
  });

  test('refuses a context or realm that does not exist', async () => {
    await expectError(run(t, '1', { target: { context: 'x' } }), 'no such frame');
    await expectError(run(t, '1', { target: { realm: 'x' } }), 'no such frame');
    const { realm } = await run(t, '1');
    await t.open();
    await expectError(run(t, '1', { target: { realm } }), 'no such frame');
  });
});

describe('callFunction', () => {
  const EVERY_KIND = [
    { type: 'undefined' },
    { type: 'null' },
    string('</script>\n\u2028"`${x}'),
    number('-0'),
    number('NaN'),
    number(-1.5),
    TRUE,
    { type: 'bigint', value: '-123456789012345678901' },
    { type: 'date', value: '2020-01-02T03:04:05.006Z' },
    { type: 'regexp', value: { pattern: 'a\\/[b/]', flags: 'gu' } },
    { type: 'set', value: [number(1), array()] },
    {
      type: 'map',
      value: [
        ['a', number(1)],
        [object({}), number(2)],
      ],
    },
    {
      type: 'object',
      value: [
        ['__proto__', array(number(1))],
        ['b"', string('')],
      ],
    },
  ];

  test('gives back every kind of local value as it came, also on a page that has ruined its built-ins', async () => {
    for (const script of ['', VANDAL]) {
      await t.open(`<script>${script}</script>`);
      expect(await called('async (...args) => args', EVERY_KIND)).toEqual(array(...EVERY_KIND));
      expect(await t.remote('({ a: ["\\ud800"] })')).toEqual(object({ a: array(string('\ud800')) }));
    }
  });

  test('passes `this`, and evaluates the function in the global scope', async () => {
    expect(await called('function () { return this.a }', [], { this: object({ a: TRUE }) })).toEqual(TRUE);
    expect(await called('function () { "use strict"; return this }')).toEqual({ type: 'null' });
    expect(await called('() => this === window && typeof arguments + typeof r // end')).toEqual(
      string('undefinedundefined'),
    );
  });

  test('passes `this` on a page that has ruined every way to call a function', async () => {
    await t.open(`<script>${VANDAL}</script>`);
    const { result } = await call(t, 'function (a, b) { return [this.x, a, b] }', [number(2), number(3)], {
      this: object({ x: number(1) }),
    });
    expect(result.value).toEqual([number(1), number(2), number(3)]);
  });

  test('refuses bad arguments before it runs anything', async () => {
    const refused = (argument, code) => expectError(call(t, '() => { window.ran = 1 }', [argument]), code);
    await refused({ type: 'bigint', value: '1;ran=1' }, 'invalid argument');
    await refused({ type: 'date', value: 'January 1, 2020' }, 'invalid argument');
    await refused({ type: 'regexp', value: { pattern: '(' } }, 'invalid argument');
    await refused({ type: 'regexp', value: { pattern: 'a', flags: ';ran=1' } }, 'invalid argument');
    await refused(array({ handle: 'x' }), 'no such handle');
    await refused({ sharedId: 'x' }, 'no such node');
    await expectError(call(t, '42'), 'invalid argument', /function/);
    expect(await t.evaluate('window.ran')).toBeUndefined();
  });

  test('works under a strict CSP, and leaves nothing on window', async () => {
    const headers = { 'content-security-policy': "script-src 'nonce-n'; require-trusted-types-for 'script'" };
    const names = '[window, Error].flatMap(Reflect.ownKeys).map(String).concat(Error.stackTraceLimit)';
    await t.open(`<script nonce=n>const before = ${names}</script>`, { headers });
    expect(await called('(...args) => args', EVERY_KIND)).toEqual(array(...EVERY_KIND));
    expect(await called('() => [{}]')).toEqual(array(object({})));
    expect(await t.evaluate(names)).toEqual(await t.evaluate('before'));
  });
});

describe('handles', () => {
  test('keep an object alive, for one session and one realm, until it is disowned', async () => {
    const { handle } = await t.remote('(window.ref = new WeakRef({ a: 1 })).deref()', t.context, ROOT);
    const target = { context: t.context };
    const other = Object.assign(await t.connect(), target);
    await expectError(call(other, 'x => x', [{ handle }]), 'no such handle');
    await expectError(
      call(t, 'x => x', [{ handle }], { target: { ...target, sandbox: 's' } }),
      'no such handle',
    );
    await other.send('script.disown', { handles: [handle], target });
    expect(await collected()).toBe(false);
    expect(await called('x => x.a', [{ handle }])).toEqual(number(1));
    await t.send('script.disown', { handles: [handle, 'unknown'], target });
    await expectError(call(t, 'x => x', [{ handle }]), 'no such handle');
    expect(await collected()).toBe(true);
    await expectError(t.send('script.disown', { handles: [], target: { context: 'x' } }), 'no such frame');
  });

  test('are given for what is thrown, and not for primitives', async () => {
    const { exception } = (await run(t, 'throw new Error("mine")', ROOT)).exceptionDetails;
    expect(await called('e => e.message', [exception])).toEqual(string('mine'));
    expect(await t.remote('"a"', t.context, ROOT)).toEqual(string('a'));
  });

  test('are released when their session ends', async () => {
    await t.remote('1');
    const other = await t.connect();
    await other.remote('(window.ref = new WeakRef({})).deref()', t.context, ROOT);
    await other.send('session.end');
    await until(collected);
  });

  test('are the only way in which a command keeps an object alive', async () => {
    const kept = (value) => `(window.ref = new WeakRef(${value})).deref()`;
    const node = kept('document.createElement("p")');
    for (const source of [
      kept('{}'),
      kept('new Map()'),
      `[${node}]`,
      `throw ${kept('{}')}`,
      `Promise.reject(${kept('{}')})`,
    ]) {
      await run(t, source);
      expect(await collected(), source).toBe(true);
    }
    await t.remote(`void (window.node = ${node})`);
    const { sharedId } = await t.remote('node');
    await expectError(call(t, '() => {}', [{ sharedId }, { sharedId: 'x' }]), 'no such node');
    await call(t, 'node => { delete window.node }', [{ sharedId }]);
    expect(await collected()).toBe(true);
  });
});

describe('shared ids', () => {
  test('name a node in every realm that may touch it, and in no other', async () => {
    const foreign = t.server.page('<p>far', { host: 'b.test' });
    const otherOrigin = t.server.page('<p>next door', { host: 'x.a.test' });
    await t.open(
      `<iframe srcdoc="<p>near"></iframe><iframe src="${foreign}"></iframe><iframe src="${otherOrigin}"></iframe>`,
      {
        host: 'a.test',
      },
    );
    const [near, far, nextDoor] = await t.frames();
    const { sharedId } = await t.remote('document.querySelector("p")', near);
    expect(await t.remote('frames[0].document.querySelector("p")')).toMatchObject({ sharedId });
    const text = (target) => call(t, 'p => p.textContent', [{ sharedId }], { target });
    for (const target of [{ context: near }, { context: near, sandbox: 's' }, { context: t.context }]) {
      expect((await text(target)).result).toEqual(string('near'));
    }
    await expectError(text({ context: far }), 'no such node');
    await expectError(text({ context: nextDoor }), 'no such node');
    await t.navigate(t.server.page('', { host: 'a.test' }), near);
    await expectError(text({ context: t.context }), 'no such node');
  });

  test('mean the same with any handle beside them as alone', async () => {
    await t.open('<p id=a></p><p id=b></p><iframe srcdoc="<p id=c>"></iframe>');
    const own = (expression, more = {}) =>
      t.remote(expression, t.context, { resultOwnership: 'root', ...more });
    const sandboxed = { target: { context: t.context, sandbox: 'other' } };
    const values = [
      await own('a'),
      await own('a'),
      await own('b'),
      await own('frames[0].c'),
      await own('a', sandboxed),
    ];
    await t.send('script.disown', { handles: [values[1].handle], target: { context: t.context } });
    await t.evaluate('b.remove()');
    const ids = fc.constantFrom(...values.map(({ sharedId }) => sharedId), `${values[0].sharedId}999`);
    const handles = fc.constantFrom(...values.map(({ handle }) => handle), (await own('({ id: 1 })')).handle);
    const outcome = (reference) =>
      call(t, 'node => node.id', [reference]).then(
        ({ result }) => result,
        ({ code }) => code,
      );
    const property = fc.asyncProperty(ids, handles, async (sharedId, handle) => {
      expect(await outcome({ sharedId, handle })).toEqual(await outcome({ sharedId }));
    });
    const examples = values.map(({ sharedId, handle }) => [sharedId, handle]);
    await fc.assert(property, { seed: 1, numRuns: 40, examples });
  });

  test('are not given to a node of a document without a frame, whose handle works instead', async () => {
    const node = await t.remote('window.d = document.createElement("template").content', t.context, ROOT);
    expect(node).not.toHaveProperty('sharedId');
    expect(await called('node => node === d', [node])).toEqual(TRUE);
  });
});

describe('a document that comes or goes', () => {
  test('fails a script that is still waiting in it', async () => {
    await t.open('<iframe srcdoc=a></iframe>');
    const [frame] = await t.frames();
    const waitIn = (context) =>
      expectError(
        t.remote('window.p = new Promise(() => {})', context),
        'unknown error',
        /destroyed|gone|closed/,
      );
    await Promise.all([waitIn(frame), t.remote('document.querySelector("iframe").remove()')]);
    for (const host of ['localhost', 'b.test']) {
      await Promise.all([waitIn(t.context), t.remote('1').then(() => t.open('', { host }))]);
    }
    const { context } = t;
    await Promise.all([
      waitIn(context),
      t.remote('1').then(() => t.send('browsingContext.close', { context })),
    ]);
  });

  test('still gives the value of the script that made it go', async () => {
    await t.open();
    expect(await t.remote('location.reload(); ({ a: [1] })')).toEqual(object({ a: array(number(1)) }));
  });

  test('passes a script that has not started on to the next document', async () => {
    for (const host of ['localhost', 'localhost', 'b.test']) {
      const next = t.server.held({ host });
      const navigation = t.navigate(next.url);
      await next.reached;
      await t.send('browsingContext.getTree', {});
      const where = t.evaluate('location.href');
      await t.send('browsingContext.getTree', {});
      next.release();
      expect(await where).toBe(next.url);
      await navigation;
    }
  });

  test('has a realm before its first load, and with scripts off', async () => {
    const never = t.server.held();
    await t.open('<iframe sandbox srcdoc="<p>off"></iframe><iframe></iframe>');
    await t.remote(
      `document.body.append(Object.assign(document.createElement('iframe'), { src: '${never.url}' }))`,
    );
    const [off, empty, loading] = await t.frames();
    expect(await t.evaluate('document.body.textContent', off)).toBe('off');
    expect(await t.remote('Promise.resolve([1])', off)).toEqual(array(number(1)));
    for (const context of [empty, loading]) {
      const { sharedId } = await t.remote('document', context);
      const { result } = await call(t, 'd => d.URL', [{ sharedId }], { target: { context } });
      expect(result).toEqual(string('about:blank'));
    }
  });
});
