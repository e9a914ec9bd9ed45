import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { down, mouse, move, recorder, up } from '../input/actions.ts';
import { VANDAL } from '../script/values.ts';
import { ELEMENT, expectFailure, useClassic } from './http.ts';

const t = useClassic({ chrome: { popupBlocker: true } });
const reference = async (selector) => t.post('/element', { using: 'css selector', value: selector });

describe('every command works in a page that has', () => {
  /** Replaces each method and getter of the DOM's main interfaces with `replacement`, and then every global. */
  const ruinDom = (replacement) => `{
    const { getOwnPropertyNames: names, getOwnPropertyDescriptor: describe, defineProperty: define } = Object;
    const replacement = ${replacement};
    const kinds = [EventTarget, Node, Element, HTMLElement, Document, DocumentFragment, ShadowRoot];
    for (const { prototype } of kinds) {
      for (const name of names(prototype)) {
        const { get, configurable } = describe(prototype, name);
        if (configurable) define(prototype, name, get ? { get: replacement } : { value: replacement });
      }
    }
    const globals = names(window).filter((name) => typeof describe(window, name).value === 'function');
    ${VANDAL}
    for (let index = 0; index < globals.length; index++) window[globals[index]] = replacement;
    Reflect = Math = length = opener = self = frames = replacement;
  }`;

  test.each([
    ['its own Symbol, Object and Array', 'function Symbol() {} function Object() {} function Array() {}'],
    [
      'added to the prototypes',
      `Object.prototype.extra = 1; Object.prototype.z = 2; Array.prototype.each = () => {};
       Object.prototype.toJSON = Array.prototype.toJSON = String.prototype.toJSON = () => 'broken'`,
    ],
    ['built-ins that throw', ruinDom(`function () { throw 'tampered' }`)],
    ['built-ins that do nothing', ruinDom('function () {}')],
  ])('%s', async (_, script) => {
    await t.load(`<title>Title</title><input id=i><a href=#x>link</a><p id=p></p><iframe></iframe>
      <select><option>a<option id=o>b</select>
      <script>
        kept = { date: new Date(0), list: document.querySelectorAll('input'), input: i, gone: document.createElement('b'),
          root: p.attachShadow({ mode: 'open' }), error: new RangeError('far'), promise: Promise.resolve(7) };
      </script><script>${script}</script>`);
    const input = await reference('input');
    const path = `/element/${input[ELEMENT]}`;
    const value = { z: [1, 2, [], {}], 'a"\\\n': ['\ud800\0"', 'long "'.repeat(99)], length: 1, none: null };
    expect(await t.run('return [1, 2]')).toEqual([1, 2]);
    expect(await t.run('return arguments', value, input)).toEqual([value, input]);
    expect(await t.run('"use strict"; return this === window')).toBe(true);
    expect(await t.run('return [kept.date, kept.list, kept.root, await kept.promise]')).toEqual([
      '1970-01-01T00:00:00.000Z',
      [input],
      await t.get(`${await t.find('p')}/shadow`),
      7,
    ]);
    const later = { script: 'arguments[1]([arguments[0] === kept.input])', args: [input] };
    expect(await t.post('/execute/async', later)).toEqual([true]);
    expect(await t.post('/execute/async', { script: 'return kept.promise', args: [] })).toBe(7);
    const windows = await t.run('return [window, window[0]]');
    expect(await t.run('return arguments[0] === window && arguments[1] === window[0]', ...windows)).toBe(
      true,
    );
    await expectFailure(t.run('throw kept.error'), 500, 'javascript error', /far/);
    await expectFailure(t.run('return kept.gone'), 404, 'stale element reference');
    await expectFailure(t.run('const a = []; a[0] = a; return a'), 500, 'javascript error', /itself/);

    await t.type('input', 'old');
    await t.post(`${path}/clear`);
    await t.click('input');
    await t.type('input', 'Hi');
    await t.click('#o');
    expect(await t.get(`${path}/property/value`)).toBe('Hi');
    expect(await t.get(`${await t.find('#o')}/selected`)).toBe(true);
    expect(await t.get(`${await t.find('link', 'link text')}/text`)).toBe('link');
    expect(await t.find('//input', 'xpath')).toBe(path);
    expect([await t.get('/title'), await t.get(`${path}/attribute/id`)]).toEqual(['Title', 'i']);
    expect([await t.get(`${path}/displayed`), await t.get(`${path}/computedrole`)]).toEqual([
      true,
      'textbox',
    ]);
    expect(await t.get('/source')).toContain('<input id="i">');
    expect(await t.get(`${path}/screenshot`)).toMatch(/^iVBOR/);
    await t.post('/frame', { id: 0 });
    expect(await t.run('return window !== top')).toBe(true);
  });
});

test('any JSON comes back from a script as it went in', async () => {
  await t.load('');
  const text = fc.string({ unit: fc.constantFrom(...'a"\\\n\0`$/*\u2028😀', '\ud800'), size: 'large' });
  const values = fc.oneof(fc.jsonValue({ stringUnit: 'binary' }), fc.dictionary(text, text, { maxKeys: 3 }));
  const property = fc.asyncProperty(values, async (value) => {
    expect(JSON.stringify(await t.run('return arguments[0]', value))).toBe(JSON.stringify(value));
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

test('an element that the sandbox remembers gives the answers of one that Chrome looks up', async () => {
  const step = fc.constantFrom(
    'a.remove()',
    'b.before(a)',
    'b.append(a)',
    'a.append("x")',
    'b.hidden ^= 1',
    'hash',
    'back',
  );
  const outcome = (session, path) => session.get(path).catch(({ error }) => error);
  // Another session's sandbox has never returned the element.
  const other = await t.newSession();
  await other.post('/window', { handle: await t.get('/window') });
  const property = fc.asyncProperty(fc.array(step, { minLength: 2, maxLength: 4 }), async (steps) => {
    await t.load('<p>a</p><div>b</div><script>[a, b] = document.body.children</script>');
    const path = `${await t.find('p')}/text`;
    const same = async () => expect(await outcome(t, path)).toBe(await outcome(other, path));
    for (const script of steps) {
      if (script === 'back') {
        await t.load('<p>c</p>');
        await same();
        await t.post('/back');
      } else await t.run(script === 'hash' ? 'location.hash += "x"' : script);
      await same();
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 6 });
});

test('each command counts its clicks from one, and a fourth is a first', async () => {
  await t.load(recorder('click dblclick', 'e.type === "click" ? e.detail : "double"'));
  const clicks = (count) => ({ actions: [mouse(move(9, 9), Array(count).fill([down(), up()]).flat())] });
  for (const count of [2, 2, 1, 1, 5]) await t.post('/actions', clicks(count));
  expect((await t.run('return seen')).join(' ')).toBe('1 2 double 1 2 double 1 1 1 2 double 3 1 2 double');
});

test("a script opens a window in spite of the popup blocker, which still stops the page's own", async () => {
  await t.load(`<script>blocked = !window.open('/a')</script>`);
  expect(await t.run(`return [blocked, String(window.open('/b'))]`)).toEqual([true, '[object Window]']);
  await expect.poll(() => t.get('/window/handles')).toHaveLength(2);
});

test('a script has user activation, and reading the page gives none', async () => {
  const active = 'navigator.userActivation.isActive';
  for (const [kind, script] of [
    ['sync', `return ${active}`],
    ['async', `arguments[0](${active})`],
  ]) {
    await t.load('<p>x</p>', { host: `${kind}.test` });
    await t.get(`${await t.find('p')}/property/id`);
    const probe = { cmd: 'Runtime.evaluate', params: { expression: active } };
    expect((await t.post('/goog/cdp/execute', probe)).result.value).toBe(false);
    expect(await t.post(`/execute/${kind}`, { script, args: [] })).toBe(true);
  }
});
