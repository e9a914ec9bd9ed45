import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';
import type { Hop } from '../../browser/network/hop.ts';
import type { RequestStep } from '../../browser/network/request.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { log } from '../../log.ts';

export type Phase = Network.InterceptPhase;

/** How a session ends its turn. With `next` the request goes on to the next session; the others settle the phase. */
export type Decision =
  'next' | 'respond' | { errorReason: Protocol.Network.ErrorReason } | Protocol.Fetch.AuthChallengeResponse;

/** A paused request that waits for one session. */
export interface Turn {
  readonly phase: Phase;
  readonly hop: Hop;
  readonly step: RequestStep;
  /** Resolves once Chrome, or the next session, has the request. */
  end(decision: Decision): Promise<void>;
}

/** For `catch`, where a request is let go with nobody waiting. The page may cancel it at any time. */
export function ignoreCanceled(error: unknown): undefined {
  if (!(error instanceof BidiError)) ignoreGone(error);
  else if (error.code !== 'no such request') log.warn('Chrome failed a request for a change to it', error);
}
