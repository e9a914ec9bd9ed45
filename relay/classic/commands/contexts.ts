import { isRecord } from '../../../shared/protocol/validate.ts';
import type { Driver, Routes } from '../driver.ts';
import { ClassicError, invalidArgument } from '../errors.ts';
import { documents } from '../page-calls/page-modules.ts';
import { orNull, read, text } from '../parameters.ts';
import { ELEMENT, elementReference, FRAME, type FrameReference } from '../references.ts';

const MAX_FRAME_INDEX = 2 ** 16 - 1;

async function findFrame(driver: Driver, id: unknown): Promise<FrameReference> {
  if (typeof id === 'number' && id >= 0 && id <= MAX_FRAME_INDEX)
    return driver.call(await driver.enterFrame(), documents.frameAt, id);
  const element = isRecord(id) ? id[ELEMENT] : undefined;
  if (typeof element === 'string')
    return driver.call(await driver.enterFrame(), documents.frameOf, elementReference(element));
  throw invalidArgument(`id must be null, an element, or a number from 0 to ${MAX_FRAME_INDEX}`);
}

export const contextRoutes: Routes = {
  'GET /window': ({ contexts }) => contexts.tab.id,
  'GET /window/handles': ({ contexts }) => contexts.handles(),

  async 'POST /window'({ session, contexts, worksInBackground }, body) {
    const { handle } = read<{ handle: string }>(body, { handle: text });
    const info = await contexts.info(handle);
    if (!info || info.parent)
      throw new ClassicError('no such window', `No window has the handle ${JSON.stringify(handle)}`);
    await contexts.switchToTab(handle);
    if (!worksInBackground) await session.send('browsingContext.activate', { context: handle });
  },

  async 'POST /window/new'(driver, body) {
    const hint = read<{ type?: string | null }>(body, {}, { type: orNull(text) }).type;
    const type = hint === 'window' ? 'window' : 'tab';
    const referenceContext = await driver.enterWindow();
    const { context } = await driver.session.send('browsingContext.create', {
      type,
      referenceContext,
      background: true,
    });
    return { handle: context, type };
  },

  async 'DELETE /window'(driver) {
    const { session, contexts } = driver;
    const context = await driver.enterWindow();
    // Asked first, because Chrome's last tab gets a successor.
    const isLast = (await contexts.handles()).length === 1;
    await session.send('browsingContext.close', { context });
    if (!isLast) return contexts.handles();
    await session.end('Its last window was closed', { closeOpenedTabs: true });
    return [];
  },

  async 'POST /frame'(driver, { id }) {
    if (id !== null) return driver.contexts.switchToChild((await findFrame(driver, id))[FRAME]);
    await driver.enterWindow();
    driver.contexts.switchToTop();
  },

  async 'POST /frame/parent'(driver) {
    const { contexts } = driver;
    if (contexts.parent === contexts.path.at(-1)) return;
    await driver.enterWindow();
    contexts.switchToParent();
  },
};
