/** The text for a bug report, as the popup and `tabwire doctor --report` give it. */
import type { LogEntry } from './wire/log.ts';
import type { BrowserDescription } from './wire/profile.ts';

export type Section = [title: string, lines: string[]];

const DEBUG_ENTRIES = 30;
const yesNo = (value: boolean): string => (value ? 'yes' : 'no');

/** The profile's name is left out: people name profiles after themselves. */
export function browserSection(browser: BrowserDescription): Section {
  return [
    `Profile ${browser.profile}`,
    [
      `${browser.brand} ${browser.browserVersion} on ${browser.platformName}`,
      `File access: ${yesNo(browser.fileAccessAllowed)}`,
    ],
  ];
}

export function logSection(title: string, entries: LogEntry[]): Section {
  const oldChatter = new Set(entries.filter(({ level }) => level === 'debug').slice(0, -DEBUG_ENTRIES));
  return [
    title,
    entries
      .filter((entry) => !oldChatter.has(entry))
      .map(({ time, level, message }) => `${new Date(time).toISOString()} ${level}: ${message}`),
  ];
}

export function formatReport(sections: Section[]): string {
  const parts = sections.map(([title, lines]) => [`## ${title}`, ...(lines.length ? lines : ['(none)'])]);
  return [['# Tabwire bug report'], ...parts].map((lines) => lines.join('\n')).join('\n\n');
}
