import { Emitter } from '../../shared/emitter.ts';
import { BidiError } from '../../shared/errors.ts';
import { DEFAULT_USER_CONTEXT, type Params } from '../../shared/protocol/index.ts';
import { checkProxy, proxyRules } from '../capabilities/proxy.ts';
import type { Link, Owner } from '../link/link.ts';
import { sayIfLinked } from './link-failure.ts';
import type { ExtensionPeer } from './pairing.ts';

type CreateParams = Params<'browser.createUserContext'>;

interface UserContext {
  owner: Owner;
  acceptInsecureCerts: boolean | undefined;
}

function proxyOf({ proxy }: CreateParams, inherited = 'system'): ReturnType<typeof proxyRules> {
  if (!proxy) return undefined;
  const rules = proxyRules(checkProxy(proxy, 'params.proxy'));
  // With no rules of its own a context has the browser's, which are the system's unless the session chose others.
  if (rules || (proxy.proxyType === 'system' && inherited === 'system')) return rules;
  throw new BidiError(
    'unsupported operation',
    `Chrome gives a user context only a "manual" or "direct" proxy. Ask for "${proxy.proxyType}" as the session's capability under --launch.`,
  );
}

/** The user contexts that sessions made. All sessions see them, and each goes with the session that made it. */
export class UserContexts extends Emitter<{ removed: string }> {
  readonly #link: Link;
  readonly #peer: ExtensionPeer;
  readonly #contexts = new Map<string, UserContext>();

  constructor(link: Link, peer: ExtensionPeer) {
    super();
    this.#link = link;
    this.#peer = peer;
    // Chrome disposes of them when the link goes.
    link.on('changed', () => {
      if (!link.session) for (const id of this.#contexts.keys()) void this.#forget(id);
    });
  }

  get ids(): string[] {
    return [DEFAULT_USER_CONTEXT, ...this.#contexts.keys()];
  }

  /** Undefined where the session's capability decides. */
  acceptsInsecureCerts(id: string): boolean | undefined {
    return this.#contexts.get(id)?.acceptInsecureCerts;
  }

  check(id: string): void {
    if (id === DEFAULT_USER_CONTEXT || this.#contexts.has(id)) return;
    throw new BidiError(
      'no such user context',
      `There is no user context ${JSON.stringify(id.slice(0, 200))}`,
    );
  }

  /** `browserProxy` is the type of the proxy that the browser was started with. */
  async create(owner: Owner, params: CreateParams, browserProxy: string | undefined): Promise<string> {
    const rules = proxyOf(params, browserProxy);
    const { cdp, id: sessionId } = await this.#link.open('browser.createUserContext');
    owner.ended.throwIfAborted();
    const { browserContextId: id } = await cdp.send(
      'Target.createBrowserContext',
      { ...rules, disposeOnDetach: true },
      sessionId,
    );
    this.#contexts.set(id, { owner, acceptInsecureCerts: params.acceptInsecureCerts });
    await this.#peer.call('userContext.added', { id, promptHandler: params.unhandledPromptBehavior });
    if (owner.ended.aborted) await this.release(owner);
    return id;
  }

  async remove(id: string): Promise<void> {
    if (id === DEFAULT_USER_CONTEXT)
      throw new BidiError('invalid argument', 'The default user context cannot be removed');
    this.check(id);
    // Out of the list first, so that nothing new is aimed at it while its tabs close.
    const context = this.#contexts.get(id) as UserContext;
    this.#contexts.delete(id);
    try {
      await this.#link.forward({ method: 'Target.disposeBrowserContext', params: { browserContextId: id } });
    } catch (error) {
      if (await this.#exists(id)) {
        this.#contexts.set(id, context);
        throw error;
      }
    }
    await this.#forget(id);
  }

  async release(session: Owner): Promise<void> {
    const owned = [...this.#contexts].filter(([, { owner }]) => owner === session);
    await Promise.allSettled(owned.map(([id]) => this.remove(id)));
  }

  async #exists(id: string): Promise<boolean> {
    const list = await this.#link.session?.cdp
      .send('Target.getBrowserContexts')
      .catch(sayIfLinked(this.#link, 'Chrome did not list its user contexts'));
    return list?.browserContextIds.includes(id) ?? false;
  }

  async #forget(id: string): Promise<void> {
    this.#contexts.delete(id);
    this.emit('removed', id);
    await this.#peer.call('userContext.removed', { id }).catch(this.#peer.unlessClosed);
  }
}
