import { describe, expect, test } from 'vitest';
import { OTHER_SITE, permission } from '../emulation/pages.ts';
import { expectError } from '../harness/index.ts';
import { asUser, useLinkedBrowser } from './linked.ts';

const t = useLinkedBrowser();

describe('speculation.prefetchStatusUpdated', () => {
  const event = 'speculation.prefetchStatusUpdated';
  const prefetch = (url, context = t.context) =>
    t.evaluate(
      `void document.head.append(Object.assign(document.createElement('script'), {
        type: 'speculationrules', text: JSON.stringify({ prefetch: [{ urls: ['${url}'] }] }) }))`,
      context,
    );
  const until = (status, during) =>
    t.waitForEvents([{ event, where: (params) => params.status === status }], during);

  test.each(['the default', 'another'])(
    'follows a prefetch to its use, or its failure, in %s user context',
    async (which) => {
      const context =
        which === 'another' ? await t.newTab(await t.send('browser.createUserContext')) : t.context;
      await t.navigate(t.server.page(), context);
      const [good, bad] = [t.server.page('next'), t.server.page('', { status: 404 })];
      const seen = await t.record(['speculation'], async () => {
        await until('failure', () => prefetch(bad, context));
        await until('ready', () => prefetch(good, context));
        await until('success', () => t.evaluate(`void (location = '${good}')`, context));
      });
      expect(seen.map(({ params }) => params)).toEqual([
        { context, url: bad, status: 'pending' },
        { context, url: bad, status: 'failure' },
        ...['pending', 'ready', 'success'].map((status) => ({ context, url: good, status })),
      ]);
      expect(t.server.requestsFor(good)).toHaveLength(1);
    },
  );
});

describe('digitalCredentials.setVirtualWalletBehavior', () => {
  const protocol = 'openid4vp-v1-unsigned';
  const set = (action, more = {}, session = t) =>
    session.send('digitalCredentials.setVirtualWalletBehavior', { action, ...more });
  const respond = (name, more = {}, session = t) =>
    set('respond', { protocol, response: { name }, ...more }, session);
  const request = (more = '') =>
    `navigator.credentials.get({ digital: { requests: [{ protocol: '${protocol}', data: {} }] }, ${more} })`;
  const ask = (context = t.context) => asUser(t, `(focus(), (await ${request()}).data.name)`, context);

  test('a wallet responds, declines or waits, across navigations', async () => {
    await t.open();
    await respond('Ada', { context: t.context });
    expect(await asUser(t, `${request()}.then(({ protocol, data }) => ({ protocol, data }))`)).toEqual({
      protocol,
      data: { name: 'Ada' },
    });
    await t.open('', { host: OTHER_SITE });
    expect(await ask()).toBe('Ada');
    await set('decline', { context: t.context });
    expect(await ask()).toBe('NotAllowedError');
    await set('wait', { context: t.context });
    expect(await asUser(t, request('signal: AbortSignal.timeout(200)'))).toBe('TimeoutError');
  });

  test("a context's wallet beats the default, which reaches later tabs and frames", async () => {
    await respond('default');
    const context = await t.newTab();
    const frames = ['localhost', OTHER_SITE].map(
      (host) => `<iframe allow="digital-credentials-get" src="${t.server.page('', { host })}"></iframe>`,
    );
    await respond('top', { context });
    await t.navigate(t.server.page(frames.join('')), context);
    const [near, far] = await t.frames(context);
    expect([await ask(context), await ask(near), await ask(far)]).toEqual(['top', 'default', 'default']);
    await respond('near', { context: near });
    await respond('far', { context: far });
    await set('clear', { context });
    expect([await ask(context), await ask(near), await ask(far)]).toEqual(['default', 'near', 'far']);
  });

  test("a session's end brings back the wallet of another", async () => {
    await t.open();
    await respond('first');
    const other = await t.connect();
    await respond('second', {}, other);
    expect(await ask()).toBe('second');
    await other.send('session.end');
    expect(await ask()).toBe('first');
  });

  test('a response goes with "respond" and with nothing else', async () => {
    await expectError(set('respond', { protocol }), 'invalid argument', /needs a protocol and a response/);
    await expectError(set('decline', { response: {} }), 'invalid argument', /takes no/);
    await expectError(respond('a', { protocol: 'unknown' }), 'invalid argument', /org-iso-mdoc/);
    await expectError(set('wait', { context: 'none' }), 'no such frame');
  });
});

describe("ChromeDriver's spellings for user contexts", () => {
  test('goog:userContext names the user context of a permission', async () => {
    const { userContext } = await t.send('browser.createUserContext');
    const context = await t.newTab({ userContext });
    const url = await t.open();
    await t.navigate(url, context);
    const params = { descriptor: { name: 'geolocation' }, state: 'granted', origin: new URL(url).origin };
    await t.send('permissions.setPermission', { ...params, 'goog:userContext': userContext });
    const states = await Promise.all(
      [context, t.context].map((tab) => t.evaluate(permission('geolocation'), tab)),
    );
    expect(states).toEqual(['granted', 'prompt']);
  });

  test('goog:proxyServer gives a user context its proxy', async () => {
    const proxy = {
      'goog:proxyServer': `http://127.0.0.1:${t.server.port}`,
      'goog:proxyBypassList': ['b.test'],
    };
    const context = await t.newTab(await t.send('browser.createUserContext', proxy));
    const [through, past] = ['a.test', 'b.test'].map((host) => t.server.page('direct', { host }));
    // A proxy is asked for the whole URL.
    t.server.page('proxied', { path: through });
    for (const [url, text] of [
      [through, 'proxied'],
      [past, 'direct'],
    ]) {
      await t.navigate(url, context);
      expect(await t.evaluate('document.body.textContent', context)).toBe(text);
    }
  });
});
