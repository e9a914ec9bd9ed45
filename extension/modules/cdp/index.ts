import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function cdpModule(
  _context: ModuleContext,
): Handlers<'goog:cdp.sendCommand' | 'goog:cdp.getSession' | 'goog:cdp.resolveRealm'> {
  return {
    'goog:cdp.sendCommand': notBuilt,
    'goog:cdp.getSession': notBuilt,
    'goog:cdp.resolveRealm': notBuilt,
  };
}
