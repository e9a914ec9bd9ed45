import { describe, expect, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';

const t = useBrowser();
const locate = async (type, value, { locator = {}, ...more } = {}, session = t) =>
  (
    await session.send('browsingContext.locateNodes', {
      context: session.context,
      locator: { type, value, ...locator },
      ...more,
    })
  ).nodes;
const ids = async (...args) => (await locate(...args)).map(({ value }) => value.attributes.id).join();

const LOCATORS = [
  ['css', 'button'],
  ['xpath', './/button'],
  ['innerText', 'Go'],
  ['accessibility', { role: 'button', name: 'Go' }],
];
const HOSTILE = `<script>
  for (const { prototype } of [Document, Element, DocumentFragment]) prototype.querySelectorAll = prototype.querySelector = prototype.evaluate = null;
  Object.defineProperty(HTMLElement.prototype, 'innerText', { get: () => 'Go' });
  Array.prototype.push = Array.prototype[Symbol.iterator] = null;
</script>`;

describe('locateNodes', () => {
  test('finds by each locator, from start nodes and up to a count, in a page that overwrites built-ins', async () => {
    await t.open(`<form id=one><button id=a>Go</button><input name=children><input name=querySelectorAll></form>
      <div id=two>and <button id=b>Go</button><button id=c>Go</button></div>${HOSTILE}`);
    const [one, two, a] = [await t.remote('one'), await t.remote('two'), await t.remote('a')];
    for (const [type, value] of LOCATORS) {
      expect(await ids(type, value), type).toBe('a,b,c');
      expect(await ids(type, value, { maxNodeCount: 1 }), type).toBe('a');
      expect(await ids(type, value, { startNodes: [two, one] }), type).toBe('b,c,a');
      expect(await ids(type, value, { startNodes: [one, two], maxNodeCount: 2 }), type).toBe('a,b');
      expect((await locate(type, value))[0].sharedId).toBe(a.sharedId);
    }
  });

  test('looks into a closed shadow root only from that root', async () => {
    await t.open(
      '<div id=host><template shadowrootmode=closed><button id=inner>Go</button></template></div>',
    );
    const [host] = await locate('css', '#host');
    for (const [type, value] of LOCATORS.filter(([type]) => type !== 'xpath')) {
      expect(await ids(type, value), type).toBe('');
      expect(await ids(type, value, { startNodes: [host.value.shadowRoot] }), type).toBe('inner');
    }
  });

  test('enters open shadow roots by role and name alone, in tree order', async () => {
    const host = (inside) => `<div><template shadowrootmode=open>${inside}</template></div>`;
    const button = (id) => `<button id=${id}>Go</button>`;
    await t.open(
      `${button('a')}<form><input name=shadowRoot></form>${host(host(button('b')) + button('c'))}${button('d')}`,
    );
    for (const [type, value] of LOCATORS)
      expect(await ids(type, value), type).toBe(type === 'accessibility' ? 'a,b,c,d' : 'a,d');
  });

  test('matches text in full or in part, in any case, down to a depth', async () => {
    await t.open('<div id=d>foo<span id=s><b id=b>bar</b></span><i id=i>BAR</i></div>');
    expect(await ids('innerText', 'bar')).toBe('b');
    expect(await ids('innerText', 'ba')).toBe('');
    expect(await ids('innerText', 'ba', { locator: { matchType: 'partial', ignoreCase: true } })).toBe('b,i');
    expect(await ids('innerText', 'foobarBAR')).toBe('d');
    expect(await ids('innerText', 'bar', { locator: { maxDepth: 3 } })).toBe('s');
  });

  test('matches elements by role or name, and neither text nor what is hidden', async () => {
    await t.open(
      '<h1 id=h>Go</h1><img id=i alt=Go><p>Go</p><div aria-hidden=true><button>Go</button></div><button id=b></button>',
    );
    expect(await ids('accessibility', { name: 'Go' })).toBe('h,i');
    expect(await ids('accessibility', { role: 'img' })).toBe('i');
    expect(await ids('accessibility', { role: 'button', name: '' })).toBe('b');
    expect(await ids('accessibility', { role: 'no such role' })).toBe('');
  });

  test('matches by role in a background tab, and in a frame that is out of sight', async () => {
    const quiet = await t.connect({ 'tabwire:options': { keepTabsActive: false } });
    quiet.context = await quiet.newTab({ background: true });
    const inner = t.server.page('<button id=far>Go</button>', { host: 'b.test' });
    await quiet.navigate(
      t.server.page(`<button id=near>Go</button><iframe style="margin-top: 9000px" src="${inner}"></iframe>`),
    );
    expect(await ids('accessibility', { role: 'button' }, {}, quiet)).toBe('near');
    expect(
      await ids('accessibility', { role: 'button' }, { context: (await quiet.frames())[0] }, quiet),
    ).toBe('far');
  });

  test('serializes each node in full, though it is in another or found twice', async () => {
    await t.open('<div id=a><div id=b>text</div></div>');
    const serializationOptions = { maxDomDepth: 1, maxObjectDepth: 0 };
    const alone = (name) => t.remote(name, t.context, { serializationOptions });
    const [a, b] = [await alone('a'), await alone('b')];
    expect(await locate('css', 'div', { serializationOptions })).toEqual([a, b]);
    expect(await locate('css', 'div', { serializationOptions, startNodes: [a, a] })).toEqual([b, b]);
  });

  test('finds the element that holds a frame', async () => {
    await t.open(
      `<iframe id=near></iframe><iframe id=far src="${t.server.page('', { host: 'b.test' })}"></iframe>`,
    );
    const [near, far] = await t.frames();
    expect(await ids('context', { context: near })).toBe('near');
    expect(await ids('context', { context: far })).toBe('far');
    await expectError(locate('context', { context: t.context }), 'invalid argument', /not a child/);
    await expectError(locate('context', { context: 'none' }), 'no such frame');
    await expectError(
      locate('context', { context: near }, { startNodes: [await t.remote('near')] }),
      'invalid argument',
    );
  });

  test('refuses bad selectors and start nodes', async () => {
    await t.open('text');
    await expectError(locate('css', 'a*b'), 'invalid selector', /'a\*b' is not a valid selector/);
    await expectError(locate('xpath', '//['), 'invalid selector');
    await expectError(locate('xpath', 'count(//a)'), 'unknown error', /not a node set/);
    await expectError(locate('innerText', ''), 'invalid selector');
    await expectError(locate('accessibility', {}), 'invalid selector');
    await expectError(locate('css', 'a', { startNodes: [{ sharedId: 'none' }] }), 'no such node');
    await expectError(
      locate('css', 'a', { startNodes: [await t.remote('document.body.firstChild')] }),
      'invalid argument',
      /#text/,
    );
    await expectError(locate('css', 'a', { context: 'none' }), 'no such frame');
  });
});

test('getRoleAndName gives what Chrome computes for an element', async () => {
  await t.open('<label id=label>Name <input id=field></label><p id=gone hidden>x</p>');
  const ask = (node) => t.send('tabwire:page.getRoleAndName', { context: t.context, node });
  expect(await ask(await t.remote('field'))).toEqual({
    role: 'textbox',
    name: expect.stringMatching(/^Name ?$/),
  });
  expect(await ask(await t.remote('gone'))).toEqual({ role: 'none', name: '' });
  await expectError(ask(await t.remote('document')), 'no such element');
  await expectError(ask({ sharedId: 'none' }), 'no such node');
});
