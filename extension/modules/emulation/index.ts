import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function emulationModule(
  _context: ModuleContext,
): Handlers<
  | 'emulation.setForcedColorsModeThemeOverride'
  | 'emulation.setGeolocationOverride'
  | 'emulation.setLocaleOverride'
  | 'emulation.setMediaFeaturesOverride'
  | 'emulation.setNetworkConditions'
  | 'emulation.setScreenSettingsOverride'
  | 'emulation.setScreenOrientationOverride'
  | 'emulation.setUserAgentOverride'
  | 'emulation.setViewportMetaOverride'
  | 'emulation.setScriptingEnabled'
  | 'emulation.setScrollbarTypeOverride'
  | 'emulation.setTimezoneOverride'
  | 'emulation.setTouchOverride'
  | 'userAgentClientHints.setClientHintsOverride'
  | 'browsingContext.setViewport'
  | 'browsingContext.setBypassCSP'
> {
  return {
    'emulation.setForcedColorsModeThemeOverride': notBuilt,
    'emulation.setGeolocationOverride': notBuilt,
    'emulation.setLocaleOverride': notBuilt,
    'emulation.setMediaFeaturesOverride': notBuilt,
    'emulation.setNetworkConditions': notBuilt,
    'emulation.setScreenSettingsOverride': notBuilt,
    'emulation.setScreenOrientationOverride': notBuilt,
    'emulation.setUserAgentOverride': notBuilt,
    'emulation.setViewportMetaOverride': notBuilt,
    'emulation.setScriptingEnabled': notBuilt,
    'emulation.setScrollbarTypeOverride': notBuilt,
    'emulation.setTimezoneOverride': notBuilt,
    'emulation.setTouchOverride': notBuilt,
    'userAgentClientHints.setClientHintsOverride': notBuilt,
    'browsingContext.setViewport': notBuilt,
    'browsingContext.setBypassCSP': notBuilt,
  };
}
