import { randomUUID } from 'node:crypto';
import { messageOf } from '../../shared/errors.ts';
import { type CdpConnectionOptions, cdpErrorMessage, readCdpEnvelope } from '../../shared/wire/cdp.ts';
import type { Listener, Session } from '../sessions/session.ts';
import { say } from '../system/log.ts';

export interface CdpClient extends Listener {
  /** Hangs up, after what has been sent. */
  close(reason: string): void;
}

/** One client's connection to the CDP endpoint. The extension answers its commands, which pass as they came. */
export class CdpConnection {
  readonly session: Session;
  readonly #id = randomUUID();

  private constructor(session: Session) {
    this.session = session;
  }

  /** If the session is the connection's own, a failure ends it. */
  static async open(session: Session, options: CdpConnectionOptions): Promise<CdpConnection> {
    const connection = new CdpConnection(session);
    try {
      await session.browser.peer.call('cdp.open', {
        ...options,
        connection: connection.#id,
        session: session.id,
      });
    } catch (error) {
      await connection.close();
      throw error;
    }
    return connection;
  }

  /** Returns the function that takes the client's messages. */
  serve(client: CdpClient): (text: string) => void {
    this.session.browser.cdpClients.set(this.#id, (event) => this.session.sendEvent(client, event));
    return (text) => {
      const envelope = readCdpEnvelope(text);
      if ('refusal' in envelope) client.send(envelope.refusal);
      else if (envelope.method === 'Browser.close') {
        // A launched Chrome quits with its session, and the user's own is not ours to close.
        client.send(JSON.stringify({ id: envelope.id, result: {}, sessionId: envelope.sessionId }));
        client.close('Its client sent Browser.close');
      } else
        this.session.forwardCdp(this.#id, text, (error) => cdpErrorMessage(envelope, error), client.send);
    };
  }

  /** A WebDriver session outlives its CDP connections. */
  async close(): Promise<void> {
    const { session } = this;
    const { peer, cdpClients } = session.browser;
    cdpClients.delete(this.#id);
    if (session.origin.cdp) return session.end('Its client disconnected');
    await peer
      .call('cdp.close', { connection: this.#id })
      .catch(peer.unlessClosed)
      .catch((error) => say(`The extension did not undo all of a CDP connection: ${messageOf(error)}`));
  }
}
