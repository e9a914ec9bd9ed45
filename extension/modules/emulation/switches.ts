import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { Emulation } from '../../../shared/protocol/index.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { DOCUMENT_KINDS } from '../../browser/targets/target.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { Override, requireTargets } from './overrides.ts';

const MAX_TOUCH_POINTS = 16;

type Position = Protocol.Emulation.SetGeolocationOverrideRequest;

function readPosition(params: Emulation.SetGeolocationOverrideParameters): Position | null {
  // To CDP, a position without coordinates is "position unavailable".
  if ('error' in params) return {};
  if (!params.coordinates) return null;
  const {
    latitude,
    longitude,
    accuracy = 1,
    altitude,
    altitudeAccuracy,
    heading,
    speed,
  } = params.coordinates;
  if (typeof altitudeAccuracy === 'number' && altitude === undefined)
    throw new BidiError('invalid argument', 'coordinates.altitudeAccuracy needs coordinates.altitude');
  return {
    latitude,
    longitude,
    accuracy,
    altitude: altitude ?? undefined,
    altitudeAccuracy: altitudeAccuracy ?? undefined,
    heading: heading ?? undefined,
    speed: speed ?? undefined,
  };
}

/** The commands that have one CDP command each. */
export function switchHandlers(
  context: ModuleContext,
): Handlers<
  | 'browsingContext.setBypassCSP'
  | 'emulation.setGeolocationOverride'
  | 'emulation.setScriptingEnabled'
  | 'emulation.setTouchOverride'
> {
  function override<T>(kinds: Facet['kinds'], apply: Facet<T>['apply']): Override<T> {
    const setting = new Override<T>(context);
    const facet: Facet<T> = { kinds, precedesDocument: true, want: (tab) => setting.get(tab), apply };
    context.browser.facets.push(facet);
    return setting;
  }

  const bypassCsp = override<true>(DOCUMENT_KINDS, ({ cdp }, on) =>
    cdp.send('Page.setBypassCSP', { enabled: on ?? false }),
  );
  const position = override<Position>(['page'], ({ cdp }, next) =>
    next
      ? cdp.send('Emulation.setGeolocationOverride', next)
      : cdp.send('Emulation.clearGeolocationOverride'),
  );
  const scripting = override<false>(DOCUMENT_KINDS, ({ cdp }, enabled) =>
    cdp.send('Emulation.setScriptExecutionDisabled', { value: enabled === false }),
  );
  const touchPoints = override<number>(DOCUMENT_KINDS, ({ cdp }, maxTouchPoints) =>
    cdp.send('Emulation.setTouchEmulationEnabled', { enabled: maxTouchPoints !== undefined, maxTouchPoints }),
  );

  return {
    'browsingContext.setBypassCSP': (params, { session }) => bypassCsp.store(session, params, params.bypass),

    'emulation.setGeolocationOverride': (params, { session }) =>
      position.store(session, params, readPosition(params)),

    'emulation.setScriptingEnabled'(params, { session }) {
      requireTargets(params);
      return scripting.store(session, params, params.enabled);
    },

    'emulation.setTouchOverride'(params, { session }) {
      if ((params.maxTouchPoints ?? 0) > MAX_TOUCH_POINTS)
        throw new BidiError(
          'unsupported operation',
          `Chrome emulates at most ${MAX_TOUCH_POINTS} touch points`,
        );
      return touchPoints.store(session, params, params.maxTouchPoints);
    },
  };
}
