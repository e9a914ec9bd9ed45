/** What the clients of the CDP endpoint want of the network. It goes into the same facets and turns as BiDi's wishes. */
import type { NetworkRequest, RequestStep } from '../../browser/network/request.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { PerSession } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import type { BodyBuffers } from './facets.ts';
import type { Phase, Turn } from './turn.ts';

/** The Network and Fetch domains of one CDP session. */
export interface CdpNetworkClient {
  readonly tab: Tab;
  /** While it has the Network domain on. */
  readonly buffers: BodyBuffers | undefined;
  /** Fetch's patterns for all that it could block. */
  globs(phase: Phase): string[];
  /** Whether it could block the request, which has this URL now. */
  mayBlock(phase: Phase, request: NetworkRequest, url: string): boolean;
  /** Whether this pause is one for it. */
  blocks(step: RequestStep): boolean;
  /** It must end the turn, unless that is withdrawn. */
  offer(turn: Turn): void;
  withdraw(step: RequestStep): void;
}

export const cdpNetworkClients = new PerSession(() => new Set<CdpNetworkClient>());

export function cdpClientsOf({ all }: Sessions, tab: Tab): CdpNetworkClient[] {
  return all.flatMap((session) =>
    session.cdpConnections ? [...cdpNetworkClients.of(session)].filter((client) => client.tab === tab) : [],
  );
}
