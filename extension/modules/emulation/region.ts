import { BidiError } from '../../../shared/errors.ts';
import type { Facet } from '../../browser/facet.ts';
import { DOCUMENT_KINDS } from '../../browser/target.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { Override, requireTargets } from './overrides.ts';

function readLocale(locale: string): string {
  try {
    return new Intl.Locale(locale).toString();
  } catch {
    throw new BidiError(
      'invalid argument',
      `${JSON.stringify(locale)} is not a language tag such as "de-DE"`,
    );
  }
}

function readTimezone(timezone: string): string {
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: timezone }).resolvedOptions();
    return /^[+-]/.test(timeZone) ? `GMT${timeZone}` : timezone;
  } catch {
    throw new BidiError(
      'invalid argument',
      `${JSON.stringify(timezone)} is neither a time zone such as "Europe/Berlin" nor an offset such as "+05:30"`,
    );
  }
}

export function regionHandlers(
  context: ModuleContext,
  locales: Override<string>,
): Handlers<'emulation.setLocaleOverride' | 'emulation.setTimezoneOverride'> {
  const timezones = new Override<string>(context);
  const facets: Facet<string>[] = [
    {
      kinds: DOCUMENT_KINDS,
      want: (tab) => locales.get(tab),
      apply: ({ cdp }, locale) => cdp.send('Emulation.setLocaleOverride', { locale }),
    },
    {
      kinds: DOCUMENT_KINDS,
      want: (tab) => timezones.get(tab),
      apply: ({ cdp }, timezoneId = '') => cdp.send('Emulation.setTimezoneOverride', { timezoneId }),
    },
  ];
  context.browser.facets.push(...facets);
  return {
    'emulation.setLocaleOverride'(params, { session }) {
      requireTargets(params);
      return locales.store(session, params, params.locale === null ? null : readLocale(params.locale));
    },
    'emulation.setTimezoneOverride'(params, { session }) {
      requireTargets(params);
      return timezones.store(
        session,
        params,
        params.timezone === null ? null : readTimezone(params.timezone),
      );
    },
  };
}
