/** The CDP endpoint's addresses. */
import type { Origin, Session } from '../sessions/session.ts';
import type { Sessions } from '../sessions/sessions.ts';
import { CdpConnection } from './connection.ts';
import { readDiscovery } from './discovery.ts';

const SOCKET = /^\/cdp(?:(\/all)|\/page\/([^/]+))?\/?$/;

/** The profile that an address names, for when several have the extension. */
const profileIn = (url: string): string | undefined =>
  new URLSearchParams(url.split('?')[1]).get('profile') ?? undefined;

export const isCdpSocket = (path: string): boolean => SOCKET.test(path);

export class CdpEndpoint {
  readonly #sessions: Sessions;
  readonly #allowClearingProfile: boolean;

  constructor(sessions: Sessions, allowClearingProfile: boolean) {
    this.#sessions = sessions;
    this.#allowClearingProfile = allowClearingProfile;
  }

  /** A connection with a session of its own. `url` is the request's, and `path` that without the token and query. */
  async connect(path: string, url: string, origin: Origin, abandoned: AbortSignal): Promise<CdpConnection> {
    const [, all, page] = SOCKET.exec(path) ?? [];
    const alwaysMatch = {
      // The client answers its dialogs itself.
      unhandledPromptBehavior: { default: 'ignore' },
      'tabwire:options': { profile: profileIn(url) },
    };
    const session = await this.#sessions.create({ alwaysMatch }, { ...origin, cdp: true }, abandoned);
    return CdpConnection.open(session, {
      all: !!all,
      page,
      allowClearingProfile: this.#allowClearingProfile,
    });
  }

  /** A connection within a WebDriver session, whose current window is `first`. */
  join(session: Session, first: string | undefined): Promise<CdpConnection> {
    return CdpConnection.open(session, {
      all: false,
      first,
      allowClearingProfile: this.#allowClearingProfile,
    });
  }

  /** `undefined` for a path that is not one of the `/json` documents. */
  document(path: string, url: string, { address }: Origin): Promise<object> | undefined {
    const profile = profileIn(url);
    const browsers = this.#sessions.source.browsers.filter(
      ({ launched, description }) => !launched && (profile ?? description.profile) === description.profile,
    );
    const query = profile ? `?${new URLSearchParams({ profile })}` : '';
    const addressOf = (socket: string): string => `${address.replace(/\/session$/, '')}${socket}${query}`;
    return readDiscovery(path, addressOf, browsers[0]);
  }
}
