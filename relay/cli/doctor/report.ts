/** `tabwire doctor --report`. */
import { readFile } from 'node:fs/promises';
import { homedir, release } from 'node:os';
import { browserSection, formatReport, logSection, type Section } from '../../../shared/report.ts';
import { homePath, readHomeFile } from '../../../shared/wire/home.ts';
import { redact } from '../../../shared/wire/log.ts';
import { LOG_FILE, readExtension } from '../../home/setup.ts';
import { harmless } from '../../system/errors.ts';
import type { Examination } from './checks.ts';
import { formatFinding } from './finding.ts';

const FILE_LINES = 40;

/** Only the first line of each entry, as the rest may be a stack with paths. */
async function autostartLog(): Promise<Section[]> {
  const text = await readFile(homePath(LOG_FILE), 'utf8').catch(harmless('The report can do without it'));
  const lines = text?.split('\n').filter((line) => /^\d{4}-/.test(line));
  return lines ? [['Log of the relays that Chrome started', lines.slice(-FILE_LINES).map(redact)]] : [];
}

/** `redact` would take out all from the first quote to the last. The doctor's own commands can stay. */
function redactFinding(text: string): string {
  return redact(text.replace(/"(tabwire [a-z -]+|Load unpacked|Developer mode)"/g, '`$1`'));
}

export async function bugReport({ findings, status, logs, standIn }: Examination): Promise<string> {
  const relay = status?.['tabwire:relay'];
  const running = status && !standIn;
  const sections: Section[] = [
    [
      'Versions',
      [
        `Tabwire ${(await readExtension()).build}`,
        `Node ${process.version} on ${process.platform} ${release()} ${process.arch}`,
        running
          ? `Relay ${status.build.version}; launch: ${relay?.launch}, link: ${relay?.link}, sessions: ${relay?.sessions}`
          : 'No relay is running',
      ],
    ],
    [
      'Checks',
      findings.map(([verdict, subject, text]) => formatFinding([verdict, subject, redactFinding(text)])),
    ],
    ...(relay?.browsers ?? []).map(browserSection),
    ...(running && logs ? [logSection('Log of the relay', logs.relay ?? [])] : []),
    ...(await autostartLog()),
    ...(logs?.browsers ?? []).map(({ profile, entries }): Section => {
      const title = `Log of the extension in ${profile}`;
      return entries ? logSection(title, entries) : [title, ['It did not answer.']];
    }),
  ];
  // Every line has been through `redact`. This is for a secret that stood bare in one.
  const secrets = await readHomeFile('secrets.json').catch(harmless('Nobody can be using them'));
  return [secrets?.token, secrets?.pairing, homePath(), homedir()]
    .filter((word): word is string => (word?.length ?? 0) > 1)
    .reduce((text, word) => text.replaceAll(word, '(hidden)'), formatReport(sections));
}
