import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { ignore, within } from '../../shared/async.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';
import { readLogs } from '../browser/logs.ts';
import type { BrowserSource } from '../browser/source.ts';
import { CdpEndpoint } from '../cdp/index.ts';
import { Sessions } from '../sessions/sessions.ts';
import { HttpApi } from './http.ts';
import { route } from './server.ts';

export interface RelayOptions {
  /** Undefined under `--no-auth`. */
  token: string | undefined;
  build: string;
  launch?: boolean;
  link?: boolean;
  userDataDir?: string;
  maxSessions?: number;
  idleTimeout?: number;
  allowClearingProfile?: boolean;
}

/** The value of `GET /status`. */
export interface RelayStatus {
  ready: boolean;
  message: string;
  build: { version: string };
  'tabwire:relay': {
    launch: boolean;
    link: boolean;
    userDataDir: string | undefined;
    sessions: number;
    browsers: (BrowserDescription & { linked: boolean })[];
  };
}

const GOODBYE_MS = 500;

/** Makes a relay of a listening server, and returns the function that stops it. */
export function assemble(server: Server, source: BrowserSource, options: RelayOptions): () => Promise<void> {
  const { token, build, launch = false, link = launch, userDataDir } = options;
  const { port } = server.address() as AddressInfo;
  const sessions = new Sessions(source, options.maxSessions);
  const status = (): RelayStatus => {
    const browsers = source.browsers.map((each) => ({
      ...each.description,
      linked: Boolean(each.link.session),
    }));
    return {
      ...sessions.status(),
      build: { version: build },
      'tabwire:relay': { launch, link, userDataDir, sessions: sessions.count, browsers },
    };
  };
  const closeSockets = route(server, {
    token,
    sessions,
    cdp: new CdpEndpoint(sessions, options.allowClearingProfile ?? false),
    http: new HttpApi(
      sessions,
      options.idleTimeout ?? 0,
      new Map<string, () => object>([
        ['/status', status],
        ['/log', () => readLogs(source.browsers)],
      ]),
    ),
    pairing: { port, build, expected: (id) => source.expected(id) },
  });
  return async () => {
    server.close();
    await sessions.stop();
    await setImmediate();
    await within(GOODBYE_MS, closeSockets(), ignore);
  };
}
