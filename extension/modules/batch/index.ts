import type { Handlers, ModuleContext } from '../module.ts';
import { planBatch } from './plan.ts';
import { runBatch } from './run.ts';

export function batchModule({ execute }: ModuleContext): Handlers<'tabwire:batch.run'> {
  return {
    'tabwire:batch.run': async (batch, caller) => ({
      results: await runBatch(
        planBatch(batch),
        (method, params) => execute(method, params, caller),
        caller.session.signal,
      ),
    }),
  };
}
