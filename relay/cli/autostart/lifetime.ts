import { DEADLINES } from '../../../shared/deadlines.ts';
import type { RunningBrowsers } from '../../browser/running.ts';

/** Calls `stop` once the last browser has gone, or if none comes. */
export function endWithLastBrowser(source: RunningBrowsers, stop: () => void): void {
  let timer = setTimeout(stop, DEADLINES.autostartArrival);
  source.on('changed', () => {
    clearTimeout(timer);
    if (!source.browsers.length) timer = setTimeout(stop, DEADLINES.autostartLinger);
  });
}
