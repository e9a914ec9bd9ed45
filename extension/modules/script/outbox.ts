import { deferred, ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { log } from '../../log.ts';

/** The last event in each tab's line. */
const lines = new WeakMap<Tab, Promise<void>>();

async function outcomeOf<T>(tab: Tab, work: Promise<T | undefined>): Promise<T | undefined> {
  const blocked = deferred<undefined>();
  // A page with a dialog answers nothing, and the client may be waiting for this event before it closes the dialog.
  const stop = tab.browser.on('promptOpened', () => tab.prompt && blocked.resolve(undefined));
  if (tab.prompt) blocked.resolve(undefined);
  try {
    return await within(DEADLINES.eventSerialization, Promise.race([work, blocked.promise]), ignore);
  } finally {
    stop();
  }
}

/**
 * Keeps a tab's log entries and messages in order, although some need a round trip to be serialized. `send` gets what
 * `work` gives, or `undefined` if that fails or takes too long.
 */
export function sendInOrder<T>(tab: Tab, work: T | Promise<T>, send: (outcome: T | undefined) => void): void {
  const ahead = lines.get(tab);
  if (!ahead && !(work instanceof Promise)) {
    send(work);
    return;
  }
  const safe = work instanceof Promise ? work.catch(ignore) : undefined;
  const last: Promise<void> = Promise.resolve(ahead)
    .then(async () => send(safe ? await outcomeOf(tab, safe) : (work as T)))
    .catch((error: unknown) => log.error('An event could not be sent', error))
    .then(() => void (lines.get(tab) === last && lines.delete(tab)));
  lines.set(tab, last);
}

/** Resolves once the tab's events so far have been sent. Gives a promise only if there are any to wait for. */
export function eventsSent(tab: Tab): Promise<void> | undefined {
  return lines.get(tab);
}
