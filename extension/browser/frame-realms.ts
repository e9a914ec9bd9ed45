import { deferred, within } from '../../shared/async.ts';
import { BidiError } from '../../shared/errors.ts';
import type { Frame } from './frame.ts';
import { MAIN_WORLD, type Realm } from './realm.ts';

const REALM_LIMIT_MS = 10_000;

async function nextRealm(frame: Frame): Promise<void> {
  const { browser } = frame.tab;
  const change = deferred();
  using listeners = new DisposableStack();
  listeners.defer(browser.on('realmCreated', (realm) => realm.frame === frame && change.resolve()));
  listeners.defer(browser.on('frameDestroyed', () => change.resolve()));
  listeners.defer(frame.requireTarget().cdp.on('closed', () => change.resolve()));
  await within(REALM_LIMIT_MS, change.promise, () => {
    if (frame.tab.top.navigations.pending || frame.navigations.pending) return;
    throw new BidiError(
      'unknown error',
      `The document of context ${frame.id} has no realm to run scripts in`,
    );
  });
}

/** The realm of a world in the frame's current document. It waits for the main world, and makes an isolated one. */
export async function realmOf(frame: Frame, world: string = MAIN_WORLD): Promise<Realm> {
  for (;;) {
    const { cdp } = frame.requireTarget();
    const realm = frame.realms.get(world);
    if (realm) return realm;
    if (frame.realms.has(MAIN_WORLD)) {
      await cdp.send('Page.createIsolatedWorld', { frameId: frame.cdpId, worldName: world });
      if (frame.realms.has(world)) continue;
    }
    await nextRealm(frame);
  }
}
