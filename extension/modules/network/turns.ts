import { BidiError } from '../../../shared/errors.ts';
import type { Hop } from '../../browser/network/hop.ts';
import type { Pause } from '../../browser/network/pause.ts';
import type { NetworkRequest, RequestStep } from '../../browser/network/request.ts';
import { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { type CdpNetworkClient, cdpNetworkClients } from './cdp-clients.ts';
import { announce } from './events.ts';
import type { Intercepts } from './intercepts.ts';
import type { Decision, Phase, Turn } from './turn.ts';

type Interceptor = Session | CdpNetworkClient;

interface Round {
  step: RequestStep;
  phase: Phase;
  pause: Pause;
  /** The first has its turn. */
  queue: Interceptor[];
}

const isBidi = (interceptor: Interceptor): interceptor is Session => interceptor instanceof Session;

/**
 * Sends each step of a request to the sessions. Those that only listen get it at once. Those that intercept it take
 * turns, the oldest first, and each sees the changes of the ones before.
 */
export class Turns {
  readonly #sessions: Sessions;
  readonly #intercepts: Intercepts;
  /** By request id. */
  readonly #rounds = new Map<string, Round>();

  constructor(sessions: Sessions, intercepts: Intercepts) {
    this.#sessions = sessions;
    this.#intercepts = intercepts;
    sessions.events.on('opened', (session) =>
      session.onEnd(() =>
        Promise.allSettled(
          [...this.#rounds.values()]
            .filter(({ queue }) => queue[0] === session)
            .map((round) => this.#end(round, 'next')),
        ),
      ),
    );
  }

  async begin(step: RequestStep): Promise<void> {
    const { stage, request, hop, pause } = step;
    const { all } = this.#sessions;
    // A request that fails while it is blocked.
    const overtaken = this.#rounds.get(request.id);
    if (overtaken) this.#close(overtaken);
    if (!pause) return announce(all, step);
    const phase = stage as Phase;
    // WebdriverIO intercepts both phases, and never answers for a response that it has provided.
    const decided = hop.provided || (step.again && phase === 'beforeRequestSent');
    const queue = (decided ? [] : all).flatMap((session): Interceptor[] => [
      ...(this.#intercepts.matching(session, phase, request, hop.url).length ? [session] : []),
      ...[...cdpNetworkClients.of(session)].filter((client) => client.blocks(step)),
    ]);
    announce(
      all.filter((session) => !queue.includes(session)),
      step,
    );
    await this.#offer({ step, phase, pause, queue });
  }

  /** Throws `no such request`. */
  turnOf(session: Session, requestId: string): Turn {
    const round = this.#rounds.get(requestId);
    if (round?.queue[0] !== session)
      throw new BidiError(
        'no such request',
        `No request with the id ${JSON.stringify(requestId)} is blocked for this session`,
      );
    return this.#turn(round);
  }

  #turn(round: Round): Turn {
    const { phase, step } = round;
    return { phase, step, hop: step.hop, end: (decision) => this.#end(round, decision) };
  }

  async #offer(round: Round): Promise<void> {
    const { step, phase, queue } = round;
    const { request, hop } = step;
    this.#rounds.set(request.id, round);
    // An intercept may have gone meanwhile, or the URL have changed.
    for (let next = queue[0]; next; queue.shift(), next = queue[0]) {
      if (isBidi(next)) {
        const ids = this.#intercepts.matching(next, phase, request, hop.url);
        announce([next], step, ids.length ? ids : undefined);
        if (ids.length) return;
      } else if (next.blocks(step)) return next.offer(this.#turn(round));
    }
    this.#rounds.delete(request.id);
    await this.#release(round);
  }

  #release({ step: { request, hop }, phase, pause }: Round): Promise<void> {
    if (phase === 'responseStarted') return pause.continueResponse(hop);
    // As if we were not there: the user is asked.
    if (phase === 'authRequired') return pause.answerChallenge({ response: 'Default' });
    return pause.continueRequest(hop, this.#needsResponse(request, hop));
  }

  /** A challenge is answered with a response by canceling it and changing the 401 that follows. */
  #needsResponse(request: NetworkRequest, { url }: Hop): boolean {
    return (
      request.unwatched ||
      this.#intercepts.cdpMayBlock('responseStarted', request, url) ||
      this.#intercepts.blocks('responseStarted', request, url) ||
      this.#intercepts.blocks('authRequired', request, url)
    );
  }

  async #end(round: Round, decision: Decision): Promise<void> {
    const { step, phase, pause, queue } = round;
    if (decision === 'next') {
      queue.shift();
      return this.#offer(round);
    }
    this.#close(round);
    if (decision !== 'respond')
      return 'errorReason' in decision ? pause.fail(decision.errorReason) : pause.answerChallenge(decision);
    if (phase === 'authRequired') return pause.answerChallenge({ response: 'CancelAuth' });
    if (phase === 'responseStarted') return pause.continueResponse(step.hop);
    step.request.provide(step.hop);
  }

  /** Those who were still waiting get the event, unblocked. */
  #close({ step, queue }: Round): void {
    this.#rounds.delete(step.request.id);
    const [current, ...waiting] = queue;
    if (current && !isBidi(current)) current.withdraw(step);
    announce(waiting.filter(isBidi), step);
  }
}
