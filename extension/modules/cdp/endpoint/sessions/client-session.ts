import { deferred, ignore, within } from '../../../../../shared/async.ts';
import { DEADLINES } from '../../../../../shared/deadlines.ts';
import type { Connection } from '../connection.ts';
import type { TargetFilter } from '../targets/filter.ts';
import { type Listed, modelTargetOf } from '../targets/target-list.ts';
import { TargetSession } from './target-session.ts';

export interface AutoAttach {
  filter: TargetFilter;
  wait: boolean;
}

const newSessionId = (): string => crypto.randomUUID().replaceAll('-', '').toUpperCase();

/** One of a client's CDP sessions: its place in the tree of sessions, and its share of the Target domain. */
export class ClientSession {
  readonly connection: Connection;
  readonly listed: Listed;
  readonly parent: ClientSession | undefined;
  /** The socket's own has none. */
  readonly id: string | undefined;
  /** A session to the browser or a tab has none. */
  readonly target: TargetSession | undefined;
  readonly #children = new Set<ClientSession>();
  /** Also those that the client has detached from since, which are not attached again. */
  readonly #autoAttached = new Map<Listed, ClientSession>();
  readonly #listeners = new DisposableStack();
  readonly #resumed = deferred();
  #autoAttach: AutoAttach | undefined;
  #discovers: TargetFilter | undefined;

  constructor(connection: Connection, listed: Listed, parent: ClientSession | undefined) {
    const { targets } = connection;
    this.connection = connection;
    this.listed = listed;
    this.parent = parent;
    this.id = parent && newSessionId();
    connection.sessions.set(this.id, this);
    this.target = listed.tab && listed.type !== 'tab' ? new TargetSession(this, listed.tab) : undefined;
    for (const stop of [
      targets.on('added', (added) => {
        this.#tell('Target.targetCreated', added);
        this.#considerAttaching(added);
      }),
      targets.on('changed', (changed) => this.#tell('Target.targetInfoChanged', changed)),
      targets.on('removed', (removed) => {
        this.#autoAttached.delete(removed);
        if (this.#discovers?.(removed.type)) this.emit('Target.targetDestroyed', { targetId: removed.id });
      }),
    ])
      this.#listeners.defer(stop);
  }

  get closed(): boolean {
    return this.#listeners.disposed;
  }

  /** Chrome gives a tab's page a new id when it replaces the contents, and the client goes on knowing the first. */
  serialize(message: object): string {
    const { tab } = this.listed;
    let json = JSON.stringify(message);
    for (const id of tab ? [tab.targetId, tab.top.cdpId] : [])
      if (id !== tab?.id) json = json.replaceAll(`"${id}"`, `"${tab?.id}"`);
    return json;
  }

  emit(method: string, params: object): void {
    if (!this.closed) this.connection.send(this.serialize({ method, params, sessionId: this.id }));
  }

  setDiscovery(filter: TargetFilter | undefined): void {
    const before = this.#discovers;
    this.#discovers = filter;
    for (const listed of this.inOrder())
      if (!before?.(listed.type)) this.#tell('Target.targetCreated', listed);
  }

  setAutoAttach(autoAttach: AutoAttach | undefined): void {
    this.#autoAttach = autoAttach;
    if (autoAttach) {
      for (const listed of this.inOrder()) this.#considerAttaching(listed);
      return;
    }
    for (const child of this.#autoAttached.values()) void child.detach();
    this.#autoAttached.clear();
  }

  /** All that the client is shown, its own tabs first. */
  inOrder(): Listed[] {
    const { targets, tabs } = this.connection;
    return targets.all.sort((a, b) => tabs.rank(a.tab) - tabs.rank(b.tab));
  }

  attach(listed: Listed, wait = false): ClientSession {
    const child = new ClientSession(this.connection, listed, this);
    this.#children.add(child);
    const target = modelTargetOf(listed);
    const waitingForDebugger = wait && !!target?.held;
    if (waitingForDebugger) target?.hold(within(DEADLINES.cdpHold, child.#resumed.promise, ignore));
    const targetInfo = this.connection.targets.infoOf(listed);
    this.#emitInOrder('Target.attachedToTarget', { sessionId: child.id, targetInfo, waitingForDebugger });
    return child;
  }

  /** The target runs once every session that asked it to wait has said so. */
  resume(): void {
    this.#resumed.resolve();
  }

  /** Tells the client, of the children first, and undoes what they all have set. */
  async detach(): Promise<void> {
    if (this.closed) return;
    const children = [...this.#children].map((child) => child.detach());
    const { parent, id: sessionId, listed } = this;
    if (parent) parent.#emitInOrder('Target.detachedFromTarget', { sessionId, targetId: listed.id });
    else this.emit('Inspector.detached', { reason: 'target_closed' });
    await Promise.all([...children, this.close()]);
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.#listeners.dispose();
    this.connection.sessions.delete(this.id);
    if (this.parent) this.parent.#children.delete(this);
    const undone = [...[...this.#children].map((child) => child.close()), this.target?.close()];
    this.resume();
    await Promise.all(undone);
  }

  #emitInOrder(method: string, params: object): void {
    if (this.target) this.target.order.push({ method, params });
    else this.emit(method, params);
  }

  #tell(method: string, listed: Listed): void {
    if (this.#discovers?.(listed.type))
      this.emit(method, { targetInfo: this.connection.targets.infoOf(listed) });
  }

  #considerAttaching(listed: Listed): void {
    const autoAttach = this.#autoAttach;
    if (!autoAttach?.filter(listed.type) || listed.type === 'browser' || this.#autoAttached.has(listed))
      return;
    const related =
      this.listed.type === 'browser'
        ? !listed.parent || listed.type === 'page'
        : listed.parent === this.listed;
    if (related) this.#autoAttached.set(listed, this.attach(listed, autoAttach.wait));
  }
}
