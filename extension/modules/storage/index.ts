import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function storageModule(
  _context: ModuleContext,
): Handlers<'storage.getCookies' | 'storage.setCookie' | 'storage.deleteCookies'> {
  return {
    'storage.getCookies': notBuilt,
    'storage.setCookie': notBuilt,
    'storage.deleteCookies': notBuilt,
  };
}
