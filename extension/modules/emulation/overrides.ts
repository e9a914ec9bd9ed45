import { BidiError } from '../../../shared/errors.ts';
import type { Session } from '../../session/session.ts';
import { readScope, type Scope, type ScopeParameters, Setting } from '../../session/setting.ts';
import type { ModuleContext } from '../module.ts';

/** Checks a command's scope. The tabs that it names are woken and attached, or the error says why they cannot be. */
export async function enterScope(
  { browser }: ModuleContext,
  session: Session,
  params: ScopeParameters,
): Promise<Scope> {
  const scope = readScope(browser, params);
  await Promise.all(
    (scope.tabs ?? []).map((tab) => {
      session.use(tab);
      return tab.attachment.require(session.signalFor(tab));
    }),
  );
  return scope;
}

/** For the commands that the spec gives no global form. */
export function requireTargets({ contexts, userContexts }: ScopeParameters): void {
  if (!contexts && !userContexts)
    throw new BidiError('invalid argument', 'Give contexts or userContexts: this command has no global form');
}

/** A setting that a command stores as it is. */
export class Override<T> extends Setting<T> {
  readonly #context: ModuleContext;

  constructor(context: ModuleContext) {
    super(context.sessions);
    this.#context = context;
  }

  /** Stores a value that has been checked, and waits for the tabs to have it. `null` unsets it. */
  async store(session: Session, params: ScopeParameters, value: T | null): Promise<void> {
    const scope = await enterScope(this.#context, session, params);
    this.set(session, scope, value ?? undefined);
    await this.#context.browser.reconcile(scope.tabs);
  }
}

/** A facet's wish that is made of several settings: `undefined` while none of them is set. */
export function unlessEmpty<T extends object>(parts: T): T | undefined {
  return Object.values(parts).some((part) => part !== undefined) ? parts : undefined;
}
