import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function permissionsModule(_context: ModuleContext): Handlers<'permissions.setPermission'> {
  return {
    'permissions.setPermission': notBuilt,
  };
}
