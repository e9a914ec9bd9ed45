import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';

export function networkModule(
  _context: ModuleContext,
): Handlers<
  | 'network.addDataCollector'
  | 'network.addIntercept'
  | 'network.continueRequest'
  | 'network.continueResponse'
  | 'network.continueWithAuth'
  | 'network.disownData'
  | 'network.failRequest'
  | 'network.getData'
  | 'network.provideResponse'
  | 'network.removeDataCollector'
  | 'network.removeIntercept'
  | 'network.setCacheBehavior'
  | 'network.setExtraHeaders'
  | 'tabwire:page.waitForNetworkIdle'
> {
  return {
    'network.addDataCollector': notBuilt,
    'network.addIntercept': notBuilt,
    'network.continueRequest': notBuilt,
    'network.continueResponse': notBuilt,
    'network.continueWithAuth': notBuilt,
    'network.disownData': notBuilt,
    'network.failRequest': notBuilt,
    'network.getData': notBuilt,
    'network.provideResponse': notBuilt,
    'network.removeDataCollector': notBuilt,
    'network.removeIntercept': notBuilt,
    'network.setCacheBehavior': notBuilt,
    'network.setExtraHeaders': notBuilt,
    'tabwire:page.waitForNetworkIdle': notBuilt,
  };
}
