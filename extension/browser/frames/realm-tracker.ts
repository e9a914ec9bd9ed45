import type { Protocol } from 'devtools-protocol';
import type { Target } from '../targets/target.ts';
import type { Frame } from './frame.ts';
import { destroyRealm, destroyRealmsOf, Realm } from './realm.ts';

/** Mirrors the realms of a target, for as long as some facet keeps its Runtime domain on. */
export function trackRealms(target: Target): void {
  const { cdp, tab } = target;
  const add = (context: Protocol.Runtime.ExecutionContextDescription, frame: Frame | undefined): void => {
    if (target.realms.get(context.id)?.id === context.uniqueId) return;
    const realm = new Realm(target, context, frame);
    // A frame that has moved to another process does not report the end of its old realms.
    const old = frame?.realms.get(realm.world);
    if (old) destroyRealm(old);
    target.realms.set(context.id, realm);
    frame?.realms.set(realm.world, realm);
    tab.browser.realms.set(realm.id, realm);
    tab.browser.emit('realmCreated', realm);
  };
  // Chrome may report a realm before its frame: on attaching, and on a return from the back-forward cache.
  // Seen in Chrome 156; test: e2e/navigation.test.ts, "restores a page from the back-forward cache".
  const early = new Map<string, Protocol.Runtime.ExecutionContextDescription>();
  const takeEarly = (frame: Frame): void => {
    for (const context of early.values()) {
      if (context.auxData.frameId !== frame.cdpId) continue;
      // After the other listeners, so that clients hear of the frame first.
      queueMicrotask(() => early.delete(context.uniqueId) && !frame.destroyed && add(context, frame));
    }
  };
  cdp.on('closed', tab.browser.on('frameCreated', takeEarly));
  cdp.on('closed', tab.browser.on('topFrameSwapped', takeEarly));
  cdp.on('Runtime.executionContextCreated', ({ context }) => {
    const frameId: string | undefined = context.auxData?.frameId;
    const frame = frameId === undefined ? undefined : tab.frameByCdpId(frameId);
    if (frame?.navigations.onCleanPage) return;
    if (frame || frameId === undefined) add(context, frame);
    else early.set(context.uniqueId, context);
  });
  cdp.on('Runtime.executionContextDestroyed', ({ executionContextUniqueId }) => {
    early.delete(executionContextUniqueId);
    const realm = tab.browser.realms.get(executionContextUniqueId);
    if (realm?.target === target) destroyRealm(realm);
  });
  for (const event of ['Runtime.executionContextsCleared', 'Inspector.targetCrashed', 'closed'] as const) {
    cdp.on(event, () => {
      early.clear();
      destroyRealmsOf(target);
    });
  }
}
