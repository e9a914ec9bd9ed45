import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../../../shared/errors.ts';
import type { NetworkRequest, RequestStep } from '../../../../browser/network/request.ts';
import type { Tab } from '../../../../browser/tabs/tab.ts';
import type { Target } from '../../../../browser/targets/target.ts';
import { CdpError } from '../../../../cdp/errors.ts';
import type { CdpNetworkClient } from '../../../network/cdp-clients.ts';
import type { BodyBuffers } from '../../../network/facets.ts';
import { type Decision, ignoreCanceled, type Phase, type Turn } from '../../../network/turn.ts';
import { type Command, oneOf, optional, optionalList, type Params, required } from '../params.ts';
import { readRequestEdit, readResponseEdit, withEdits } from './fetch-edits.ts';
import { globMatcher } from './url-glob.ts';

/** Chrome's own, for a client that names none. */
const DEFAULT_BUFFERS: BodyBuffers = { total: 200_000_000, resource: 20_000_000 };
const MAX_BUFFER = 2 ** 31 - 1;

const ERROR_REASONS = [
  'Failed',
  'Aborted',
  'TimedOut',
  'AccessDenied',
  'ConnectionClosed',
  'ConnectionReset',
  'ConnectionRefused',
  'ConnectionAborted',
  'ConnectionFailed',
  'NameNotResolved',
  'InternetDisconnected',
  'AddressUnreachable',
  'BlockedByClient',
  'BlockedByResponse',
] as const;

interface Pattern {
  glob: string;
  matches: (url: string) => boolean;
  resourceType: string | undefined;
  stage: Protocol.Fetch.RequestStage;
}

function readPattern(entry: Params): Pattern {
  const glob = optional(entry, 'urlPattern', 'string') ?? '*';
  const stage = oneOf(optional(entry, 'requestStage', 'string') ?? 'Request', 'requestStage', [
    'Request',
    'Response',
  ]);
  return { glob, matches: globMatcher(glob), resourceType: optional(entry, 'resourceType', 'string'), stage };
}

function readBuffers(params: Params): BodyBuffers {
  const size = (name: string, fallback: number): number =>
    Math.min(MAX_BUFFER, Math.trunc(optional(params, name, 'number') ?? fallback));
  return {
    total: size('maxTotalBufferSize', DEFAULT_BUFFERS.total),
    resource: size('maxResourceBufferSize', DEFAULT_BUFFERS.resource),
  };
}

function readChallengeResponse(params: Params): Protocol.Fetch.AuthChallengeResponse {
  const given = required(params, 'authChallengeResponse', 'object');
  return {
    response: oneOf(required(given, 'response', 'string'), 'response', [
      'Default',
      'CancelAuth',
      'ProvideCredentials',
    ]),
    username: optional(given, 'username', 'string'),
    password: optional(given, 'password', 'string'),
  };
}

/**
 * A session's Network and Fetch domains. A target has one set of patterns and pauses a request once, so the session
 * states its wishes to the network module, and takes its turn there among all who intercept.
 */
export class NetworkClient implements CdpNetworkClient {
  readonly tab: Tab;
  buffers: BodyBuffers | undefined;
  readonly #target: () => Target | undefined;
  readonly #emit: (method: string, params: object) => void;
  /** By Fetch's request id. */
  readonly #turns = new Map<string, Turn>();
  /** Those that were continued with `interceptResponse`. */
  readonly #followed = new WeakSet<NetworkRequest>();
  #patterns: Pattern[] = [];
  #handlesAuth = false;

  constructor(tab: Tab, target: () => Target | undefined, emit: (method: string, params: object) => void) {
    this.tab = tab;
    this.#target = target;
    this.#emit = emit;
  }

  globs(phase: Phase): string[] {
    return this.#patternsFor(phase).map(({ glob }) => glob);
  }

  mayBlock(phase: Phase, request: NetworkRequest, url: string, type?: string): boolean {
    if (phase === 'responseStarted' && this.#patterns.length && this.#followed.has(request)) return true;
    return this.#patternsFor(phase).some(
      ({ matches, resourceType }) =>
        (!type || (resourceType ?? type) === type) && matches(url.replace(/#.*/s, '')),
    );
  }

  blocks({ stage, request, hop, pause }: RequestStep): boolean {
    const event = hop.pausedResponse ?? hop.pausedRequest;
    return (
      !!event &&
      pause?.cdp === this.#target()?.cdp &&
      this.mayBlock(stage as Phase, request, hop.url, event.resourceType)
    );
  }

  offer(turn: Turn): void {
    const { phase, hop } = turn;
    const paused = (phase === 'responseStarted' ? hop.pausedResponse : undefined) ?? hop.pausedRequest;
    if (!paused) {
      turn.end('next').catch(ignoreCanceled);
      return;
    }
    const event = withEdits(paused, hop);
    this.#turns.set(event.requestId, turn);
    if (phase === 'authRequired')
      this.#emit('Fetch.authRequired', { ...event, authChallenge: hop.challenge });
    else this.#emit('Fetch.requestPaused', event);
  }

  withdraw(step: RequestStep): void {
    for (const [id, turn] of this.#turns) if (turn.step === step) this.#turns.delete(id);
  }

  /** Takes a command that switches one of the two domains, and returns whether it was one. */
  configure({ method, params }: Command): boolean {
    if (method === 'Network.enable') this.buffers = readBuffers(params);
    else if (method === 'Network.disable') this.buffers = undefined;
    else if (method === 'Fetch.disable') void this.release();
    else if (method === 'Fetch.enable') {
      const patterns = (optionalList(params, 'patterns', 'object') ?? [{}]).map(readPattern);
      this.#handlesAuth = optional(params, 'handleAuthRequests', 'boolean') ?? false;
      this.#patterns = patterns;
    } else return false;
    return true;
  }

  /** For the other commands of Fetch. */
  async answer({ method, params }: Command, target: Target): Promise<object> {
    if (method === 'Fetch.getResponseBody' || method === 'Fetch.takeResponseBodyAsStream') {
      const { body } = this.#turnOf(params).hop.responseEdit;
      if (body !== undefined && method === 'Fetch.getResponseBody')
        return { body: btoa(body), base64Encoded: true };
      return target.cdp.sendRaw(method, params) as Promise<object>;
    }
    if (!/^Fetch\.(continue(Request|Response|WithAuth)|fulfillRequest|failRequest)$/.test(method))
      throw new BidiError('unknown command', `'${method.slice(0, 200)}' wasn't found`);
    const turn = this.#turnOf(params);
    const decision = this.#decide(turn, method, params);
    this.withdraw(turn.step);
    await turn.end(decision).catch((error: unknown) => {
      throw error instanceof BidiError && error.code === 'no such request'
        ? new CdpError('Invalid InterceptionId.')
        : error;
    });
    return {};
  }

  /** Stops intercepting, and lets what it holds go on. */
  async release(): Promise<void> {
    const turns = [...this.#turns.values()];
    this.#patterns = [];
    this.#turns.clear();
    await Promise.all(turns.map((turn) => turn.end('next').catch(ignoreCanceled)));
  }

  #patternsFor(phase: Phase): Pattern[] {
    if (phase === 'authRequired') return this.#handlesAuth ? this.#patterns : [];
    return this.#patterns.filter(({ stage }) => (stage === 'Response') === (phase === 'responseStarted'));
  }

  #turnOf(params: Params): Turn {
    const turn = this.#turns.get(required(params, 'requestId', 'string'));
    if (!turn) throw new CdpError('Invalid InterceptionId.');
    return turn;
  }

  #decide({ phase, hop, step }: Turn, method: string, params: Params): Decision {
    if (method === 'Fetch.failRequest')
      return { errorReason: oneOf(required(params, 'errorReason', 'string'), 'errorReason', ERROR_REASONS) };
    if ((method === 'Fetch.continueWithAuth') !== (phase === 'authRequired'))
      throw new CdpError(`${method} does not fit: a challenge, and only that, takes Fetch.continueWithAuth`);
    if (method === 'Fetch.continueWithAuth') {
      const answer = readChallengeResponse(params);
      return answer.response === 'Default' ? 'next' : answer;
    }
    const unsent = phase === 'beforeRequestSent';
    if (method === 'Fetch.fulfillRequest') {
      required(params, 'responseCode', 'number');
      hop.responseEdit = readResponseEdit(hop, unsent, params);
      return 'respond';
    }
    if (method === 'Fetch.continueResponse') {
      if (unsent)
        throw new CdpError('Fetch.continueResponse is for a request that is paused at its response');
      hop.responseEdit = readResponseEdit(hop, false, params);
    } else if (unsent) {
      const follow = optional(params, 'interceptResponse', 'boolean');
      hop.requestEdit = readRequestEdit(hop, params);
      if (follow) this.#followed.add(step.request);
    }
    return 'next';
  }
}
