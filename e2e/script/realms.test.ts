import { describe, expect, test } from 'vitest';
import { expectError, until, useBrowser } from '../harness/index.ts';
import { array, call, channel, number, run, string } from './values.ts';

const t = useBrowser();
const CREATED = 'script.realmCreated';
const DESTROYED = 'script.realmDestroyed';
const realms = async (params = {}, session = t) => (await session.send('script.getRealms', params)).realms;
const script = (source) => t.server.page(source, { type: 'text/javascript' });
const inRealm = async (realm, expression) => (await run(t, expression, { target: { realm } })).result;
const origin = (host = 'localhost') => new URL(t.server.url('/', host)).origin;

async function created(type, during, count = 1) {
  const [found] = await t.waitForEvents(
    [{ event: CREATED, count, where: (info) => info.type === type }],
    during,
  );
  return found;
}

const destroyed = (realm, during) =>
  t.waitForEvents([{ event: DESTROYED, where: (event) => event.realm === realm }], during);

describe('windows', () => {
  test('getRealms lists the realm of each frame, also in tabs that the session has not used', async () => {
    await t.open(`<iframe src="${t.server.page('', { host: 'b.test' })}"></iframe><iframe sandbox></iframe>`);
    const [far, opaque] = await t.frames();
    const expected = [
      [t.context, origin()],
      [far, origin('b.test')],
      [opaque, 'null'],
    ].map(([context, origin]) => ({
      type: 'window',
      realm: expect.any(String),
      userContext: 'default',
      context,
      origin,
    }));
    await t.send('session.end');
    const other = await t.connect();
    expect(await realms({}, other)).toEqual(expect.arrayContaining(expected));
    expect(await realms({ context: far }, other)).toEqual([expected[1]]);
    expect(await realms({ type: 'service-worker' }, other)).toEqual([]);
    await expectError(realms({ context: 'x' }, other), 'no such frame');
  });

  test('a subscription tells of the realms so far, then of each that comes and goes', async () => {
    const [first] = await realms({ context: t.context });
    const events = await t.record([CREATED, DESTROYED], () => t.open(), { contexts: [t.context] });
    expect(events).toEqual([
      { method: CREATED, params: first },
      { method: DESTROYED, params: { realm: first.realm } },
      { method: CREATED, params: (await realms({ context: t.context }))[0] },
    ]);
  });

  test('the frames of a page from the back-forward cache have their realms again', async () => {
    await t.open('<iframe srcdoc="<script>kept = 1</script>"></iframe>');
    await t.remote('kept = 2', (await t.frames())[0]);
    await t.open('', { host: 'b.test' });
    await t.send('browsingContext.traverseHistory', { context: t.context, delta: -1 });
    const frame = await until(async () => (await t.frames())[0]);
    expect(await t.evaluate('kept', frame)).toBe(2);
  });
});

describe('sandboxes', () => {
  test("share the page's DOM and none of its globals", async () => {
    await t.open('<p id=a>x</p><script>mine = 1; a.getAttribute = null</script>');
    const target = { context: t.context, sandbox: 'a "\ud800' };
    const { result, realm } = await run(t, 'theirs = 1; [typeof mine, a.getAttribute("id")]', { target });
    expect(result).toEqual(array(string('undefined'), string('a')));
    expect(await t.evaluate('typeof theirs')).toBe('undefined');
    expect(await inRealm(realm, 'theirs')).toEqual(number(1));
    expect((await realms({ context: t.context }))[1]).toMatchObject({ ...target, realm, origin: origin() });
    expect((await run(t, '1', { target: { ...target, sandbox: '' } })).realm).toBe((await run(t, '1')).realm);
  });

  test("belong to one session, and Tabwire's own world is nobody's", async () => {
    await t.open('<script>Map = null</script>');
    const { context } = t;
    const other = Object.assign(await t.connect(), { context });
    await other.send('session.subscribe', { events: ['script', 'log'], contexts: [context] });
    const target = { context, sandbox: 'tabwire' };
    const { realm } = await run(t, 'secret = 1; console.log("secret")', { target });
    // This one needs the utility world.
    await call(t, '() => {}', [{ type: 'map', value: [] }]);
    expect(await realms({ context })).toHaveLength(2);
    expect(await realms({ context }, other)).toHaveLength(1);
    expect(other.events).toHaveLength(1);
    await expectError(run(other, '1', { target: { realm } }), 'no such frame');
    expect((await run(other, 'typeof secret', { target })).result).toEqual(string('undefined'));
  });
});

describe('workers', () => {
  test('a dedicated worker is owned by the frame or worker that made it', async () => {
    const outer = script(`who = 'outer'; inner = new Worker('${script('who = "inner"')}')`);
    const page = t.server.page(`<script>worker = new Worker('${outer}')</script>`);
    const [first, second] = await created(
      'dedicated-worker',
      () => t.open(`<iframe src="${page}"></iframe>`),
      2,
    );
    const [context] = await t.frames();
    const [frame, ...owned] = await realms({ context });
    expect(first).toMatchObject({ owners: [frame.realm], origin: origin() });
    expect(second.owners).toEqual([first.realm]);
    expect(owned).toEqual([first]);
    expect(await inRealm(first.realm, '[who]')).toEqual(array(string('outer')));
    const { sharedId } = await t.remote('document');
    await expectError(call(t, 'x => x', [{ sharedId }], { target: { realm: first.realm } }), 'no such node');

    const [[message]] = await t.waitForEvents([{ event: 'script.message' }], () =>
      call(t, 'send => send(1)', [channel('c')], { target: { realm: second.realm } }),
    );
    expect(message).toEqual({ channel: 'c', data: number(1), source: { realm: second.realm } });

    const waiting = expectError(inRealm(second.realm, 'p = new Promise(() => {})'), 'unknown error');
    await destroyed(second.realm, () => t.remote('worker.terminate()', context));
    await waiting;
  });

  test('a service worker of two tabs is one realm, is not held up, and outlasts the first tab', async () => {
    const worker = script('onmessage = ({ source }) => { console.log("asked"); source.postMessage("hi") }');
    const url = await t.open();
    const ask = `navigator.serviceWorker.ready.then(({ active }) => new Promise((resolve) => {
      navigator.serviceWorker.onmessage = ({ data }) => resolve(data); active.postMessage('') }))`;
    const [info] = await created('service-worker', () =>
      t.remote(`navigator.serviceWorker.register('${worker}')`),
    );
    expect(info.origin).toBe(origin());
    const second = await t.newTab();
    await t.navigate(url, second);
    const logs = await t.record(
      ['log.entryAdded'],
      async () => {
        expect(await t.evaluate(ask, second)).toBe('hi');
        await inRealm(info.realm, '1');
      },
      { contexts: [second] },
    );
    expect(logs.map(({ params }) => params.text)).toEqual(['asked']);
    expect(await realms({ type: 'service-worker' })).toEqual([info]);

    await t.send('browsingContext.close', { context: t.context });
    expect(await until(async () => (await realms({ type: 'service-worker' }))[0])).toEqual(info);

    const { targetId } = await t.chrome.findTarget((target) => target.url === worker);
    await destroyed(info.realm, () => t.chrome.cdp('Target.closeTarget', { targetId }));
    await created('service-worker', async () => expect(await t.evaluate(ask, second)).toBe('hi'));
    await t.remote('navigator.serviceWorker.ready.then((registration) => registration.unregister())', second);
  });

  test('a shared worker is found, starts again unhindered, and is let go with the session', async () => {
    const page = `<script>worker = new SharedWorker('${script('who = "shared"; onconnect = ({ ports: [port] }) => { port.onmessage = () => close(); port.postMessage(who) }')}')</script>`;
    const [info] = await created('shared-worker', () => t.open(page));
    expect(info.origin).toBe(origin());
    expect(await inRealm(info.realm, 'who')).toEqual(string('shared'));
    expect(await realms({ context: t.context, type: 'shared-worker' })).toEqual([info]);
    await destroyed(info.realm, () => t.remote('worker.port.postMessage(0)'));

    await t.open(page);
    const greeting = 'new Promise((resolve) => { worker.port.onmessage = ({ data }) => resolve(data) })';
    expect(await t.evaluate(greeting)).toBe('shared');
    await until(async () => (await realms({ type: 'shared-worker' })).length);
    await t.send('session.end');
    await until(async () => !(await t.chrome.findTarget(({ type }) => type === 'shared_worker')).attached);
  });
});
