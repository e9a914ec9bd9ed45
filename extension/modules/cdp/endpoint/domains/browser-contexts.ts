import { BidiError } from '../../../../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT, type Session } from '../../../../../shared/protocol/index.ts';
import type { Client } from '../client.ts';
import { invalidParameter, optional, type Params, required } from '../params.ts';

/** Chrome's `--proxy-server` for one proxy, as WebDriver gives it. */
function readProxy(params: Params): Session.ProxyConfiguration | undefined {
  const server = optional(params, 'proxyServer', 'string');
  if (!server) return undefined;
  if (server === 'direct://') return { proxyType: 'direct' };
  const [, socks, host] = /^(?:http:\/\/|socks([45])?:\/\/)?([^/=;,]+)\/?$/.exec(server) ?? [];
  if (!host) throw invalidParameter('proxyServer', 'expected one http://, socks4:// or socks5:// proxy');
  const noProxy = optional(params, 'proxyBypassList', 'string')
    ?.split(/\s*[,;]\s*/)
    .filter(Boolean);
  const rules =
    server.startsWith('socks') && server.includes('://')
      ? { socksProxy: host, socksVersion: Number(socks ?? 5) }
      : { httpProxy: host, sslProxy: host };
  return { proxyType: 'manual', ...rules, noProxy };
}

/** The browser contexts that a client has made. They are user contexts, and go with its session. */
export class BrowserContexts {
  readonly #client: Client;
  readonly #own = new Set<string>();

  constructor(client: Client) {
    this.#client = client;
    client.lifetime.defer(client.browser.on('userContextRemoved', (id) => this.#own.delete(id)));
  }

  /** The user context of a command, or `fallback`. */
  named(params: Params, fallback = DEFAULT_USER_CONTEXT): string {
    const { options, browser } = this.#client;
    const id = optional(params, 'browserContextId', 'string') || fallback;
    const known =
      id === fallback ||
      id === DEFAULT_USER_CONTEXT ||
      this.#own.has(id) ||
      (options.all && browser.userContexts.has(id));
    if (!known)
      throw new BidiError(
        'invalid argument',
        `Failed to find browser context with id ${JSON.stringify(id.slice(0, 200))}`,
      );
    return id;
  }

  /** Whether no person works in it. */
  isClientsOwn(id: string): boolean {
    return id !== DEFAULT_USER_CONTEXT || this.#client.session.settings.launched;
  }

  list(): object {
    return { browserContextIds: [...this.#own], defaultBrowserContextId: DEFAULT_USER_CONTEXT };
  }

  async create(params: Params): Promise<object> {
    const proxy = readProxy(params);
    await this.#client.browser.link.open('Target.createBrowserContext');
    const { userContext } = await this.#client.bidi('browser.createUserContext', { proxy });
    this.#own.add(userContext);
    return { browserContextId: userContext };
  }

  dispose(params: Params): Promise<object> {
    const userContext = required(params, 'browserContextId', 'string');
    if (!this.#own.has(userContext))
      throw new BidiError('invalid argument', 'The client has made no browser context with this id');
    return this.#client.bidi('browser.removeUserContext', { userContext });
  }
}
