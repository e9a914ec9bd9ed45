import type { Handlers, ModuleContext } from '../module.ts';
import { planBatch } from './plan.ts';
import { runBatch } from './run.ts';

export function batchModule({ execute, preparations }: ModuleContext): Handlers<'tabwire:batch.run'> {
  return {
    async 'tabwire:batch.run'(batch, caller) {
      const { session } = caller;
      const plan = planBatch(batch);
      for (const method of plan.methods) preparations[method]?.(session);
      return {
        results: await runBatch(plan, (method, params) => execute(method, params, caller), session.signal),
      };
    },
  };
}
