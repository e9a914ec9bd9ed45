import { BidiError } from '../../../shared/errors.ts';
import type { Emulation } from '../../../shared/protocol/index.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { DOCUMENT_KINDS } from '../../browser/targets/target.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { Override, unlessEmpty } from './overrides.ts';

/**
 * CDP takes any name, and ignores all but these.
 * Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "every feature that is accepted".
 */
const EMULATED: readonly string[] = [
  'color-gamut',
  'forced-colors',
  'prefers-color-scheme',
  'prefers-contrast',
  'prefers-reduced-motion',
  'prefers-reduced-transparency',
] satisfies (keyof Emulation.MediaFeatures)[];

type Features = Record<string, string>;

function readFeatures(features: Emulation.MediaFeatures): Features {
  const given = Object.entries(features).filter(([, value]) => value !== null);
  const refused = given.map(([name]) => name).filter((name) => !EMULATED.includes(name));
  if (refused.length)
    throw new BidiError(
      'unsupported operation',
      `Chrome cannot emulate ${refused.join(', ')}. The media features that it can emulate are ${EMULATED.join(', ')}.`,
    );
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** The commands that share `Emulation.setEmulatedMedia`. */
export function mediaHandlers(
  context: ModuleContext,
): Handlers<'emulation.setMediaFeaturesOverride' | 'emulation.setForcedColorsModeThemeOverride'> {
  const features = new Override<Features>(context);
  const themes = new Override<Emulation.ForcedColorsModeTheme>(context);

  const facet: Facet<Features> = {
    kinds: DOCUMENT_KINDS,
    want(tab) {
      const theme = themes.get(tab);
      // Chrome picks the forced palette by the emulated colour scheme.
      // Seen in Chrome 156; test: e2e/emulation/overrides.test.ts, "forced colours replace".
      const forced = theme && { 'forced-colors': 'active', 'prefers-color-scheme': theme };
      return unlessEmpty({ ...forced, ...features.get(tab) });
    },
    apply: ({ cdp }, next = {}) =>
      cdp.send('Emulation.setEmulatedMedia', {
        features: Object.entries(next).map(([name, value]) => ({ name, value })),
      }),
  };
  context.browser.facets.push(facet);

  return {
    'emulation.setMediaFeaturesOverride': (params, { session }) =>
      features.store(session, params, params.features && readFeatures(params.features)),
    'emulation.setForcedColorsModeThemeOverride': (params, { session }) =>
      themes.store(session, params, params.theme),
  };
}
