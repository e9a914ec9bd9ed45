import { expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';

const t = useBrowser();

const batch = async (steps, more = {}) => (await t.send('tabwire:batch.run', { steps, ...more })).results;
const evaluate = (expression, more = {}, context = t.context) => ({
  method: 'script.evaluate',
  params: { expression, target: { context }, awaitPromise: true },
  ...more,
});
const locate = (value, more = {}, startNodes = undefined) => ({
  method: 'browsingContext.locateNodes',
  params: { context: t.context, locator: { type: 'css', value }, startNodes },
  ...more,
});

test("steps run in order, refer to earlier results, and may be the relay's or in an old spelling", async () => {
  const context = { $ref: '/tab/context' };
  const url = t.server.page('<title>Batched</title>');
  const [tab, , title, status, cdp] = await batch([
    { method: 'browsingContext.create', params: { type: 'tab' }, as: 'tab' },
    { method: 'browsingContext.navigate', params: { context, url, wait: 'complete' } },
    evaluate('document.title', {}, context),
    { method: 'session.status' },
    { method: 'cdp.getSession', params: { context } },
  ]);
  expect(await t.evaluate('location.href', tab.context)).toBe(url);
  expect(title.result.value).toBe('Batched');
  expect(status).toEqual(await t.send('session.status'));
  expect(cdp).toEqual(await t.send('cdp.getSession', { context: tab.context }));
  expect(await batch([])).toEqual([]);
});

test('the steps of a parallel group run together, and its result nests theirs', async () => {
  const values = await batch(
    [
      {
        all: [
          evaluate('new Promise((resolve) => { window.meet = resolve })'),
          {
            chain: [
              evaluate('!!window.meet', { until: { pointer: '/result/value' } }),
              evaluate('meet("met"), 2'),
            ],
          },
        ],
        as: 'both',
      },
    ],
    { return: ['/both/0/result/value', '/both/1/*/result/value'] },
  );
  expect(values).toEqual(['met', [true, 2]]);
});

test('a star gives the start nodes for a search in shadow roots', async () => {
  const host = (text) => `<div><template shadowrootmode=open><b title=${text}></b></template></div>`;
  await t.open(`${host('one')}<div></div>${host('two')}<b title=light></b>`);
  const titles = await batch(
    [
      locate('div', { as: 'hosts' }),
      locate('b', { as: 'found' }, { $ref: '/hosts/nodes/*/value/shadowRoot' }),
    ],
    { return: ['/found/nodes/*/value/attributes/title'] },
  );
  expect(titles).toEqual([['one', 'two']]);
});

test('the first failure has its own code, its position and the results so far', async () => {
  const steps = [
    evaluate('1'),
    { chain: [evaluate('2'), evaluate('3', {}, 'nope')] },
    evaluate('window.late = 1'),
  ];
  const result = (value) => expect.objectContaining({ result: { type: 'number', value } });
  await expect(batch(steps)).rejects.toMatchObject({
    code: 'no such frame',
    message: expect.stringContaining('steps[1].chain[1] (script.evaluate)'),
    data: { position: [1, 1], results: [result(1), [result(2)]] },
  });
  expect(await t.evaluate('window.late')).toBeUndefined();

  const dangling = [evaluate('1', { as: 'one' }), evaluate({ $ref: '/one/missing' })];
  await expectError(batch(dangling), 'invalid argument', /nothing at \/one\/missing/);
  const never = { pointer: '/result/value', equals: 2, timeout: 50 };
  await expectError(batch([evaluate('1', { until: never })]), 'timeout', /50 ms/);
});

test('a bad batch is refused before anything runs', async () => {
  const use = (name) => evaluate({ $ref: `/${name}` });
  const first = evaluate('window.ran = true', { as: 'first' });
  for (const [bad, message, code = 'invalid argument'] of [
    [{}, /one of the fields method, all, chain/],
    [{ ...evaluate('1'), chain: [] }, /does not go with/],
    [{ method: 'no.such' }, /steps\[1\]/, 'unknown command'],
    [{ method: 'script.evaluate', params: {} }, /expression/],
    [{ method: 'tabwire:batch.run', params: { steps: [] } }, /chain/],
    [use('nobody'), /No earlier step is named "nobody"/],
    [{ ...use('self'), as: 'self' }, /has not finished/],
    [{ all: [evaluate('1', { as: 'beside' }), use('beside')] }, /has not finished/],
    [first, /Two steps are named/],
    [evaluate('1', { until: { pointer: 'result' } }), /not a JSON pointer/],
    [evaluate('1', { until: { pointer: '', is: 'nice' } }), /until/],
    [evaluate('1', { until: { pointer: '', is: 'truthy', equals: 1 } }), /until/],
  ]) {
    await expectError(batch([first, bad]), code, message);
  }
  await expectError(batch([first], { return: ['nobody'] }), 'invalid argument', /return\[0\]/);
  expect(await t.evaluate('window.ran')).toBeUndefined();
});

test("a subscription in a batch belongs to the batch's channel", async () => {
  const channels = [];
  t.client.tap((message) => message.type === 'event' && channels.push(message['goog:channel']));
  const steps = [{ method: 'session.subscribe', params: { events: ['log'] } }, evaluate('console.log(1)')];
  await t.send('tabwire:batch.run', { steps }, { channel: 'mine' });
  expect(channels).toEqual(['mine']);
});

test("a session's end stops its batch", async () => {
  const other = await t.connect();
  const steps = [evaluate('new Promise((resolve) => { window.go = resolve })'), evaluate('window.late = 1')];
  const stopped = expectError(other.send('tabwire:batch.run', { steps }), 'invalid session id');
  await until(() => t.evaluate('!!window.go'));
  await other.send('session.end');
  await stopped;
  await t.evaluate('go()');
  expect(await t.evaluate('window.late')).toBeUndefined();
});
