import { expect } from 'vitest';
import { expectError } from '../harness/index.ts';
import { OTHER_SITE } from './pages.ts';

export const text = (value) => ({ type: 'string', value });

/** What must hold for the cookies of any user context. Each case starts with none, and a tab in that context. */
export function cookieCases(t, userContext, context) {
  const key = (more) => ({ type: 'storageKey', userContext, ...more });
  const set = (cookie, more = {}) =>
    t.send('storage.setCookie', {
      cookie: {
        name: 'a',
        domain: 'a.test',
        ...cookie,
        value: cookie.value?.type ? cookie.value : text(cookie.value ?? '1'),
      },
      partition: key(more),
    });
  const get = async (filter = {}, more = {}) =>
    (await t.send('storage.getCookies', { filter, partition: key(more) })).cookies;
  const values = async (filter, more) => (await get(filter, more)).map(({ value }) => value.value).sort();
  const remove = (filter = {}, more = {}) =>
    t.send('storage.deleteCookies', { filter, partition: key(more) });
  async function sentTo(host) {
    const url = t.server.page('', { host });
    await t.navigate(url, context);
    return t.server.requestsFor(url)[0].headers.cookie;
  }

  return {
    async 'a cookie reaches its host, and subdomains only with a leading dot'() {
      await set({ name: 'host', httpOnly: true });
      await set({ name: 'wide', domain: '.a.test', value: { type: 'base64', value: 'YWJj' } });
      expect(await sentTo('a.test')).toBe('host=1; wide=abc');
      expect(await t.evaluate('document.cookie', context)).toBe('wide=abc');
      expect(await sentTo('www.a.test')).toBe('wide=abc');
      expect(await sentTo('b.test')).toBeUndefined();
    },

    async "a server's cookie is read with all its fields, also by context"() {
      const expiry = Math.floor(Date.now() / 1000) + 1000;
      const headers = {
        'set-cookie': ['id=abc; Path=/x; HttpOnly; Secure; SameSite=Strict; Max-Age=1000', 'plain=1'],
      };
      await t.navigate(t.server.page('', { headers }), context);
      const result = await t.send('storage.getCookies', { partition: { type: 'context', context } });
      expect(result.partitionKey).toEqual({ userContext });
      const details = { 'goog:priority': 'Medium', 'goog:sourcePort': t.server.port };
      expect(result.cookies.sort((a, b) => a.name.localeCompare(b.name))).toEqual([
        {
          name: 'id',
          value: text('abc'),
          domain: 'localhost',
          path: '/x',
          size: 5,
          httpOnly: true,
          secure: true,
          sameSite: 'strict',
          expiry: expect.closeTo(expiry, -2),
          'goog:sourceScheme': 'Secure',
          ...details,
        },
        {
          name: 'plain',
          value: text('1'),
          domain: 'localhost',
          path: '/',
          size: 6,
          httpOnly: false,
          secure: false,
          sameSite: 'default',
          'goog:sourceScheme': 'NonSecure',
          ...details,
        },
      ]);
    },

    async "ChromeDriver's fields are set and read"() {
      await set({ name: 'high', 'goog:priority': 'High', 'goog:url': 'http://a.test/' });
      await set({ name: 'safe', 'goog:url': 'https://a.test/' });
      expect(await get({ 'goog:priority': 'High' })).toMatchObject([
        { name: 'high', secure: false, 'goog:sourceScheme': 'NonSecure' },
      ]);
      expect(await get({ name: 'safe' })).toMatchObject([{ secure: true, 'goog:sourceScheme': 'Secure' }]);
      await expectError(set({ 'goog:priority': 'Urgent' }), 'invalid argument', /goog:priority/);
    },

    async 'each field of a filter selects for reading and for deleting'() {
      const expiry = Math.floor(Date.now() / 1000) + 1000;
      const odd = {
        name: 'odd',
        value: text('odd'),
        domain: 'b.test',
        path: '/p',
        httpOnly: true,
        secure: true,
        sameSite: 'none',
        expiry,
      };
      await set({});
      const filters = [...Object.entries(odd), ['size', 6], ['value', { type: 'base64', value: 'b2Rk' }]];
      for (const [field, value] of filters) {
        await set(odd);
        expect(await values({ [field]: value })).toEqual(['odd']);
        await remove({ [field]: value });
        expect(await values()).toEqual(['1']);
      }
      await remove({ nmae: 'a' });
      await remove({ value: { type: 'base64', value: '/w==' } });
      expect(await values()).toEqual(['1']);
    },

    async 'deleting a cookie leaves its namesakes on other paths, domains and partitions'() {
      const namesakes = [
        [{ domain: 'www.a.test', path: '/x/y' }],
        [{ domain: 'www.a.test', path: '/x' }],
        [{ domain: '.www.a.test', path: '/x/y' }],
        [{ domain: '.a.test', secure: true }],
        [{ domain: 'www.a.test', path: '/x/y', secure: true }, { sourceOrigin: 'https://b.test' }],
        [{ domain: 'www.a.test', path: '/x/y', secure: true }, { sourceOrigin: 'https://a.test' }],
        [{ name: '' }],
        [{ name: '__Host-a', secure: true }],
      ];
      const left = namesakes.map((_, index) => String(index));
      for (const [index, [cookie, more]] of namesakes.entries())
        await set({ ...cookie, value: left[index] }, more);
      while (left.length) {
        expect(await values()).toEqual(left);
        await remove({ value: text(left.shift()) });
      }
      expect(await values()).toEqual([]);
    },

    async 'a cookie replaces its like, a secure one too, and a past expiry deletes it'() {
      for (const expiry of [0, 1000]) {
        await set({ secure: true });
        await set({ value: '2' });
        expect(await get()).toMatchObject([{ value: text('2'), secure: false }]);
        await set({ secure: true });
        await set({ expiry });
        expect(await get()).toEqual([]);
      }
    },

    async 'a cookie for a source origin is sent only under that top-level site'() {
      const sourceOrigin = new URL(t.server.url()).origin;
      const cookie = { secure: true, sameSite: 'none' };
      expect(await set({ ...cookie, domain: OTHER_SITE, value: 'framed' }, { sourceOrigin })).toEqual({
        partitionKey: { userContext, sourceOrigin },
      });
      await set({ ...cookie, domain: 'localhost', value: 'top' }, { sourceOrigin });
      await set({ value: 'shared' });
      const frame = t.server.page('', { host: OTHER_SITE });
      await t.navigate(t.server.page(`<iframe src="${frame}"></iframe>`), context);
      expect(t.server.requestsFor(frame)[0].headers.cookie).toBe('a=framed');
      expect(await t.evaluate('document.cookie', context)).toBe('a=top');
      expect(await sentTo(OTHER_SITE)).toBeUndefined();
      expect(await values({}, { sourceOrigin })).toEqual(['framed', 'top']);
      expect(await values({}, { sourceOrigin: 'https://b.test' })).toEqual([]);
      await remove({}, { sourceOrigin });
      expect(await values()).toEqual(['shared']);
    },

    async 'a cookie that Chrome would refuse or change is refused with the cause'() {
      for (const [cookie, cause] of [
        [{ sameSite: 'none' }, /needs secure/],
        [{ name: '__Secure-a' }, /prefix/],
        [{ name: 'a=b' }, /a name cannot/],
        [{ value: 'a; Domain=b.test' }, /a value cannot/],
        [{ value: 'x'.repeat(4096) }, /4096/],
        [{ value: { type: 'base64', value: '/w==' } }, /UTF-8/],
        [{ path: 'x' }, /path/],
        [{ domain: '' }, /not a domain/],
        [{ domain: 'a.test@b.test' }, /not a domain/],
        [{ domain: 'a.test:80' }, /not a domain/],
        [{ name: '', value: '__Host-a' }, /refused/],
      ])
        await expectError(set(cookie), 'unable to set cookie', cause);
      await expectError(set({ value: { type: 'base64', value: '%' } }), 'invalid argument', /base64/);
      expect(await get()).toEqual([]);
    },
  };
}
