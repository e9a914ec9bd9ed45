import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function browserModule(
  _context: ModuleContext,
): Handlers<'browser.getClientWindows' | 'browser.setClientWindowState'> {
  return {
    'browser.getClientWindows': notBuilt,
    'browser.setClientWindowState': notBuilt,
  };
}
