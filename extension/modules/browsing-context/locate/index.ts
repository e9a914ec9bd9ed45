import type { Handlers, ModuleContext } from '../../module.ts';
import { notBuilt } from '../../not-built.ts';

export function locateModule(
  _context: ModuleContext,
): Handlers<'browsingContext.locateNodes' | 'tabwire:page.getRoleAndName'> {
  return {
    'browsingContext.locateNodes': notBuilt,
    'tabwire:page.getRoleAndName': notBuilt,
  };
}
