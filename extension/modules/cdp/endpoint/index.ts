import { BidiError } from '../../../../shared/errors.ts';
import { type CdpEndpointCalls, cdpErrorMessage } from '../../../../shared/wire/cdp.ts';
import type { CallHandlers } from '../../../../shared/wire/peer.ts';
import { RecordKind } from '../../../../shared/wire/records.ts';
import type { ModuleContext } from '../../module.ts';
import { Connection } from './connection.ts';
import { answer } from './dispatch.ts';
import { History } from './sessions/history.ts';
import { isSharedByHand } from './targets/shown-tabs.ts';

/** The browser-level CDP socket. `admit` rejects while the user allows no client. */
export function cdpEndpoint(
  context: ModuleContext,
  admit: () => Promise<void>,
): CallHandlers<CdpEndpointCalls> {
  const { browser, sessions, relay } = context;
  const connections = new Map<string, Connection>();

  async function close(id: string): Promise<void> {
    const connection = connections.get(id);
    connections.delete(id);
    await connection?.close();
  }

  browser.on('targetAttached', (target) => History.record(target, sessions));
  sessions.events.on('opened', (session) =>
    session.onEnd(() =>
      Promise.all([...connections].map(([id, each]) => each.session === session && close(id))),
    ),
  );
  relay.on('record', ({ kind, key, json }) => {
    if (kind !== RecordKind.cdpCommand) return;
    const [ticket = '', id = ''] = key.split(':');
    const reply = (text: string): void => relay.send({ kind: RecordKind.response, key: ticket, json: text });
    // The relay has checked the envelope.
    const message = JSON.parse(json);
    const connection = connections.get(id);
    if (connection) void answer(connection, message, reply);
    else reply(cdpErrorMessage(message, new BidiError('invalid session id', 'The session has ended')));
  });

  return {
    async 'cdp.open'({ connection: id, session: sessionId, ...options }) {
      await browser.upToDate();
      const session = sessions.find(sessionId);
      if (!session) throw new BidiError('invalid session id', 'The session has ended');
      const send = (json: string): void => relay.post({ kind: RecordKind.cdpEvent, key: id, json });
      connections.set(id, new Connection(context, session, options, send));
    },

    'cdp.close': ({ connection }) => close(connection),

    async 'cdp.list'({ all }) {
      await admit();
      await browser.upToDate();
      const infos = new Map((await chrome.tabs.query({})).map((info) => [info.id, info]));
      return browser.tabs
        .filter(
          (tab) =>
            all ||
            isSharedByHand(context, tab) ||
            sessions.all.some(({ settings, opened }) => settings.cdp && opened.has(tab)),
        )
        .map(({ id, tabId, top }) => ({ id, title: infos.get(tabId)?.title ?? '', url: top.url }));
    },
  };
}
