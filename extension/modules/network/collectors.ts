import { BidiError } from '../../../shared/errors.ts';
import type { Network } from '../../../shared/protocol/index.ts';
import { type BodyReader, requestBodyReader, responseBodyReader } from '../../browser/network/bodies.ts';
import { type Bytes, serializeBytes } from '../../browser/network/bytes.ts';
import { type Hop, isRedirect } from '../../browser/network/hop.ts';
import type { NetworkRequest, RequestStep } from '../../browser/network/request.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import { PerSession, type Session } from '../../session/session.ts';
import { inScope, readScope, type Scope } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { DataStore, type StoreLimits } from './data-store.ts';

/** For each session. */
export const STORE_LIMITS: StoreLimits = { bytes: 200_000_000, entries: 10_000 };

const NULL_BODY_STATUSES = [101, 103, 204, 205, 304];

interface Collector {
  dataTypes: Network.DataType[];
  maxSize: number;
  scope: Scope;
}

type CollectorMethod = `network.${`${'add' | 'remove'}DataCollector` | 'getData' | 'disownData'}`;

/** A 304 is not among them: the page gets the cached body. */
function hasBody(hop: Hop): boolean {
  const { head, method, response } = hop;
  return (
    method !== 'HEAD' && !isRedirect(head) && !NULL_BODY_STATUSES.includes(response?.status ?? head.status)
  );
}

/** Sessions that collect the same body share one copy. */
function once(read: BodyReader): BodyReader {
  let bytes: Promise<Bytes | undefined> | undefined;
  return () => {
    bytes ??= read();
    return bytes;
  };
}

export class Collectors {
  readonly #context: ModuleContext;
  readonly #state = new PerSession((session) => {
    const store = new DataStore(STORE_LIMITS);
    session.onEnd(() => store.clear());
    return { store, collectors: new Map<string, Collector>() };
  });

  constructor(context: ModuleContext) {
    this.#context = context;
  }

  /** The largest body that anybody collects in the tab; 0 if nobody does. */
  maxSize(tab: Tab): number {
    let largest = 0;
    for (const session of this.#context.sessions.all) {
      for (const { scope, maxSize } of this.#state.of(session).collectors.values())
        if (inScope(scope, tab)) largest = Math.max(largest, maxSize);
    }
    return largest;
  }

  /** Comes before the step's event, so that the client can ask for the data at once. */
  observe({ stage, request, hop }: RequestStep): void {
    const sessions = this.#context.sessions.all.filter((session) => this.#state.of(session).collectors.size);
    if (!sessions.length) return;
    const stores = sessions.map((session) => this.#state.of(session).store);
    if (stage === 'beforeRequestSent' && hop.original.hasPostData) {
      for (const store of stores) store.expect(request.id, 'request');
      void this.#collectRequest(sessions, request, hop);
    } else if (stage === 'responseStarted' && hasBody(hop)) {
      for (const store of stores) store.expect(request.id, 'response');
    } else if (stage === 'responseCompleted' && hasBody(hop)) {
      // The response may have got its body from an intercept.
      if (hop.pausedResponse) for (const store of stores) store.expect(request.id, 'response');
      this.#collect(sessions, request, 'response', hop.encodedSize, responseBodyReader(request, hop));
    }
  }

  /** The request is over, so what has not been collected will not be. */
  close({ id }: NetworkRequest): void {
    for (const session of this.#context.sessions.all) this.#state.of(session).store.abort(id, 'response');
  }

  handlers(): Handlers<CollectorMethod> {
    const { browser } = this.#context;
    return {
      'network.addDataCollector': async (
        { dataTypes, maxEncodedDataSize: maxSize, ...where },
        { session },
      ) => {
        if (maxSize < 1 || maxSize > STORE_LIMITS.bytes)
          throw new BidiError(
            'invalid argument',
            `maxEncodedDataSize must be from 1 to ${STORE_LIMITS.bytes}`,
          );
        const scope = readScope(browser, where);
        const collector = crypto.randomUUID();
        this.#state.of(session).collectors.set(collector, { dataTypes, maxSize, scope });
        await browser.reconcile(scope.tabs);
        return { collector };
      },

      'network.removeDataCollector': ({ collector }, { session }) => {
        const store = this.#storeOf(session, collector);
        const { collectors } = this.#state.of(session);
        collectors.delete(collector);
        if (collectors.size) store.disownAll(collector);
        else store.clear();
        browser.reconcile().catch(ignoreGone);
      },

      'network.getData': async ({ request, dataType, collector, disown }, { session }) => {
        const store = this.#storeOf(session, collector);
        if (disown && collector === undefined)
          throw new BidiError('invalid argument', 'To disown the data, name the collector');
        const bytes = await store.get(request, dataType, collector);
        if (disown && collector !== undefined) store.disown(request, dataType, collector);
        return { bytes: serializeBytes(bytes) };
      },

      'network.disownData': ({ request, dataType, collector }, { session }) =>
        this.#storeOf(session, collector).disown(request, dataType, collector),
    };
  }

  #storeOf(session: Session, collector: string | undefined): DataStore {
    const { store, collectors } = this.#state.of(session);
    if (collector === undefined || collectors.has(collector)) return store;
    throw new BidiError('no such network collector', `No collector has the id ${JSON.stringify(collector)}`);
  }

  async #collectRequest(sessions: Session[], request: NetworkRequest, hop: Hop): Promise<void> {
    const read = once(requestBodyReader(request, hop));
    const size = hop.requestBodySize ?? (await read())?.length ?? 0;
    this.#collect(sessions, request, 'request', size, read);
  }

  #collect(
    sessions: Session[],
    request: NetworkRequest,
    type: Network.DataType,
    size: number,
    reader: BodyReader,
  ): void {
    const { tab, frame } = request;
    const read = once(reader);
    for (const session of sessions) {
      const { store, collectors } = this.#state.of(session);
      const takers = [...collectors].filter(
        ([, { dataTypes, maxSize, scope }]) =>
          dataTypes.includes(type) && size <= maxSize && inScope(scope, tab) && (frame || !scope.tabs),
      );
      // Puppeteer collects everywhere. What the user's other tabs load stays in Chrome until somebody asks for it.
      const now = session.uses(tab) || takers.some(([, { scope }]) => scope.tabs);
      store.collect(
        request.id,
        type,
        takers.map(([id]) => id),
        read,
        now,
      );
    }
  }
}
