import { readActions } from '../action-sequences.ts';
import type { Routes } from '../driver.ts';
import { performInput, waitForPaint } from '../loading.ts';
import { pointing } from '../page-calls/page-modules.ts';
import { elementReference } from '../references.ts';

export const actionRoutes: Routes = {
  async 'POST /actions'(driver, body) {
    const context = await driver.enterFrame();
    const { actions, origins } = readActions(body);
    const [first, ...others] = [...new Set(origins)].map(elementReference);
    const prepared = first && (await driver.call(context, pointing.prepareOrigins, first, ...others));
    if (prepared?.framesMoved) await waitForPaint(driver);
    await performInput(driver, context, driver.session.send('input.performActions', { context, actions }));
  },

  async 'DELETE /actions'(driver) {
    const context = await driver.enterFrame();
    await performInput(driver, context, driver.session.send('input.releaseActions', { context }));
  },
};
