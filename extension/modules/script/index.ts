import type { Handlers, ModuleContext } from '../module.ts';
import { notBuilt } from '../not-built.ts';
import { callFunction, evaluate, realmOfTarget } from './evaluate.ts';
import { runtimeFacet } from './runtime-facet.ts';

export function scriptModule({
  browser,
  sessions,
}: ModuleContext): Handlers<
  | 'script.addPreloadScript'
  | 'script.disown'
  | 'script.callFunction'
  | 'script.evaluate'
  | 'script.getRealms'
  | 'script.removePreloadScript'
> {
  browser.facets.push(runtimeFacet(sessions));
  return {
    'script.addPreloadScript': notBuilt,
    'script.disown': notBuilt,
    'script.callFunction': async (params, { session }) =>
      callFunction(await realmOfTarget(browser, session, params.target), params),
    'script.evaluate': async (params, { session }) =>
      evaluate(await realmOfTarget(browser, session, params.target), params),
    'script.getRealms': notBuilt,
    'script.removePreloadScript': notBuilt,
  };
}
