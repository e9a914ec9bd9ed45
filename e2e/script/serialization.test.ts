import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';
import { array, call, number, object, run, string, VANDAL } from './values.ts';

const t = useBrowser();
const withOptions = (expression, serializationOptions) =>
  t.remote(expression, t.context, { serializationOptions });

test('each kind of object has its type', async () => {
  const kinds = {
    symbol: 'Symbol()',
    function: 'class {}',
    weakmap: 'new WeakMap()',
    weakset: 'new WeakSet()',
    generator: '(async function* () {})()',
    error: 'new RangeError()',
    proxy: 'new Proxy({}, {})',
    promise: 'Promise.resolve()',
    typedarray: 'new Uint8Array(1)',
    arraybuffer: 'new ArrayBuffer(1)',
    object: 'new URL("http://a.test")',
  };
  expect(await t.remote(`[${Object.values(kinds)}]`)).toEqual(
    array(...Object.keys(kinds).map((type) => ({ type }))),
  );
  await t.open('<iframe></iframe>');
  const [frame] = await t.frames();
  const iframe = { type: 'node', value: { localName: 'iframe' } };
  expect(
    await t.remote('[window, frames[0], document.body.children, document.body.childNodes]'),
  ).toMatchObject(
    array(
      { type: 'window', value: { context: t.context } },
      { type: 'window', value: { context: frame } },
      { type: 'htmlcollection', value: [iframe] },
      { type: 'nodelist', value: [iframe] },
    ),
  );
});

test("a node has only the spec's fields, whatever Chrome adds", async () => {
  await t.open('<iframe id=a></iframe><object id=b data="about:blank"></object><p id=c>x</p>');
  await t.evaluate('void c.attachShadow({ mode: "closed" })');
  const nodes = '[document, a, b, c, a.contentDocument]';
  const options = { maxDomDepth: null, includeShadowTree: 'all' };
  const fields = new Set();
  const { nodes: located } = await t.send('browsingContext.locateNodes', {
    context: t.context,
    locator: { type: 'css', value: '*' },
  });
  JSON.stringify([await withOptions(nodes, options), located], (_, part) => {
    if (part?.type === 'node') for (const field in part.value) fields.add(field);
    return part;
  });
  expect([...fields].sort().join(' ')).toBe(
    'attributes childNodeCount children localName mode namespaceURI nodeType nodeValue shadowRoot',
  );
});

test('a repeated object has an internal id, and its contents only once', async () => {
  const cycle = await t.remote('{ const o = {}; o.self = o; o }');
  expect(cycle.internalId).toEqual(expect.any(String));
  expect(cycle.value).toEqual([['self', { type: 'object', internalId: cycle.internalId }]]);
  const { value } = await t.remote('{ const d = new Date(0); [document, document, d, d, window, window] }');
  expect(value[1]).toEqual({ type: 'node', sharedId: value[0].sharedId, internalId: value[0].internalId });
  expect([value[3], value[5]]).toEqual([value[2], value[4]]);
  expect(new Set(value.map(({ internalId }) => internalId)).size).toBe(3);
});

test('the options limit the depth of objects, of nodes and of shadow trees', async () => {
  await t.open('<p id=a>x</p><script>a.attachShadow({ mode: "closed" }).append("y")</script>');
  expect(await withOptions('[[[]], 1]', { maxObjectDepth: 1 })).toEqual(array({ type: 'array' }, number(1)));
  expect((await t.remote('a')).value).not.toHaveProperty('children');
  const open = (await withOptions('a', { maxDomDepth: null, includeShadowTree: 'open' })).value;
  expect(open).toMatchObject({ attributes: { id: 'a' }, children: [{ value: { nodeValue: 'x' } }] });
  expect(open.shadowRoot.value).toEqual({ nodeType: 11, childNodeCount: 1, mode: 'closed' });
  const all = (await withOptions('a', { maxDomDepth: 1, includeShadowTree: 'all' })).value;
  expect(all.shadowRoot.value.children).toMatchObject([{ value: { nodeValue: 'y' } }]);
});

test('lone surrogates survive both ways, wherever they are', async () => {
  const text = 'a\ud800\ufffd😀\udfff\\\ud800';
  const nested = {
    type: 'map',
    value: [[text, { type: 'set', value: [object({ x: number(1), [text]: string(text) })] }]],
  };
  const pattern = { type: 'regexp', value: { pattern: '\ud800', flags: '' } };
  for (const resultOwnership of ['none', 'root']) {
    for (const value of [string(text), object({ [text]: array(string(text)) }), nested, pattern]) {
      expect((await call(t, 'x => x', [value], { resultOwnership })).result).toMatchObject(value);
    }
  }
  expect(await t.remote('"\ud800\\\udc00\\\\\ud801".split("")')).toEqual(
    array(...'\ud800\udc00\\\ud801'.split('').map(string)),
  );
  const { result } = await call(t, 'text => [new Text(text), Object.assign(new Image(), { alt: text })]', [
    string(text),
  ]);
  expect(result.value).toMatchObject([
    { value: { nodeValue: text } },
    { value: { attributes: { alt: text } } },
  ]);
});

describe('a value that Chrome cannot send is an error, and the session lives:', () => {
  const nest = (depth, core = '1', wrap = '({ v })') =>
    `Array(${depth}).fill().reduce((v) => ${wrap}, ${core})`;
  const tree = (depth, parent = 'p') =>
    nest(depth, 'new Text()', `{ const p = document.createElement('p'); ${parent}.append(v); return p }`);
  const depthOf = (value) => JSON.stringify(value).split('"type"').length - 2;

  test('objects that nest too deep', async () => {
    await t.open('<p id=a></p><script>a.attachShadow({ mode: "open" })</script>');
    for (const resultOwnership of ['none', 'root']) {
      expect(depthOf((await run(t, nest(60), { resultOwnership })).result)).toBe(60);
      expect(depthOf((await run(t, nest(60, 'a', 'new Map([[1, v]])'), { resultOwnership })).result)).toBe(
        121,
      );
      for (const depth of [61, 70, 5000]) {
        await expectError(run(t, nest(depth), { resultOwnership }), 'unknown error', /maxObjectDepth/);
      }
    }
    expect(depthOf(await withOptions(nest(5000), { maxObjectDepth: 60 }))).toBe(60);
    expect(depthOf(await withOptions(nest(50, 'new Set()'), { maxDomDepth: null }))).toBe(50);
  });

  test('nodes that nest too deep', async () => {
    const options = { maxDomDepth: null, includeShadowTree: 'all' };
    const shadow = 'p.attachShadow({ mode: "open" })';
    expect(depthOf(await withOptions(nest(10, tree(50), 'new Map([["", v]])'), { maxDomDepth: null }))).toBe(
      60,
    );
    expect(depthOf(await withOptions(nest(10, tree(30, shadow), 'new Map([["", v]])'), options))).toBe(70);
    await expectError(withOptions(tree(80), { maxDomDepth: null }), 'unknown error', /maxDomDepth/);
    await expectError(withOptions(tree(80, shadow), options), 'unknown error', /maxDomDepth/);
  });

  test('a getter that throws', async () => {
    await expectError(run(t, '({ get a() { throw 1 } })'), 'unknown error', /getter/);
  });

  test('a string that is larger than a message may be', async () => {
    await expectError(run(t, '"x".repeat(2 ** 27 + 1)'), 'unknown error', /128 MiB/);
    for (const resultOwnership of ['none', 'root']) {
      const { result } = await run(t, '"é\\"".repeat(1e5)', { resultOwnership });
      expect(result).toEqual(string('é"'.repeat(1e5)));
    }
  });
});

describe('the fast path gives the answer of the general one', () => {
  const SCALARS = [
    'undefined',
    'null',
    'true',
    '-0',
    '0',
    'NaN',
    '-Infinity',
    '1e21',
    '-1.5',
    '7n',
    '""',
    '"\\ud800|\\"#"',
  ];
  const LEAVES = ['document.body', 'kept.date', 'kept.f', 'kept.symbol'];
  const EXOTIC = [
    'new kept.Map()',
    '/a/g',
    'window',
    'location',
    'document.all',
    '[1, , 2]',
    'kept.disguised',
    ...[
      'map',
      'error',
      'reparented',
      'namesake',
      'foreign',
      'url',
      'tagged',
      'frozen',
      'watched',
      'promise',
    ].map((name) => `kept.odd.${name}`),
  ];
  const INSTANCES = [
    'new kept.Base()',
    'new kept.Derived()',
    'new kept.Old()',
    '{ __proto__: kept.defaults }',
  ];
  const KEYS = ['a', 'b', '1', '0', '__proto__', 'toJSON', 'constructor', '\ud800', 'length'];

  /** Source for a graph of values. `seen[i]` refers back to a container, which makes cycles and repeats. */
  const graphs = (exotic) =>
    fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        { arbitrary: fc.constantFrom(...SCALARS, ...LEAVES, ...(exotic ? EXOTIC : [])), weight: 2 },
        fc.nat(4).map((index) => `seen[${index}]`),
        { arbitrary: tie('container'), weight: 4 },
        { arbitrary: tie('container').map((target) => `spy(${target})`), weight: exotic ? 1 : 0 },
      ),
      container: fc
        .tuple(
          fc.constantFrom('[]', '[]', '{}', '{ __proto__: null }', ...INSTANCES),
          fc.array(fc.tuple(fc.constantFrom(...KEYS), tie('value'), fc.nat(9)), { maxLength: 4 }),
        )
        .map(([empty, entries]) => {
          const steps = entries.map(([key, value, dice], index) => {
            const name = JSON.stringify(empty === '[]' ? index : key);
            return `put(o, ${name}, ${value}, ${exotic && dice === 0})`;
          });
          return `((o) => { seen[seen.length] = o; ${steps.join(';')}; return o })(${empty})`;
        }),
    })).container;

  /** What the graphs are built with, kept before the page is tampered with. Getters and traps count their calls. */
  const TOOLS = `
    const kept = { Map, Proxy, date: new Date(5), f() {}, symbol: Symbol(),
      disguised: Object.setPrototypeOf(new Map([[1, 2]]), Object.prototype), define: Object.defineProperty };
    let seen, calls;
    kept.Base = class Base { #hidden = 1; x = 1; get y() { calls++ } toJSON() { calls++ } };
    kept.Derived = class Derived extends kept.Base { z = [] };
    kept.Old = function Old() { this.x = 1 };
    kept.defaults = kept.Old.prototype.inherited = { inherited: 1 };
    kept.odd = {
      map: new (class Table extends Map {})([[1, 2]]), error: new (class Failure extends Error {})(),
      reparented: Object.setPrototypeOf(new Set([1]), kept.Base.prototype),
      namesake: Object.setPrototypeOf(new Set([1]), class Set {}.prototype),
      foreign: Reflect.construct(Map, [], kept.Derived), url: new (class Address extends URL {})('a:b'),
      promise: Reflect.construct(Promise, [() => {}], kept.Derived),
      tagged: new (class { get [Symbol.toStringTag]() { calls++ } })(),
      frozen: Object.create(Object.freeze(class Ice {}.prototype)),
      watched: Object.create(new Proxy({}, new Proxy({}, { get() { calls++ } }))),
    };
    kept.odd.error.stack;
    const put = (o, key, value, getter) => kept.define(o, key, { __proto__: null, enumerable: true, configurable: true,
      ...(getter ? { get: () => [++calls, value] } : { value, writable: true }) });
    const spy = (target) => new kept.Proxy(target, new kept.Proxy({}, { get() { calls++ } }));`;

  /** Internal ids are arbitrary, so they are numbered. */
  function normalized(value) {
    const ids = [];
    const text = JSON.stringify(value, (_, part) => {
      if (!part?.internalId) return part;
      if (!ids.includes(part.internalId)) ids.push(part.internalId);
      return { ...part, internalId: ids.indexOf(part.internalId) + 1 };
    });
    return JSON.parse(text);
  }

  const PAGES = {
    'on an ordinary page': '',
    'on a page that has ruined its built-ins': VANDAL,
    'on a page with built-ins that lie': `
      Object.keys = new Proxy(Object.keys, { apply: (keys, _, [o]) => (o?.a ? keys(o) : []) });
      Function.prototype.toString = function () { return 'function ' + this.name + '() { [native code] }' }`,
    'on a page with its own stack traces and prototypes': `
      Error.prepareStackTrace = () => calls++; Error.stackTraceLimit = 0;
      Object.prototype.toJSON = Array.prototype.toJSON = () => calls++; Object.prototype.value = Object.prototype.get = 1`,
  };

  test.for(Object.entries(PAGES))('%s', async ([, script]) => {
    await t.open(`<body><script>${TOOLS}; ${script}</script>`);
    const depths = fc.constantFrom(null, null, 0, 1, 2, 3);
    const property = fc.asyncProperty(
      fc.oneof(graphs(false), graphs(true)),
      depths,
      async (graph, maxObjectDepth) => {
        const params = { serializationOptions: { maxObjectDepth }, awaitPromise: false };
        const outcome = async (source) => {
          const [{ result }, calls] = await Promise.all([
            run(t, `seen = []; calls = 0; ${source}`, params),
            t.remote('calls'),
          ]);
          // Mending a lone surrogate reads the getters on the way to it again.
          return { result: normalized(result), calls: graph.includes('ud800') ? undefined : calls };
        };
        // The value of an `if` is not the injected script's to see, so Chrome serializes it.
        expect(await outcome(graph)).toEqual(await outcome(`if (true) ${graph}`));
      },
    );
    const examples = [...EXOTIC, ...INSTANCES].map((value) => [`[new kept.Derived(), ${value}]`, null]);
    await fc.assert(property, { seed: 3, numRuns: 80 + examples.length, examples });
    expect(await t.remote('new kept.Derived().constructor === kept.Derived')).toMatchObject({ value: true });
  });

  test('and is the one that plain data and instances take, even after the built-ins have been ruined', async () => {
    await t.open();
    await t.remote(`1; ${VANDAL}`);
    // Only text has no object for the worker to release.
    const data = '[{ a: [1] }, "b", new (class Point {})(), new (class extends class Base {} { x = 1 })()]';
    await t.chrome.inWorker(() => {
      const { sendCommand } = chrome.debugger;
      globalThis.methods = [];
      chrome.debugger.sendCommand = (target, method, params) => {
        methods.push(method);
        return sendCommand(target, method, params);
      };
    });
    expect(await t.remote(data)).toEqual(
      array(object({ a: array(number(1)) }), string('b'), object({}), object({ x: number(1) })),
    );
    await call(t, 'x => x', [object({ a: array(number(1)) })]);
    const methods = await t.chrome.inWorker(() =>
      methods.filter((method) => method !== 'Runtime.getIsolateId'),
    );
    expect(methods).toEqual(['Runtime.evaluate', 'Runtime.callFunctionOn']);
  });
});
