import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { alsoLogTo, beQuiet, hideInLogs, recentEntries, say } from './log.ts';

test('the log file and the entries for a report are bounded, and hold no token', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-test-log-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  beQuiet();
  hideInLogs('hush');
  alsoLogTo(join(folder, 'log'));
  for (let count = 0; count < 300; count++) say('x'.repeat(10_000));
  say('hush, profile "Zoë" at https://site.test/page\n2026-01-01 forged');
  expect(readdirSync(folder)).toEqual(['log', 'log.old']);
  for (const name of readdirSync(folder)) expect(statSync(join(folder, name)).size).toBeLessThan(600_000);
  expect(readFileSync(join(folder, 'log'), 'utf8')).toMatch(/Z TOKEN, profile .*\n {2}2026-01-01 forged\n$/);
  expect(recentEntries()).toHaveLength(100);
  expect(recentEntries().at(-1).message).toBe('TOKEN, profile "…" at https://site.test');
});
