import { resolve } from 'node:path';
import { BidiError } from '../../shared/errors.ts';
import { type Browser, DEFAULT_USER_CONTEXT, type Params } from '../../shared/protocol/index.ts';
import { checkPath } from '../home/guard.ts';
import type { Link, Owner } from '../link/link.ts';
import { sayIfLinked } from './link-failure.ts';
import type { UserContexts } from './user-contexts.ts';

interface Rule {
  session: Owner;
  /** Undefined for every user context, also those made later. */
  userContext: string | undefined;
  behavior: Browser.DownloadBehavior;
}

/** Where downloads go. A rule for one user context beats a general one, and among equals the newest wins. */
export class Downloads {
  readonly #link: Link;
  readonly #userContexts: UserContexts;
  #rules: Rule[] = [];
  /** What Chrome has been told, by user context. */
  readonly #applied = new Map<string, Browser.DownloadBehavior | undefined>();

  constructor(link: Link, userContexts: UserContexts) {
    this.#link = link;
    this.#userContexts = userContexts;
    userContexts.on('removed', (id) => {
      this.#applied.delete(id);
      this.#rules = this.#rules.filter(({ userContext }) => userContext !== id);
    });
    link.on('changed', () => {
      this.#applied.clear();
      this.apply().catch(sayIfLinked(link, 'The download folder was not set'));
    });
  }

  async set(
    session: Owner,
    { downloadBehavior: behavior, userContexts }: Params<'browser.setDownloadBehavior'>,
  ): Promise<void> {
    for (const id of userContexts ?? []) this.#userContexts.check(id);
    if (behavior?.type === 'allowed' && !/^[^\0]+$/.test(behavior.destinationFolder)) {
      throw new BidiError(
        'invalid argument',
        'params.downloadBehavior.destinationFolder: expected the path of a folder',
      );
    }
    if (behavior?.type === 'allowed') await checkPath(resolve(behavior.destinationFolder), 'write');
    if (behavior) await this.#link.open('browser.setDownloadBehavior');
    session.ended.throwIfAborted();
    const scopes: Rule['userContext'][] = userContexts ?? [undefined];
    const replaced = this.#rules.filter(
      (rule) => rule.session === session && scopes.includes(rule.userContext),
    );
    const added = behavior ? scopes.map((userContext) => ({ session, userContext, behavior })) : [];
    try {
      await this.#exchange(replaced, added);
    } catch (error) {
      if (!session.ended.aborted)
        await this.#exchange(added, replaced).catch(
          sayIfLinked(this.#link, 'The download folder was not set back'),
        );
      throw error;
    }
  }

  release(session: Owner): Promise<void> {
    this.#rules = this.#rules.filter((rule) => rule.session !== session);
    return this.apply();
  }

  async apply(): Promise<void> {
    if (this.#link.session) await Promise.all(this.#userContexts.ids.map((id) => this.#applyTo(id)));
  }

  #exchange(old: Rule[], fresh: Rule[]): Promise<void> {
    this.#rules = [...this.#rules.filter((rule) => !old.includes(rule)), ...fresh];
    return this.apply();
  }

  async #applyTo(id: string): Promise<void> {
    const newest = (scope: Rule['userContext']): Rule | undefined =>
      this.#rules.findLast(({ userContext }) => userContext === scope);
    const wanted = (newest(id) ?? newest(undefined))?.behavior;
    // A new user context is told even its default: only the link's events say where its downloads went.
    const known = id === DEFAULT_USER_CONTEXT || this.#applied.has(id);
    if (known && wanted === this.#applied.get(id)) return;
    const before = this.#applied.get(id);
    this.#applied.set(id, wanted);
    // On the extension's own session, since the events that this turns on are for it.
    await this.#link
      .forward({
        method: 'Browser.setDownloadBehavior',
        params: {
          behavior: wanted ? { allowed: 'allow', denied: 'deny' }[wanted.type] : 'default',
          downloadPath: wanted?.type === 'allowed' ? resolve(wanted.destinationFolder) : undefined,
          browserContextId: id === DEFAULT_USER_CONTEXT ? undefined : id,
          eventsEnabled: true,
        },
      })
      .catch((error: unknown) => {
        if (this.#applied.has(id)) this.#applied.set(id, before);
        throw error;
      });
  }
}
