import type { Protocol } from 'devtools-protocol';
import type { CdpConnection } from '../link/cdp.ts';
import { attachToBrowser, detach, type Link, type Owner } from '../link/link.ts';
import { inTurn } from '../system/in-turn.ts';
import { trace } from '../system/log.ts';
import { sayIfLinked } from './link-failure.ts';
import type { UserContexts } from './user-contexts.ts';

interface Policy {
  accept: boolean;
  /** The user contexts that want the opposite. Chrome has no setting for these, so each of their tabs is told. */
  exceptions: string[];
}

async function instruct(
  cdp: CdpConnection,
  { accept, exceptions }: Policy,
  parent: string,
  tab: Protocol.Target.AttachedToTargetEvent,
): Promise<void> {
  const { sessionId, targetInfo } = tab;
  const excepted = exceptions.includes(targetInfo.browserContextId ?? '');
  const steps: Promise<unknown>[] = [];
  if (excepted && !accept)
    steps.push(cdp.send('Security.setIgnoreCertificateErrors', { ignore: true }, sessionId));
  if (excepted && accept) {
    // A tab that handles its own certificate errors is asked before the browser's setting is.
    steps.push(cdp.send('Security.enable', undefined, sessionId));
    steps.push(cdp.send('Security.setOverrideCertificateErrors', { override: true }, sessionId));
  }
  if (tab.waitingForDebugger) steps.push(cdp.send('Runtime.runIfWaitingForDebugger', undefined, sessionId));
  if (!excepted) steps.push(cdp.send('Target.detachFromTarget', { sessionId }, parent));
  await Promise.allSettled(steps);
}

/** Puts a policy in force on a CDP session of its own, and returns the function that lifts it. */
async function enforce(cdp: CdpConnection, policy: Policy): Promise<() => Promise<void>> {
  const session = await attachToBrowser(cdp);
  const stopListening = cdp.on('event', ({ method, params, sessionId }) => {
    if (!cdp.isWithin(sessionId, session.id)) return;
    if (method === 'Target.attachedToTarget') {
      void instruct(cdp, policy, session.id, params as Protocol.Target.AttachedToTargetEvent);
    } else if (method === 'Security.certificateError') {
      const { eventId } = params as Protocol.Security.CertificateErrorEvent;
      // It fails only if the tab or its request has gone.
      cdp
        .send('Security.handleCertificateError', { eventId, action: 'cancel' }, sessionId)
        .catch((error) => trace('link', `A certificate error was not answered: ${error}`));
    }
  });
  const lift = (): Promise<void> => detach(session).then(stopListening);
  try {
    if (policy.exceptions.length) {
      const everyTab = {
        autoAttach: true,
        waitForDebuggerOnStart: true,
        flatten: true,
        filter: [{ type: 'page' }],
      };
      await cdp.send('Target.setAutoAttach', everyTab, session.id);
    }
    await cdp.send('Security.setIgnoreCertificateErrors', { ignore: policy.accept }, session.id);
  } catch (error) {
    await lift();
    throw error;
  }
  return lift;
}

/** `acceptInsecureCerts`: for the whole browser while any session asks for it, unless a user context says otherwise. */
export class Certificates {
  readonly #link: Link;
  readonly #userContexts: UserContexts;
  readonly #accepting = new Set<Owner>();
  readonly #inTurn = inTurn();
  #current: { cdp: CdpConnection; policy: string; lift: () => Promise<void> } | undefined;

  constructor(link: Link, userContexts: UserContexts) {
    this.#link = link;
    this.#userContexts = userContexts;
    const failed = sayIfLinked(link, 'The rule for certificate errors was not applied');
    userContexts.on('removed', () => this.apply().catch(failed));
    link.on('changed', () => this.apply().catch(failed));
  }

  async accept(session: Owner): Promise<void> {
    await this.#link.open('acceptInsecureCerts');
    session.ended.throwIfAborted();
    this.#accepting.add(session);
    await this.apply();
  }

  release(session: Owner): Promise<void> {
    this.#accepting.delete(session);
    return this.apply();
  }

  apply(): Promise<void> {
    return this.#inTurn(async () => {
      const accept = this.#accepting.size > 0;
      const exceptions = this.#userContexts.ids.filter(
        (id) => this.#userContexts.acceptsInsecureCerts(id) === !accept,
      );
      const cdp = accept || exceptions.length ? this.#link.session?.cdp : undefined;
      const policy = JSON.stringify([accept, exceptions]);
      const previous = this.#current;
      if (previous?.cdp === cdp && previous?.policy === policy) return;
      // The new one first, so that there is no moment without either.
      this.#current = cdp && { cdp, policy, lift: await enforce(cdp, { accept, exceptions }) };
      await previous?.lift();
    });
  }
}
