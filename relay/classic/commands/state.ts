import type { Page } from '../../../shared/protocol/index.ts';
import type { Driver, Routes } from '../driver.ts';
import type { PageFunction } from '../page-calls/page-caller.ts';
import { rendering, state } from '../page-calls/page-modules.ts';
import { type ElementReference, elementReference } from '../references.ts';

/** The command that gives what `fn` says of an element. A name in the path is its second argument. */
function ask(
  fn: PageFunction<[ElementReference, string]> | PageFunction<[ElementReference]>,
): Routes[string] {
  return async (driver, _, id, name = '') =>
    driver.call(
      await driver.enterFrame(),
      fn as PageFunction<[ElementReference, string]>,
      elementReference(id),
      name,
    );
}

async function roleAndName(driver: Driver, sharedId: string): Promise<Page.GetRoleAndNameResult> {
  const context = await driver.enterFrame();
  await driver.call(context, state.check, elementReference(sharedId));
  return driver.unblocked(
    driver.session.send('tabwire:page.getRoleAndName', { context, node: { sharedId } }),
  );
}

export const stateRoutes: Routes = {
  'GET /element/{id}/selected': ask(state.selected),
  'GET /element/{id}/attribute/{name}': ask(state.attribute),
  'GET /element/{id}/property/{name}': ask({ source: '(element, name) => element[name]', mainWorld: true }),
  'GET /element/{id}/css/{name}': ask(state.cssValue),
  'GET /element/{id}/text': ask(rendering.renderedText),
  'GET /element/{id}/name': ask(state.tagName),
  'GET /element/{id}/rect': ask(state.rect),
  'GET /element/{id}/enabled': ask(state.enabled),
  'GET /element/{id}/displayed': ask(rendering.displayed),
  'GET /element/{id}/computedrole': async (driver, _, id) => (await roleAndName(driver, id)).role,
  'GET /element/{id}/computedlabel': async (driver, _, id) => (await roleAndName(driver, id)).name,
};
