import { deferred, ignore, within } from '../../../shared/async.ts';
import { DEADLINES } from '../../../shared/deadlines.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { harmless, log } from '../../log.ts';

/** A tab's events that have not been sent yet. */
interface Line {
  last: Promise<void>;
  /** When the page last gave what was asked of it. */
  progressed: number;
}

const lines = new WeakMap<Tab, Line>();

/** All entries of a line share one wait: it ends when the page has given nothing for the limit, since `asked`. */
async function outcomeOf<T>(
  tab: Tab,
  line: Line,
  work: Promise<T | undefined>,
  asked: number,
): Promise<T | undefined> {
  const blocked = deferred<undefined>();
  // A page with a dialog answers nothing, and the client may be waiting for this event before it closes the dialog.
  const stop = tab.browser.on('promptOpened', () => tab.prompt && blocked.resolve(undefined));
  const left = Math.max(asked, line.progressed) + DEADLINES.eventSerialization - performance.now();
  if (tab.prompt || left <= 0) blocked.resolve(undefined);
  try {
    return await within(left, Promise.race([work, blocked.promise]), ignore);
  } finally {
    stop();
  }
}

/**
 * Keeps a tab's log entries and messages in order, although some need a round trip to be serialized. `send` gets what
 * `work` gives, or `undefined` if that fails or takes too long.
 */
export function sendInOrder<T>(tab: Tab, work: T | Promise<T>, send: (outcome: T | undefined) => void): void {
  if (!lines.has(tab) && !(work instanceof Promise)) {
    send(work);
    return;
  }
  const line = lines.get(tab) ?? { last: Promise.resolve(), progressed: 0 };
  const asked = performance.now();
  const safe = work instanceof Promise ? work.catch(harmless('An event goes without its value')) : undefined;
  void safe?.then(() => {
    line.progressed = performance.now();
  });
  const last: Promise<void> = line.last
    .then(async () => send(safe ? await outcomeOf(tab, line, safe, asked) : (work as T)))
    .catch((error: unknown) => log.error('An event could not be sent', error))
    .then(() => void (line.last === last && lines.delete(tab)));
  line.last = last;
  lines.set(tab, line);
}

/** Resolves once the tab's events so far have been sent. Gives a promise only if there are any to wait for. */
export function eventsSent(tab: Tab): Promise<void> | undefined {
  return lines.get(tab)?.last;
}
