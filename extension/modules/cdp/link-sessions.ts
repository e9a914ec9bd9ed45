import { release } from '../../browser/targets/target-tracker.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { Link } from '../../cdp/link.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import type { CdpCommand } from '../../policy/cdp.ts';
import type { Policy } from '../../policy/policy.ts';
import type { CdpEvent } from './shared-target.ts';

/** `session` is undefined for the browser's, as is `targetId`. */
type Forward = (event: CdpEvent, session: string | undefined, targetId: string | undefined) => void;

const neverAttached = harmless('The command that wanted the link has been told why it failed');

/**
 * Whether a command cannot run on the session that is shared with the model. Chrome keeps most of these domains from
 * extensions. Fetch has one set of patterns for a session, and the network module answers every paused request.
 */
export function needsOwnSession({ method }: CdpCommand): boolean {
  return /^(Animation|DeviceAccess|FedCm|Fetch|HeapProfiler|Preload|Profiler|Security|ServiceWorker)\./.test(
    method,
  );
}

/**
 * One client's real CDP sessions over the link: one to the browser, and all that it attaches through that. They are
 * not the model's, so nothing on them is merged with others' wishes, and detaching the first undoes everything.
 */
export class LinkSessions {
  readonly #link: Link;
  readonly #policy: Policy;
  readonly #forward: Forward;
  readonly #children = new Map<string, CdpSession>();
  /** Those that stand behind a shared session, by its id. */
  readonly #behind = new Map<string, Promise<CdpSession>>();
  /** The id of that shared session, by Chrome's id. */
  readonly #shownAs = new Map<string | undefined, string>();
  #browser: Promise<CdpSession> | undefined;

  constructor(link: Link, policy: Policy, forward: Forward) {
    this.#link = link;
    this.#policy = policy;
    this.#forward = forward;
  }

  find(id: string): CdpSession | undefined {
    return this.#children.get(id);
  }

  /** Without a link it throws `unsupported operation`, naming `purpose`. */
  browser(purpose: string): Promise<CdpSession> {
    if (this.#browser) return this.#browser;
    const attaching = this.#attach(purpose);
    const forget = (): void => {
      if (this.#browser === attaching) this.#browser = undefined;
    };
    this.#browser = attaching;
    attaching.then((cdp) => cdp.on('closed', forget), forget);
    return attaching;
  }

  /** A session to the target of the shared session `id`, whose events appear under that id. */
  behind(id: string, targetId: string, purpose: string): Promise<CdpSession> {
    const known = this.#behind.get(id);
    if (known) return known;
    const forget = (): unknown => this.#behind.get(id) === attaching && this.#behind.delete(id);
    const attaching = this.browser(purpose).then(async (browser) => {
      const { sessionId } = await browser.send('Target.attachToTarget', { targetId, flatten: true });
      const cdp = browser.child(sessionId);
      this.#shownAs.set(sessionId, id);
      cdp.on('closed', () => this.#shownAs.delete(sessionId) && forget());
      return cdp;
    });
    attaching.catch(forget);
    this.#behind.set(id, attaching);
    return attaching;
  }

  isBehind(id: string): boolean {
    return this.#behind.has(id);
  }

  async detachBehind(id: string): Promise<void> {
    const session = this.#behind.get(id);
    this.#behind.delete(id);
    await session?.then((cdp) => cdp.detach(), neverAttached).catch(ignoreGone);
  }

  async detach(reason: string): Promise<void> {
    const browser = this.#browser;
    this.#browser = undefined;
    this.#children.clear();
    await browser?.then((cdp) => cdp.detach(reason), neverAttached).catch(ignoreGone);
  }

  async #attach(purpose: string): Promise<CdpSession> {
    const { targetInfo } = await (await this.#link.open(purpose)).send('Target.getTargetInfo', {});
    const cdp = await this.#link.attach(targetInfo.targetId, purpose);
    this.#adopt(cdp, undefined, undefined);
    return cdp;
  }

  #adopt(cdp: CdpSession, id: string | undefined, targetId: string | undefined): void {
    const refused = new Set<unknown>();
    cdp.on('event', (event) => {
      if (event.method.startsWith('Target.') && refused.has(Reflect.get(event.params, 'sessionId'))) return;
      this.#forward(event, this.#shownAs.get(id) ?? id, targetId);
    });
    cdp.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const child = cdp.child(sessionId);
      // Auto-attach brings Tabwire's own worker and pages too.
      if (this.#policy.kindOf(targetInfo.url) === 'own') {
        refused.add(sessionId);
        return release(child);
      }
      this.#children.set(sessionId, child);
      child.on('closed', () => this.#children.delete(sessionId));
      this.#adopt(child, sessionId, targetId ?? targetInfo.targetId);
    });
  }
}
