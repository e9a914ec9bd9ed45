import { ignore } from '../../../shared/async.ts';
import type { Link } from '../../cdp/link.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { CdpEvent } from './shared-target.ts';

const PURPOSE = 'A CDP command for the whole browser';

/** `session` is undefined for the browser's, as is `targetId`. */
type Forward = (event: CdpEvent, session: string | undefined, targetId: string | undefined) => void;

/**
 * One client's real CDP sessions over the link: one to the browser, and all that it attaches through that. They are
 * not the model's, so nothing on them needs guarding, and detaching the first undoes everything.
 */
export class LinkSessions {
  readonly #link: Link;
  readonly #forward: Forward;
  readonly #children = new Map<string, CdpSession>();
  #browser: Promise<CdpSession> | undefined;

  constructor(link: Link, forward: Forward) {
    this.#link = link;
    this.#forward = forward;
  }

  find(id: string): CdpSession | undefined {
    return this.#children.get(id);
  }

  browser(): Promise<CdpSession> {
    if (this.#browser) return this.#browser;
    const attaching = this.#attach();
    const forget = (): void => {
      if (this.#browser === attaching) this.#browser = undefined;
    };
    this.#browser = attaching;
    attaching.then((cdp) => cdp.on('closed', forget), forget);
    return attaching;
  }

  async detach(reason: string): Promise<void> {
    const browser = this.#browser;
    this.#browser = undefined;
    this.#children.clear();
    await browser?.then((cdp) => cdp.detach(reason)).catch(ignore);
  }

  async #attach(): Promise<CdpSession> {
    const { targetInfo } = await (await this.#link.open(PURPOSE)).send('Target.getTargetInfo', {});
    const cdp = await this.#link.attach(targetInfo.targetId, PURPOSE);
    this.#adopt(cdp, undefined, undefined);
    return cdp;
  }

  #adopt(cdp: CdpSession, id: string | undefined, targetId: string | undefined): void {
    cdp.on('event', (event) => this.#forward(event, id, targetId));
    cdp.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const child = cdp.child(sessionId);
      this.#children.set(sessionId, child);
      child.on('closed', () => this.#children.delete(sessionId));
      this.#adopt(child, sessionId, targetId ?? targetInfo.targetId);
    });
  }
}
