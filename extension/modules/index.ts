import type { ExtensionMethod } from '../../shared/protocol/index.ts';
import { batchModule } from './batch/index.ts';
import { bluetoothModule } from './bluetooth/index.ts';
import { browserModule } from './browser/index.ts';
import { captureModule } from './browsing-context/capture/index.ts';
import { downloadsModule } from './browsing-context/downloads/index.ts';
import { browsingContextModule } from './browsing-context/index.ts';
import { locateModule } from './browsing-context/locate/index.ts';
import { cdpModule } from './cdp/index.ts';
import { digitalCredentialsModule } from './digital-credentials/index.ts';
import { emulationModule } from './emulation/index.ts';
import { inputModule } from './input/index.ts';
import { openingLink } from './link-facet.ts';
import { logModule } from './log/index.ts';
import type { Handlers, ModuleContext } from './module.ts';
import { networkModule } from './network/index.ts';
import { pageModule } from './page/index.ts';
import { permissionsModule } from './permissions/index.ts';
import { scriptModule } from './script/index.ts';
import { sessionModule } from './session/index.ts';
import { speculationModule } from './speculation/index.ts';
import { storageModule } from './storage/index.ts';

/** Starts every module. The return type is what makes the compiler refuse a missing command. */
export function startModules(context: ModuleContext): Handlers<ExtensionMethod> {
  logModule(context);
  downloadsModule(context);
  speculationModule(context);
  const session = sessionModule(context);
  return {
    ...session,
    'session.subscribe': openingLink(context.browser.link, session['session.subscribe']),
    ...browserModule(context),
    ...browsingContextModule(context),
    ...captureModule(context),
    ...locateModule(context),
    ...scriptModule(context),
    ...inputModule(context),
    ...networkModule(context),
    ...storageModule(context),
    ...emulationModule(context),
    ...permissionsModule(context),
    ...bluetoothModule(context),
    ...digitalCredentialsModule(context),
    ...cdpModule(context),
    ...batchModule(context),
    ...pageModule(context),
  };
}
