import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function batchModule(_context: ModuleContext): Handlers<'tabwire:batch.run'> {
  return {
    'tabwire:batch.run': notBuilt,
  };
}
