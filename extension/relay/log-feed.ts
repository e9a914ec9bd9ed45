import type { LogEntry } from '../../shared/wire/log.ts';
import type { Relay } from '../cdp/link.ts';
import { log } from '../log.ts';

const given = new WeakSet<LogEntry>();

/** Passes the log on to a relay for as long as it is connected, starting with what no relay has had yet. */
export function feedLog(relay: Relay): void {
  const give = (entry: LogEntry): void => {
    given.add(entry);
    relay.notify('log.entry', entry);
  };
  for (const entry of log.entries) if (!given.has(entry)) give(entry);
  relay.on('closed', log.on('entry', give));
}
