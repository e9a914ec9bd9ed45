import type { Protocol } from 'devtools-protocol';
import { BidiError } from '../../../shared/errors.ts';
import type { BrowsingContext, Emulation } from '../../../shared/protocol/index.ts';
import type { Facet } from '../../browser/facet.ts';
import { Setting } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { enterScope, Override, requireTargets, unlessEmpty } from './overrides.ts';

const MAX_PIXELS = 10_000_000;

const ORIENTATION_TYPES = {
  'portrait-primary': 'portraitPrimary',
  'portrait-secondary': 'portraitSecondary',
  'landscape-primary': 'landscapePrimary',
  'landscape-secondary': 'landscapeSecondary',
} as const;

/** The Screen Orientation spec's lists: for each natural orientation, the types at 0, 90, 180 and 270 degrees. */
const QUARTER_TURNS: Record<Emulation.ScreenOrientationNatural, Emulation.ScreenOrientationType[]> = {
  portrait: ['portrait-primary', 'landscape-primary', 'portrait-secondary', 'landscape-secondary'],
  landscape: ['landscape-primary', 'portrait-primary', 'landscape-secondary', 'portrait-secondary'],
};

type Metrics = Partial<Protocol.Emulation.SetDeviceMetricsOverrideRequest>;

/** To CDP, a side of 0 means "no override". */
function checkSize(what: string, size: BrowsingContext.Viewport | null | undefined): void {
  if (!size || [size.width, size.height].every((side) => side >= 1 && side <= MAX_PIXELS)) return;
  throw new BidiError(
    'unsupported operation',
    `Chrome cannot emulate a ${what} of ${size.width}×${size.height}: each side must be from 1 to ${MAX_PIXELS}`,
  );
}

/** The commands that share `Emulation.setDeviceMetricsOverride`. */
export function metricsHandlers(
  context: ModuleContext,
): Handlers<
  | 'browsingContext.setViewport'
  | 'emulation.setScreenSettingsOverride'
  | 'emulation.setScreenOrientationOverride'
  | 'emulation.setViewportMetaOverride'
  | 'emulation.setScrollbarTypeOverride'
> {
  const { browser, sessions } = context;
  // In these two, `null` is a value: it gives a tab Chrome's default, whatever its user context has.
  const viewports = new Setting<BrowsingContext.Viewport | null>(sessions);
  const pixelRatios = new Setting<number | null>(sessions);
  const screens = new Override<Emulation.ScreenArea>(context);
  const orientations = new Override<Protocol.Emulation.ScreenOrientation>(context);
  const viewportMeta = new Override<'enable'>(context);
  const scrollbars = new Override<'classic' | 'overlay'>(context);

  const facet: Facet<Metrics> = {
    kinds: ['page'],
    want(tab) {
      const viewport = viewports.get(tab);
      const screen = screens.get(tab);
      return unlessEmpty({
        width: viewport?.width,
        height: viewport?.height,
        deviceScaleFactor: pixelRatios.get(tab) ?? undefined,
        screenWidth: screen?.width,
        screenHeight: screen?.height,
        screenOrientation: orientations.get(tab),
        viewportMeta: viewportMeta.get(tab),
        scrollbarType: scrollbars.get(tab),
      });
    },
    apply({ cdp }, metrics) {
      if (!metrics) return cdp.send('Emulation.clearDeviceMetricsOverride');
      const { width = 0, height = 0, deviceScaleFactor = 0 } = metrics;
      return cdp.send('Emulation.setDeviceMetricsOverride', {
        ...metrics,
        width,
        height,
        deviceScaleFactor,
        mobile: false,
      });
    },
  };
  browser.facets.push(facet);

  return {
    async 'browsingContext.setViewport'(
      { context: id, userContexts, viewport, devicePixelRatio },
      { session },
    ) {
      checkSize('viewport', viewport);
      if ((id === undefined) === (userContexts === undefined))
        throw new BidiError('invalid argument', 'Give either context or userContexts');
      const scope = await enterScope(context, session, {
        contexts: id === undefined ? id : [id],
        userContexts,
      });
      // Unlike the emulation commands, a user context's value replaces those of its tabs.
      const replaced = { tabs: browser.tabs.filter((tab) => userContexts?.includes(tab.userContext)) };
      const store = <T>(setting: Setting<T | null>, value: T | null | undefined): void => {
        if (value === undefined) return;
        setting.set(session, replaced, undefined);
        setting.set(session, scope, value);
      };
      store(viewports, viewport);
      store(pixelRatios, devicePixelRatio);
      await browser.reconcile(scope.tabs);
    },

    'emulation.setScreenSettingsOverride'(params, { session }) {
      requireTargets(params);
      checkSize('screen', params.screenArea);
      return screens.store(session, params, params.screenArea);
    },

    'emulation.setScreenOrientationOverride'(params, { session }) {
      requireTargets(params);
      const wanted = params.screenOrientation;
      const orientation = wanted && {
        type: ORIENTATION_TYPES[wanted.type],
        angle: QUARTER_TURNS[wanted.natural].indexOf(wanted.type) * 90,
      };
      return orientations.store(session, params, orientation);
    },

    'emulation.setViewportMetaOverride': (params, { session }) =>
      viewportMeta.store(session, params, params.viewportMeta && 'enable'),

    'emulation.setScrollbarTypeOverride': (params, { session }) =>
      scrollbars.store(session, params, params.scrollbarType),
  };
}
