import { deferred, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import { BidiError } from '../../../shared/errors.ts';
import { ignoreGone } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import { harmless } from '../../log.ts';
import type { Frame } from './frame.ts';
import { MAIN_WORLD, type Realm, UTILITY_WORLD } from './realm.ts';

async function nextRealm(frame: Frame): Promise<void> {
  const { browser } = frame.tab;
  const change = deferred();
  using listeners = new DisposableStack();
  listeners.defer(browser.on('realmCreated', (realm) => realm.frame === frame && change.resolve()));
  listeners.defer(browser.on('frameDestroyed', () => change.resolve()));
  listeners.defer(frame.requireTarget().cdp.on('closed', () => change.resolve()));
  await within(DEADLINES.realmCreation, change.promise, () => {
    if (frame.tab.top.navigations.pending || frame.navigations.pending) return;
    throw new BidiError(
      'unknown error',
      `The document of context ${frame.id} has no realm to run scripts in`,
    );
  });
}

/**
 * Chrome makes the main world only for a script, so a first empty document or one with scripts off has none. Asking
 * for a node as an object makes it.
 * Seen in Chrome 156; test: e2e/script/realms.test.ts, "getRealms lists the realm of each frame".
 */
async function makeMainWorld(frame: Frame, cdp: CdpSession): Promise<void> {
  // It may only be that the news of the realm is still on its way.
  await cdp.roundTrip();
  if (frame.realms.has(MAIN_WORLD) || frame.navigations.onCleanPage) return;
  const world = await cdp.send('Page.createIsolatedWorld', {
    frameId: frame.cdpId,
    worldName: UTILITY_WORLD,
  });
  const objectGroup = crypto.randomUUID();
  try {
    const { result } = await cdp.send('Runtime.evaluate', {
      expression: 'document',
      contextId: world.executionContextId,
      objectGroup,
    });
    const { node } = await cdp.send('DOM.describeNode', { objectId: result.objectId });
    await cdp.send('DOM.resolveNode', { backendNodeId: node.backendNodeId, objectGroup });
  } finally {
    cdp.send('Runtime.releaseObjectGroup', { objectGroup }).catch(ignoreGone);
  }
}

/** The realm of a world in the frame's current document, made if need be. */
export async function realmOf(frame: Frame, world: string = MAIN_WORLD): Promise<Realm> {
  for (;;) {
    const target = frame.requireTarget();
    const main = frame.realms.get(MAIN_WORLD);
    const realm = frame.realms.get(world);
    if (realm && main) return realm;
    const making = main
      ? target.cdp.send('Page.createIsolatedWorld', { frameId: frame.cdpId, worldName: world })
      : makeMainWorld(frame, target.cdp);
    // The next round tells if the frame has gone.
    await making.catch(harmless('A frame between two documents or processes has no world yet'));
    const changed = frame.requireTarget() !== target || frame.realms.get(MAIN_WORLD) !== main;
    if (!changed && !(main && frame.realms.has(world))) await nextRealm(frame);
  }
}
