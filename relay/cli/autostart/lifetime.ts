import type { RunningBrowsers } from '../../browser/running.ts';

/** The extension that asked for the relay may first have to reload into a new build. */
const FIRST_ARRIVAL_MS = 15_000;
/** Long enough for an extension that is reloaded to come back. */
const LINGER_MS = 3000;

/** Calls `stop` once the last browser has gone, or if none comes. */
export function endWithLastBrowser(source: RunningBrowsers, stop: () => void): void {
  let timer = setTimeout(stop, FIRST_ARRIVAL_MS);
  source.on('changed', () => {
    clearTimeout(timer);
    if (!source.browsers.length) timer = setTimeout(stop, LINGER_MS);
  });
}
