import { ignore, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import type { LogEntry } from '../../shared/wire/log.ts';
import { recentEntries } from '../system/log.ts';
import type { Browser } from './browser.ts';

/** The value of `GET /log`. An extension that does not answer has no `entries`. */
export interface Logs {
  relay: LogEntry[];
  browsers: { profile: string; entries: LogEntry[] | undefined }[];
}

export async function readLogs(browsers: Browser[]): Promise<Logs> {
  const reads = browsers.map(async ({ description: { profile }, peer, gone }) => {
    const entries = Promise.race([gone.then(ignore), peer.call('log.read', {})]);
    return { profile, entries: await within(DEADLINES.pageResponse, entries, ignore) };
  });
  return { relay: recentEntries(), browsers: await Promise.all(reads) };
}
