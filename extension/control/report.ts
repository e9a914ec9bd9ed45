import { browserSection, formatReport, logSection } from '../../shared/report.ts';
import { log } from '../log.ts';
import { describeBrowser } from '../relay/describe.ts';
import { build } from '../relay/dialer.ts';
import type { Control } from './control.ts';

/** The text for a bug report. It names no client, tab or profile name, and the log has none. */
export async function bugReport({
  relay,
  settings,
  problem,
  sessions,
  siteAccess,
}: Control): Promise<string> {
  return formatReport([
    ['Versions', [`Tabwire ${build}`]],
    browserSection(await describeBrowser()),
    [
      'State',
      [
        `Relay: ${relay.status}; port: ${relay.port}, sessions: ${sessions.length}, autostart: ${relay.autostart ?? 'off'}`,
        `Paused: ${settings.paused}, scope: ${settings.scope}, frames kept out: ${settings.keepFramesOut}, site access: ${siteAccess}`,
        ...(problem ? [problem] : []),
      ],
    ],
    logSection('Log of the extension', log.entries),
  ]);
}
