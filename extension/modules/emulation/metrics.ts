import type { Protocol } from 'devtools-protocol';
import { ignore, within } from '../../../shared/async.ts';
import { BidiError } from '../../../shared/errors.ts';
import type { BrowsingContext, Emulation } from '../../../shared/protocol/index.ts';
import type { Browser } from '../../browser/browser.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { CdpError, ignoreGone } from '../../cdp/errors.ts';
import type { Session } from '../../session/session.ts';
import { type ScopeParameters, Setting } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { overrideFrameGetters } from './getters.ts';
import { enterScope, Override, requireTargets, unlessEmpty } from './overrides.ts';
import { fittedSize, keepFitted } from './window-fit.ts';

const MAX_PIXELS = 10_000_000;
const PROBE_LIMIT_MS = 1000;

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

/**
 * An older Chrome ignores a parameter that it does not know. One that knows it names it when its type is wrong;
 * the negative width keeps the question from changing anything.
 */
async function lacksParameter(browser: Browser, name: keyof Metrics): Promise<boolean> {
  const ready = browser.tabs.find((tab) => tab.attachment.target && !tab.top.navigations.pending);
  const cdp = ready?.attachment.target?.cdp;
  if (!cdp) return false;
  const question = { width: -1, height: 0, deviceScaleFactor: 0, mobile: false, [name]: 0 };
  const asked = cdp.sendRaw('Emulation.setDeviceMetricsOverride', question).catch((error: unknown) => error);
  const answer = await within(PROBE_LIMIT_MS, asked, ignore);
  return answer instanceof CdpError && !answer.message.includes(name);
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
  | 'emulation.setTextLayoutModeOverride'
> {
  const { browser, sessions } = context;
  // In these two, `null` is a value: it gives a tab Chrome's default, whatever its user context has.
  const viewports = new Setting<BrowsingContext.Viewport | null>(sessions);
  const pixelRatios = new Setting<number | null>(sessions);
  const screens = new Override<Emulation.ScreenArea>(context);
  const orientations = new Override<{ type: Emulation.ScreenOrientationType; angle: number }>(context);
  const viewportMeta = new Override<'enable'>(context);
  const scrollbars = new Override<'classic' | 'overlay'>(context);
  const textLayouts = new Override<Emulation.TextLayoutMode>(context);

  const facet: Facet<Metrics> = {
    kinds: ['page'],
    want(tab) {
      const viewport = viewports.get(tab) ?? fittedSize(context, tab);
      const screen = screens.get(tab);
      const orientation = orientations.get(tab);
      return unlessEmpty({
        width: viewport?.width,
        height: viewport?.height,
        deviceScaleFactor: pixelRatios.get(tab) ?? undefined,
        screenWidth: screen?.width,
        screenHeight: screen?.height,
        screenOrientation: orientation && { ...orientation, type: ORIENTATION_TYPES[orientation.type] },
        viewportMeta: viewportMeta.get(tab),
        scrollbarType: scrollbars.get(tab),
        textLayoutMode: textLayouts.get(tab),
      });
    },
    apply({ cdp }, metrics, previous) {
      if (!metrics) return cdp.send('Emulation.clearDeviceMetricsOverride');
      // Only this gives the page its window's size back.
      // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "size and pixel ratio are set and reset".
      if (previous?.width && !metrics.width)
        cdp.send('Emulation.clearDeviceMetricsOverride').catch(ignoreGone);
      const { width = 0, height = 0, deviceScaleFactor = 0 } = metrics;
      return cdp.send('Emulation.setDeviceMetricsOverride', {
        ...metrics,
        width,
        height,
        deviceScaleFactor,
        // These two are what makes a phone. Without this, a page that names no initial scale loads at a quarter of its size.
        // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "with the viewport meta tag and the mobile text layout".
        mobile: Boolean(metrics.viewportMeta && metrics.textLayoutMode),
      });
    },
  };
  // Chrome gives cross-site frames no overlay scrollbars. Hidden ones lay their next document out the same way.
  // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "overlay scrollbars take no room".
  const frameScrollbars: Facet<true> = {
    kinds: ['iframe'],
    want: (tab) => scrollbars.get(tab) === 'overlay' || undefined,
    apply: ({ cdp }, hidden) => cdp.send('Emulation.setScrollbarsHidden', { hidden: hidden ?? false }),
  };
  // A new text layout mode restyles nothing. Dark mode restyles all, so it is turned on and off at once.
  // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "the mobile text layout".
  const restyle: Facet<Emulation.TextLayoutMode> = {
    kinds: ['page'],
    want: (tab) => textLayouts.get(tab),
    apply: ({ cdp }) =>
      Promise.all([{ enabled: true }, {}].map((dark) => cdp.send('Emulation.setAutoDarkModeOverride', dark))),
  };
  browser.facets.push(facet, frameScrollbars, restyle);
  keepFitted(context);
  overrideFrameGetters(context, (tab) => {
    const screen = screens.get(tab);
    const orientation = orientations.get(tab);
    return unlessEmpty({
      devicePixelRatio: pixelRatios.get(tab) ?? undefined,
      'Screen.width': screen?.width,
      'Screen.height': screen?.height,
      'Screen.availWidth': screen?.width,
      'Screen.availHeight': screen?.height,
      'ScreenOrientation.type': orientation?.type,
      'ScreenOrientation.angle': orientation?.angle,
    });
  });

  async function storeIfKnown<T>(
    name: keyof Metrics,
    setting: Override<T>,
    session: Session,
    params: ScopeParameters,
    value: T | null,
  ): Promise<void> {
    await enterScope(context, session, params);
    if ((await lacksParameter(browser, name)) && value !== null)
      throw new BidiError('unsupported operation', `This Chrome cannot emulate ${name}. Update Chrome.`);
    await setting.store(session, params, value);
  }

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
        type: wanted.type,
        angle: QUARTER_TURNS[wanted.natural].indexOf(wanted.type) * 90,
      };
      return orientations.store(session, params, orientation);
    },

    'emulation.setViewportMetaOverride': (params, { session }) =>
      storeIfKnown('viewportMeta', viewportMeta, session, params, params.viewportMeta && 'enable'),

    'emulation.setScrollbarTypeOverride': (params, { session }) =>
      storeIfKnown('scrollbarType', scrollbars, session, params, params.scrollbarType),

    'emulation.setTextLayoutModeOverride': (params, { session }) =>
      storeIfKnown('textLayoutMode', textLayouts, session, params, params.textLayoutMode),
  };
}
