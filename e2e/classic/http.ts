import { afterEach, beforeEach, expect } from 'vitest';
import { useBrowser } from '../harness/index.ts';

export const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';

/** A raw WebDriver client. A failure is thrown as `{status, error, message, data}`. */
export async function request(url, method, body = undefined) {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw Object.assign(new Error(value.message), value, { status: response.status });
  return value;
}

export async function expectFailure(command, status, error, message = /./) {
  await expect(command).rejects.toMatchObject({ status, error, message: expect.stringMatching(message) });
}

export async function newSession(httpUrl, alwaysMatch = {}) {
  const { sessionId, capabilities } = await request(`${httpUrl}/session`, 'POST', {
    capabilities: { alwaysMatch },
  });
  const url = `${httpUrl}/session/${sessionId}`;
  const self = {
    capabilities,
    get: (path) => request(url + path, 'GET'),
    post: (path, body = {}) => request(url + path, 'POST', body),
    delete: (path = '') => request(url + path, 'DELETE'),
    run: (script, ...args) => self.post('/execute/sync', { script, args }),
    /** The path of the first element that matches. */
    find: async (value, using = 'css selector') =>
      `/element/${(await self.post('/element', { using, value }))[ELEMENT]}`,
    click: async (selector) => self.post(`${await self.find(selector)}/click`),
    type: async (selector, text) => self.post(`${await self.find(selector)}/value`, { text }),
  };
  return self;
}

/** Like `useBrowser`, but each test has an HTTP session in the user's own Chrome. */
export function useClassic(options = {}) {
  const t = useBrowser({ ...options, session: false });
  let sessions = [];
  t.newSession = async (capabilities = {}) => {
    sessions.push(await newSession(t.relay.httpUrl, capabilities));
    return sessions.at(-1);
  };
  t.load = async (html, options = {}) => {
    const url = t.server.page(html, options);
    await t.post('/url', { url });
    return url;
  };
  beforeEach(async () => void Object.assign(t, await t.newSession()));
  afterEach(async () => {
    // A session that a test has ended already cannot be ended again.
    await Promise.all(sessions.map((session) => session.delete().catch(() => {})));
    sessions = [];
  });
  return t;
}
