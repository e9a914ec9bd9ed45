import type { Script } from '../../../shared/protocol/index.ts';
import { releaseAnswer, releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { PerSession, Session } from '../../session/session.ts';
import type { ModuleContext } from '../module.ts';
import { Depth } from './depth.ts';
import type { Handles } from './handles.ts';
import { INJECTED, runQuietly, secretName, wireArguments } from './injected.ts';
import { sendInOrder } from './outbox.ts';
import { emitFrom, isVisible, routesOf, sourceOf } from './realm-info.ts';
import { readText, readWireValue } from './serialize.ts';

/** The CDP bindings of channels. Each is a property of the global object only until an injected script has taken it. */
const CALL_BINDING = secretName();
export const PRELOAD_BINDING = secretName();

/** A channel carries all that its messages need, so the worker keeps nothing for it. */
interface Header extends Script.ChannelProperties {
  session: string;
  /** The variable of the injected script that holds its messages. */
  injected: string;
}

/** An expression for a channel's function. `injected` is an expression for an injected script that can send. */
export function channelSource(
  injected: string,
  session: Session,
  properties: Script.ChannelProperties,
): string {
  const header: Header = { ...properties, session: session.id, injected };
  const options = wireArguments(properties.serializationOptions, properties.ownership);
  return `${injected}.channel(${JSON.stringify(JSON.stringify(header))},${options})`;
}

/** Turns the calls of channel functions into `script.message` events. */
export class Channels {
  readonly #context: ModuleContext;
  readonly #handles: PerSession<Handles>;
  readonly #connected = new WeakSet<Realm>();
  /** The ids of the realms that have been given a channel, to connect them again after a re-attach. */
  readonly #users = new WeakMap<Tab, Set<string>>();

  constructor(context: ModuleContext, handles: PerSession<Handles>) {
    this.#context = context;
    this.#handles = handles;
    const { browser } = context;
    browser.on('targetAttached', (target) => {
      target.cdp.on('Runtime.bindingCalled', ({ name, payload, executionContextId }) => {
        const realm = target.realms.get(executionContextId);
        if (realm && (name === CALL_BINDING || name === PRELOAD_BINDING)) this.#receive(realm, payload);
      });
    });
    browser.on('realmCreated', (realm) => {
      if (this.#users.get(realm.target.tab)?.has(realm.id)) this.connect(realm);
    });
    browser.on('realmDestroyed', ({ id, target }) => {
      if (!target.cdp.closed) this.#users.get(target.tab)?.delete(id);
    });
  }

  /** Lets the realm's own injected script send. Commands that are sent later find it done. */
  connect(realm: Realm): void {
    if (this.#connected.has(realm)) return;
    this.#connected.add(realm);
    const { tab } = realm.target;
    this.#users.set(tab, (this.#users.get(tab) ?? new Set<string>()).add(realm.id));
    const { executionContextId } = realm;
    realm.send('Runtime.addBinding', { name: CALL_BINDING, executionContextId }).catch(ignoreGone);
    runQuietly(
      realm,
      `${INJECTED}.send = this.${CALL_BINDING} ?? ${INJECTED}.send; delete this.${CALL_BINDING}`,
    );
  }

  #receive(realm: Realm, payload: string): void {
    const split = payload.indexOf('\n');
    const header = JSON.parse(payload.slice(0, split)) as Header;
    const body = payload.slice(split + 1);
    const found = this.#context.sessions.find(header.session);
    const session =
      found && isVisible(realm, found) && routesOf(realm, found, 'script.message').length ? found : undefined;
    const take = body[0] === '@' ? `${header.injected}.take(${Number(body.slice(1))})` : undefined;
    if (!session) {
      if (take) runQuietly(realm, `void ${take}`);
      return;
    }
    const source = sourceOf(realm);
    sendInOrder(
      realm.target.tab,
      take ? this.#take(realm, session, header, take) : readText(body),
      (data) => {
        // Of a value that could not be read in time, only the fact is left that it was an object.
        const params = { channel: header.channel, data: data ?? { type: 'object' as const }, source };
        emitFrom(realm, session, 'script.message', params);
      },
    );
  }

  async #take(
    realm: Realm,
    session: Session,
    header: Header,
    expression: string,
  ): Promise<Script.RemoteValue> {
    const depth = new Depth(header.serializationOptions);
    const owned = header.ownership === 'root';
    const answer = await realm.send('Runtime.evaluate', {
      expression,
      uniqueContextId: realm.id,
      serializationOptions: depth.cdp(!owned),
    });
    const { result } = answer;
    try {
      if (answer.exceptionDetails) throw new Error('The message is no longer held');
      const data = await readWireValue(realm, result, depth, owned);
      if (owned) this.#handles.of(session).own(realm, result.objectId, data);
      else releaseObject(realm, result.objectId);
      return data;
    } catch (error) {
      releaseAnswer(realm, answer);
      throw error;
    }
  }
}
