import { expect, test } from 'vitest';
import { expectError, useBrowser } from '../harness/index.ts';

const t = useBrowser();

const read = async (params = {}) =>
  (await t.send('tabwire:page.getMarkdown', { context: t.context, ...params })).markdown;
const markdownOf = async (html, options = {}) => {
  await t.open(html, options);
  return read();
};
const blocks = (...parts) => parts.join('\n\n');

test('an article keeps its structure, and its links and images are absolute', async () => {
  const markdown = await markdownOf(`<title>Not shown</title><base href="http://a.test/docs/">
    <nav style="display:flex"><a href="../">Home</a><a href="x(1)" aria-label="Search"><svg width=9 height=9></svg></a></nav>
    <a href="post"><h2>A <em>good</em> post</h2></a>
    <p>Some <b>bold</b>, <del>old</del> and <code>a_b</code> text.<br>2 * 3 &lt;script&gt; <a href="javascript:go()">Go</a>
    <p><img src="cat.png" alt="A cat" width=20 height=20><img src="data:," alt="Inline">
    <ol start=3><li><p>Three</p><li>Four<ul><li><input type=checkbox checked> Done</li><ul><li>Deeper</ul></ul></ol>
    <blockquote>Quoted</blockquote>
    <pre class="language-js"><span style="display:block">if (a) {</span><span style="display:block">  b(); }</span></pre>
    <my-card style="display:block">One</my-card><my-card style="display:block">Two</my-card>`);
  expect(markdown).toBe(
    blocks(
      '[Home](http://a.test/)',
      '[Search](http://a.test/docs/x\\(1\\))',
      '## [A *good* post](http://a.test/docs/post)',
      'Some **bold**, ~~old~~ and `a_b` text.  \n2 \\* 3 \\<script> Go',
      '![A cat](http://a.test/docs/cat.png)Inline',
      '3. Three\n4. Four\n   - [x] Done\n     - Deeper',
      '> Quoted',
      '```js\nif (a) {\n  b(); }\n```',
      'One',
      'Two',
    ),
  );
});

test('what cannot be seen is left out', async () => {
  const styles = [
    'display:none',
    'visibility:hidden',
    'opacity:0',
    'font-size:0',
    'height:0;overflow:hidden',
    'position:absolute;left:-9999px',
    'position:absolute;clip:rect(0,0,0,0)',
    'content-visibility:hidden',
  ];
  const markdown = await markdownOf(`${styles.map((style) => `<p style="${style}">no</p>`).join('')}
    <p hidden>no</p><script>'no'</script><style>no{}</style><noscript>no</noscript><template>no</template>
    <dialog>no</dialog><canvas>no</canvas><svg><title>no</title></svg>
    <p style="visibility:hidden">no <span style="visibility:visible">Back</span></p>
    <details><summary>Summary</summary>no</details>
    <div style="display:contents"><p>Contents</div>
    <form><input name=childNodes value=Typed><input type=password value=no><input type=hidden value=no>
      <select><option>no<option selected>Chosen</select></form>
    <div style="margin-top:9000px;content-visibility:auto"><p>Far down</div>
    <p style="opacity:0;transition:opacity 1s">Fades in</p>`);
  expect(markdown).toBe(blocks('Back', 'Summary', 'Contents', 'Typed Chosen', 'Far down', 'Fades in'));
});

test('a table of data becomes a grid, and one for layout becomes its content', async () => {
  const markdown = await markdownOf(`<table><tr><td><h1>Layout</h1><td>
    <table><caption>Prices</caption>
      <tr><th>Item<th colspan=2>Price<th hidden>no
      <tr><td rowspan=2><a href="http://a.test/">Tea</a><td>a || b<td><ul><li>1<li>2</ul>
      <tr><td>3<td>
      <tr hidden><td>no
    </table></table>`);
  expect(markdown).toBe(
    blocks(
      '# Layout',
      'Prices',
      [
        '| Item | Price |  |',
        '| --- | --- | --- |',
        '| [Tea](http://a.test/) | a \\|\\| b | 1<br>2 |',
        '|  | 3 |  |',
      ].join('\n'),
    ),
  );
});

test('open shadow roots are read as they are rendered', async () => {
  const markdown = await markdownOf(`<div><template shadowrootmode=open>
      <h1><slot name=title></slot></h1><p><slot name=empty>Fallback</slot></p><slot></slot>
    </template><p>Body</p><span slot=title>Title</span><p slot=nowhere>no</p></div>
    <div><template shadowrootmode=open>Shadow</template>no</div>`);
  expect(markdown).toBe(blocks('# Title', 'Fallback', 'Body', 'Shadow'));
});

test('visible frames stand in their place, from any site and at any depth', async () => {
  const inner = t.server.page('<a href="/deep">Deep</a>', { host: 'c.test' });
  const cross = t.server.page(`<h2>Cross</h2><iframe src="${inner}"></iframe>`, { host: 'b.test' });
  const markdown = await markdownOf(`Before<iframe srcdoc="Same"></iframe><iframe hidden srcdoc="no"></iframe>
    <blockquote><iframe src="${cross}"></iframe></blockquote><iframe sandbox srcdoc="Sandboxed"></iframe>
    <iframe></iframe><iframe src="http://nowhere.invalid/"></iframe>After
    <div style="margin-top:20000px"><iframe loading=lazy src="${inner}"></iframe></div>`);
  const deep = `[Deep](${t.server.url('/deep', 'c.test')})`;
  expect(markdown).toBe(blocks('Before', 'Same', `> ## Cross\n> \n> ${deep}`, 'Sandboxed', 'After'));
  expect(await read({ context: (await t.frames())[0] })).toBe('Same');
});

test('a node gives its own part, and bad ids are refused', async () => {
  await t.open(
    '<p>no</p><ul id=list><li>Only</ul><div id=host><template shadowrootmode=open>In</template></div>',
  );
  expect(await read({ node: await t.remote('list') })).toBe('- Only');
  expect(await read({ node: await t.remote('host.shadowRoot') })).toBe('In');
  expect(await read({ node: await t.remote('list.firstChild.firstChild') })).toBe('Only');
  await expectError(read({ node: { sharedId: 'nope' } }), 'no such node');
  await expectError(read({ context: 'nope' }), 'no such frame');
});

test('a document without elements is empty', async () => {
  await t.open('<p>text');
  await t.evaluate('document.documentElement.remove()');
  expect(await read()).toBe('');
});

test('the page notices nothing, also under Trusted Types', async () => {
  const image = t.server.page('', { type: 'image/png', headers: { 'cache-control': 'no-store' } });
  const headers = { 'content-security-policy': "require-trusted-types-for 'script'; trusted-types 'none'" };
  await t.open(
    `<script>
      seen = [];
      customElements.define('x-spy', class extends HTMLElement { constructor() { super(); seen.push('made') } });
      addEventListener('securitypolicyviolation', ({ sample }) => seen.push(sample));
      getComputedStyle = Node.prototype.cloneNode = () => seen.push('called');
    </script><x-spy>Text</x-spy> <img src="${image}" alt=A onerror="seen.push('error')">`,
    { headers },
  );
  await t.evaluate(`(seen.length = 0, globals = 0, globals = Object.keys(window).length,
    new MutationObserver(() => seen.push('changed')).observe(document, { subtree: true, childList: true, attributes: true }))`);
  expect(await read()).toBe(`Text ![A](${image})`);
  // A violation of its own, and a request, which come after any that the conversion caused.
  await t.evaluate(`new Promise((resolve) => {
    addEventListener('securitypolicyviolation', ({ sample }) => sample.includes('last') && resolve(fetch('/').then(() => {})));
    try { document.body.innerHTML = 'last' } catch {}
  })`);
  expect(await t.evaluate('[seen, Object.keys(window).length - globals]')).toEqual([
    ['Element innerHTML|last'],
    0,
  ]);
  expect(t.server.requestsFor(image)).toHaveLength(1);
});
