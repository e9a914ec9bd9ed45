import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import type { Driver, Routes } from '../driver.ts';
import { pointing } from '../page-calls/page-modules.ts';
import { elementReference } from '../references.ts';

async function screenshot(
  driver: Driver,
  params: BrowsingContext.CaptureScreenshotParameters,
): Promise<string> {
  return (await driver.unblocked(driver.session.send('browsingContext.captureScreenshot', params))).data;
}

export const captureRoutes: Routes = {
  'GET /screenshot': async (driver) => screenshot(driver, { context: await driver.enterTop() }),

  async 'GET /element/{id}/screenshot'(driver, _, sharedId) {
    const context = await driver.enterFrame();
    await driver.call(context, pointing.prepareScreenshot, elementReference(sharedId));
    return screenshot(driver, { context, clip: { type: 'element', element: { sharedId } } });
  },

  async 'POST /print'(driver, body) {
    // The parameters are BiDi's, which checks them.
    const params = { ...body, context: await driver.enterTop() };
    return (await driver.unblocked(driver.session.send('browsingContext.print', params))).data;
  },
};
