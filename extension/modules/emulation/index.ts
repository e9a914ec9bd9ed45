import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { identityHandlers } from './identity.ts';
import { mediaHandlers } from './media.ts';
import { metricsHandlers } from './metrics.ts';
import { Override } from './overrides.ts';
import { regionHandlers } from './region.ts';
import { switchHandlers } from './switches.ts';

type EmulationHandlers = Omit<
  ModuleHandlers<
    'emulation.' | 'userAgentClientHints.' | 'browsingContext.setViewport' | 'browsingContext.setBypassCSP'
  >,
  'emulation.setNetworkConditions'
>;

/** `emulation.setNetworkConditions` is in the network module, which owns the Network domain. */
export function emulationModule(context: ModuleContext): EmulationHandlers {
  const locales = new Override<string>(context);
  return {
    ...metricsHandlers(context),
    ...mediaHandlers(context),
    ...switchHandlers(context),
    ...regionHandlers(context, locales),
    ...identityHandlers(context, locales),
  };
}
