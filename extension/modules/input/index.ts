import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function inputModule(
  _context: ModuleContext,
): Handlers<'input.performActions' | 'input.releaseActions' | 'input.setFiles'> {
  return {
    'input.performActions': notBuilt,
    'input.releaseActions': notBuilt,
    'input.setFiles': notBuilt,
  };
}
