import type { Network, Storage } from '../../../shared/protocol/index.ts';
import { belongsTo, domainMatches, isAddress } from '../cookie-matching.ts';
import type { Driver, Routes } from '../driver.ts';
import { ClassicError } from '../errors.ts';
import { bool, oneOf, orNull, read, text } from '../parameters.ts';

const SAME_SITE = { None: 'none', Lax: 'lax', Strict: 'strict' } as const;

interface Cookie {
  name: string;
  value: string;
  path?: string | null;
  domain?: string | null;
  secure?: boolean;
  httpOnly?: boolean;
  expiry?: number;
  sameSite?: keyof typeof SAME_SITE;
}

const COOKIE = {
  kind: 'map',
  required: { name: text, value: text },
  optional: {
    path: orNull(text),
    domain: orNull(text),
    secure: bool,
    httpOnly: bool,
    expiry: 'js-uint',
    sameSite: oneOf(Object.keys(SAME_SITE)),
  },
} as const;

interface Jar {
  partition: Storage.PartitionDescriptor;
  /** A document that can have no cookies has none. */
  url: URL | undefined;
}

async function currentJar(driver: Driver): Promise<Jar> {
  const context = await driver.enterFrame();
  const { url } = await driver.contexts.requireInfo(context);
  return { partition: { type: 'context', context }, url: /^https?:/.test(url) ? new URL(url) : undefined };
}

/** The spec's "all associated cookies". */
async function associated(
  { session }: Driver,
  { partition, url }: Jar,
  name?: string,
): Promise<Network.Cookie[]> {
  if (!url) return [];
  const { cookies } = await session.send('storage.getCookies', { partition, filter: { name } });
  return cookies.filter((cookie) => belongsTo(url, cookie));
}

function serialize({
  name,
  value,
  path,
  domain,
  secure,
  httpOnly,
  expiry,
  sameSite,
}: Network.Cookie): Cookie {
  return {
    name,
    value: value.type === 'string' ? value.value : Buffer.from(value.value, 'base64').toString('latin1'),
    path,
    domain,
    secure,
    httpOnly,
    expiry,
    // Chrome treats a cookie that does not say as Lax.
    sameSite: sameSite === 'none' ? 'None' : sameSite === 'strict' ? 'Strict' : 'Lax',
  };
}

/** With a `Domain` attribute a cookie is for subdomains too, where there can be any. */
function domainFor({ name, domain }: Cookie, { hostname }: URL): string {
  if (!domain) return hostname;
  const bare = domain.replace(/^\./, '').toLowerCase();
  if (!domainMatches(hostname, bare))
    throw new ClassicError(
      'invalid cookie domain',
      `A page of ${hostname} cannot have a cookie for ${JSON.stringify(domain)}`,
    );
  return bare === hostname && (isAddress(bare) || !bare.includes('.') || name.startsWith('__Host-'))
    ? bare
    : `.${bare}`;
}

/** Each is named in full: a wider filter would reach the user's cookies of other sites. */
async function deleteCookies(driver: Driver, only?: string): Promise<void> {
  const jar = await currentJar(driver);
  await Promise.all(
    (await associated(driver, jar, only)).map(({ name, domain, path }) =>
      driver.session.send('storage.deleteCookies', {
        partition: jar.partition,
        filter: { name, domain, path },
      }),
    ),
  );
}

export const cookieRoutes: Routes = {
  'GET /cookie': async (driver) => (await associated(driver, await currentJar(driver))).map(serialize),

  async 'GET /cookie/{name}'(driver, _, name) {
    const [cookie] = await associated(driver, await currentJar(driver), name);
    if (!cookie)
      throw new ClassicError('no such cookie', `The page has no cookie named ${JSON.stringify(name)}`);
    return serialize(cookie);
  },

  async 'POST /cookie'(driver, body) {
    const { cookie } = read<{ cookie: Cookie }>(body, { cookie: COOKIE });
    const { partition, url } = await currentJar(driver);
    if (!url)
      throw new ClassicError(
        'invalid cookie domain',
        'This page can have no cookies. Navigate to the site first.',
      );
    await driver.session.send('storage.setCookie', {
      partition,
      cookie: {
        ...cookie,
        value: { type: 'string', value: cookie.value },
        domain: domainFor(cookie, url),
        path: cookie.path || '/',
        // Chrome takes SameSite=None only from a secure cookie.
        secure: cookie.secure ?? (cookie.sameSite === 'None' && url.protocol === 'https:'),
        sameSite: cookie.sameSite && SAME_SITE[cookie.sameSite],
      },
    });
  },

  'DELETE /cookie/{name}': (driver, _, name) => deleteCookies(driver, name),
  'DELETE /cookie': (driver) => deleteCookies(driver),
};
