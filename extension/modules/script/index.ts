import type { Script } from '../../../shared/protocol/index.ts';
import { PerSession } from '../../session/session.ts';
import type { Caller, ModuleContext, ModuleHandlers } from '../module.ts';
import { Channels } from './channels.ts';
import { callFunction, evaluate, type Place } from './evaluate.ts';
import { Handles } from './handles.ts';
import { PreloadScripts } from './preload.ts';
import { Realms } from './realms.ts';
import { runtimeFacets } from './runtime-facet.ts';
import { SharedWorkers } from './shared-workers.ts';
import { inTarget, realmOfTarget } from './targets.ts';

export function scriptModule(context: ModuleContext): ModuleHandlers<'script.'> {
  const { browser, sessions } = context;
  const handles = new PerSession((session) => new Handles(session));
  const channels = new Channels(context, handles);
  const realms = new Realms(context, new SharedWorkers(context));
  const preloads = new PreloadScripts(context);
  browser.facets.push(
    ...runtimeFacets(sessions, (tab) => realms.allWanted || preloads.hasChannels(tab)),
    preloads,
  );
  browser.on('realmDestroyed', (realm) => {
    for (const session of sessions.all) handles.of(session).forget(realm);
  });

  const runner =
    <P extends { target: Script.Target }>(run: (place: Place, params: P) => Promise<Script.EvaluateResult>) =>
    (params: P, { session }: Caller): Promise<Script.EvaluateResult> =>
      inTarget(browser, session, params.target, (realm) =>
        run({ realm, session, channels, handles: handles.of(session) }, params),
      );

  return {
    'script.evaluate': runner(evaluate),
    'script.callFunction': runner(callFunction),
    'script.getRealms': (params, { session }) => realms.list(params, session),
    'script.addPreloadScript': (params, { session }) => preloads.add(params, session),
    'script.removePreloadScript': (params, { session }) => preloads.remove(params, session),
    async 'script.disown'(params, { session }) {
      handles.of(session).disown(await realmOfTarget(browser, session, params.target), params.handles);
    },
  };
}
