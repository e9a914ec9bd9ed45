/** `tabwire/puppeteer`. It knows Puppeteer's internals by their shape, so that the package needs no Puppeteer. */

interface CdpSession {
  constructor: (new (frame: Frame, id: string) => CdpSession) & { sessions: Map<string, CdpSession> };
  send(method: string, params?: object): Promise<{ sessionId: string }>;
}

interface Frame {
  _id: string;
  client: CdpSession;
}

interface Browser {
  cdpSupported: boolean;
  connection: { send(method: string, params: object): Promise<unknown> };
  pages(): Promise<{ frames(): Frame[] }[]>;
}

const framesOf = async (browser: Browser): Promise<Frame[]> =>
  (await browser.pages()).flatMap((page) => page.frames());

/** A session that was made while CDP was off refuses to send, and the page's coverage and emulation keep hold of it. */
function revive(frame: Frame): void {
  const { client, _id: id } = frame;
  const live = new client.constructor(frame, id);
  Object.assign(client, { send: live.send.bind(live), id: () => id });
  client.constructor.sessions.set(id, client);
}

async function attach(browser: Browser, targetId: string): Promise<CdpSession> {
  const frame = (await framesOf(browser)).find(({ _id }) => _id === targetId);
  if (!frame) throw new Error('The page or frame has closed');
  const { sessionId } = await frame.client.send('Target.attachToTarget', { targetId, flatten: true });
  return new frame.client.constructor(frame, sessionId);
}

/**
 * Turns on `createCDPSession`, coverage and Puppeteer's other CDP features, which it refuses on every BiDi endpoint
 * without asking the browser. `connected` is what `puppeteer.connect` gave. Safe to repeat.
 */
export async function enableCdp(connected: { pages(): Promise<unknown[]> }): Promise<void> {
  const browser = connected as Browser;
  if (typeof browser?.cdpSupported !== 'boolean') {
    throw new TypeError(
      "enableCdp takes the browser from puppeteer.connect({protocol: 'webDriverBiDi'}), of Puppeteer 24 or later",
    );
  }
  if (browser.cdpSupported) return;
  await browser.connection.send('session.subscribe', { events: ['goog:cdp'] });
  Object.defineProperties(browser, {
    cdpSupported: { value: true },
    cdpConnection: {
      value: { _createSession: ({ targetId }: { targetId: string }) => attach(browser, targetId) },
    },
  });
  for (const frame of await framesOf(browser)) revive(frame);
}
