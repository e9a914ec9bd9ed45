import { BidiError } from '../../../shared/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Session } from '../../session/session.ts';
import { inScope, readScope, type ScopeParameters } from '../../session/setting.ts';
import type { Handlers, ModuleContext } from '../module.ts';
import { Override, requireTargets } from './overrides.ts';
import { ProcessWideFacet } from './process-wide.ts';

function readLocale(locale: string): string {
  try {
    return new Intl.Locale(locale).toString();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new BidiError(
      'invalid argument',
      `${JSON.stringify(locale)} is not a language tag such as "de-DE"`,
    );
  }
}

/** Gives ICU's spelling, the only one that CDP takes. */
function readTimezone(timezone: string): string {
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: timezone }).resolvedOptions();
    return /^[+-]/.test(timeZone) ? `GMT${timeZone}` : timeZone;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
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
  const { browser } = context;

  function command(
    what: string,
    setting: Override<string>,
    send: (cdp: CdpSession, value: string) => Promise<unknown>,
  ): (session: Session, params: ScopeParameters, value: string | null) => Promise<void> {
    const facet = new ProcessWideFacet(browser, { want: (tab) => setting.get(tab), send });
    return async (session, params, value) => {
      requireTargets(params);
      await setting.store(session, params, value);
      if (value === null) return;
      const scope = readScope(browser, params);
      const tabs = browser.tabs.filter((tab) => inScope(scope, tab) && setting.get(tab) === value);
      const outcomes = await Promise.all(tabs.map((tab) => facet.isOutvoted(tab)));
      const loser = tabs[outcomes.indexOf(true)];
      if (!loser) return;
      await setting.store(session, params, null);
      throw new BidiError(
        'unsupported operation',
        `Chrome keeps one ${what} for each process, and the context ${loser.id} shares its process with a page that has another. Open it without an opener, or in another user context.`,
      );
    };
  }

  const setLocale = command('locale', locales, (cdp, locale) =>
    cdp.send('Emulation.setLocaleOverride', { locale }),
  );
  const setTimezone = command('time zone', new Override(context), (cdp, timezoneId) =>
    cdp.send('Emulation.setTimezoneOverride', { timezoneId }),
  );

  return {
    'emulation.setLocaleOverride': (params, { session }) =>
      setLocale(session, params, params.locale === null ? null : readLocale(params.locale)),
    'emulation.setTimezoneOverride': (params, { session }) =>
      setTimezone(session, params, params.timezone === null ? null : readTimezone(params.timezone)),
  };
}
