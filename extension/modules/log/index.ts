import type { Protocol } from 'devtools-protocol';
import type { Log } from '../../../shared/protocol/index.ts';
import { releaseObject } from '../../browser/frames/page-call.ts';
import type { Realm } from '../../browser/frames/realm.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { PerSession, type Session } from '../../session/session.ts';
import type { ModuleContext } from '../module.ts';
import { sendInOrder } from '../script/outbox.ts';
import { emitFrom, isVisible } from '../script/realm-info.ts';
import { LogBuffer } from './buffer.ts';
import { consoleEntry, errorEntry, fromPreview, serializeArguments } from './entries.ts';
import { ReplayFilter } from './replay.ts';

export function logModule({ browser, sessions, subscribeSteps }: ModuleContext): void {
  const buffers = new PerSession(() => new WeakMap<Tab, LogBuffer>());
  let replays = new ReplayFilter();
  // A session gets nothing from before its start, so what was seen matters only to the sessions of that time.
  sessions.events.on('changed', () => {
    if (!sessions.all.length) replays = new ReplayFilter();
  });

  /** The sessions that are to get a message. */
  function audience(realm: Realm, timestamp: number): Session[] {
    if (!replays.isNew(realm.id, timestamp)) return [];
    return sessions.all.filter(
      (session) => !session.settings.cdp && timestamp >= session.startTime && isVisible(realm, session),
    );
  }

  function publish(realm: Realm, to: Session[], entry: Log.Entry): void {
    const { tab } = realm.target;
    for (const session of to) {
      if (session.signal.aborted || emitFrom(realm, session, 'log.entryAdded', entry)) continue;
      const buffer = buffers.of(session).get(tab) ?? new LogBuffer();
      buffers.of(session).set(tab, buffer);
      buffer.add(entry);
    }
  }

  /** A client of the CDP endpoint is told of the same objects, and may still use them. */
  function release(realm: Realm, objects: (Protocol.Runtime.RemoteObject | undefined)[]): void {
    if (!sessions.hasCdpClient(realm.target.tab))
      for (const object of objects) releaseObject(realm, object?.objectId);
  }

  function logged(realm: Realm, event: Protocol.Runtime.ConsoleAPICalledEvent): void {
    const to = audience(realm, event.timestamp);
    const serialized = to.length ? serializeArguments(realm, event) : undefined;
    if (serialized instanceof Promise) void serialized.then(() => release(realm, event.args));
    else release(realm, event.args);
    if (!serialized) return;
    sendInOrder(realm.target.tab, serialized, (args) =>
      publish(realm, to, consoleEntry(realm, event, args ?? event.args.map(fromPreview))),
    );
  }

  function thrown(realm: Realm, event: Protocol.Runtime.ExceptionThrownEvent): void {
    const to = audience(realm, event.timestamp);
    release(realm, [event.exceptionDetails.exception]);
    if (to.length)
      sendInOrder(realm.target.tab, undefined, () => publish(realm, to, errorEntry(realm, event)));
  }

  browser.on('realmCreated', (realm) => replays.reported(realm.id));
  browser.on('targetAttached', ({ cdp, realms }) => {
    cdp.on('Runtime.consoleAPICalled', (event) => {
      const realm = realms.get(event.executionContextId);
      if (realm) logged(realm, event);
    });
    cdp.on('Runtime.exceptionThrown', (event) => {
      const realm = realms.get(event.exceptionDetails.executionContextId ?? -1);
      if (realm) thrown(realm, event);
    });
  });

  subscribeSteps['log.entryAdded'] = (tabs, emit, session) => {
    for (const tab of tabs) {
      for (const entry of buffers.of(session).get(tab)?.entries ?? []) {
        const { context } = entry.source;
        if (context === undefined || browser.frames.has(context)) emit(entry);
      }
      buffers.of(session).delete(tab);
    }
  };
}
