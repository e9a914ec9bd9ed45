import { BidiError } from '../../../shared/errors.ts';
import type { NetworkRequest } from '../../browser/network/request.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { PerSession, type Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import { cdpClientsOf } from './cdp-clients.ts';
import { listens } from './events.ts';
import type { Phase } from './turn.ts';
import { matchesUrl, partsOf, toGlob, type UrlPattern } from './url-pattern.ts';

export interface Intercept {
  phases: Phase[];
  /** Context ids. Without them, all tabs and the workers that belong to none. */
  contexts: string[] | undefined;
  patterns: UrlPattern[];
}

/** The intercepts of all sessions. One counts only where its session has subscribed to the event of its phase. */
export class Intercepts {
  readonly #sessions: Sessions;
  readonly #maps = new PerSession(() => new Map<string, Intercept>());

  constructor(sessions: Sessions) {
    this.#sessions = sessions;
  }

  add(session: Session, intercept: Intercept): string {
    const id = crypto.randomUUID();
    this.#maps.of(session).set(id, intercept);
    return id;
  }

  remove(session: Session, id: string): void {
    if (!this.#maps.of(session).delete(id))
      throw new BidiError('no such intercept', `No intercept has the id ${JSON.stringify(id)}`);
  }

  /** The ids of the session's intercepts that block the request, which has this URL now. */
  matching(session: Session, phase: Phase, request: NetworkRequest, url: string): string[] {
    const intercepts = this.#maps.of(session);
    if (!intercepts.size || !listens(session, phase, request)) return [];
    const parts = partsOf(url);
    return [...intercepts]
      .filter(
        ([, { phases, contexts, patterns }]) =>
          phases.includes(phase) &&
          (!contexts || (request.frame && contexts.includes(request.tab.id))) &&
          patterns.some((pattern) => matchesUrl(pattern, parts)),
      )
      .map(([id]) => id);
  }

  blocks(phase: Phase, request: NetworkRequest, url: string): boolean {
    return this.#sessions.all.some((session) => this.matching(session, phase, request, url).length);
  }

  cdpMayBlock(phase: Phase, request: NetworkRequest, url: string): boolean {
    return cdpClientsOf(this.#sessions, request.tab).some((client) => client.mayBlock(phase, request, url));
  }

  /** Fetch's patterns for all that could be blocked in the tab. */
  globs(phase: Phase, tab: Tab): string[] {
    const ofCdp = cdpClientsOf(this.#sessions, tab).flatMap((client) => client.globs(phase));
    const ofBidi = this.#sessions.all.flatMap((session) =>
      [...this.#maps.of(session).values()]
        .filter(({ phases, contexts }) => phases.includes(phase) && (contexts?.includes(tab.id) ?? true))
        .filter(() => session.subscribed(`network.${phase}`, tab))
        .flatMap(({ patterns }) => patterns.map(toGlob)),
    );
    return [...ofBidi, ...ofCdp];
  }
}
