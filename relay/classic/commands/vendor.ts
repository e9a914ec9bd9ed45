/** Commands that clients send beside those of WebDriver. */
import type { Permissions } from '../../../shared/protocol/index.ts';
import { sendCdp } from '../cdp.ts';
import type { Body, Driver, Routes } from '../driver.ts';
import { documents } from '../page-calls/page-modules.ts';
import { anyObject, orNull, read, text } from '../parameters.ts';

function executeCdp({ session, contexts }: Driver, body: Body): Promise<object> {
  const { cmd, params } = read<{ cmd: string; params?: Body | null }>(
    body,
    { cmd: text },
    { params: orNull(anyObject) },
  );
  return sendCdp(session, contexts.tab.id, cmd, params ?? {});
}

export const vendorRoutes: Routes = {
  'POST /goog/cdp/execute': executeCdp,
  // The names that Selenium for JavaScript and WebdriverIO use for it.
  'POST /chromium/send_command_and_get_result': executeCdp,
  'POST /chromium/send_command': async (driver, body) => void (await executeCdp(driver, body)),

  async 'POST /permissions'(driver, body) {
    const given = read<Pick<Permissions.SetPermissionParameters, 'descriptor' | 'state'>>(body, {
      descriptor: anyObject,
      state: 'permissions.PermissionState',
    });
    const context = await driver.enterFrame();
    const origin = await driver.call(context, documents.origin);
    const { userContext } = await driver.contexts.requireInfo(context);
    await driver.session.send('permissions.setPermission', { ...given, origin, userContext });
  },
};
