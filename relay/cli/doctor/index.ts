/** `tabwire doctor`. */
import { beQuiet } from '../../system/log.ts';
import { examine } from './checks.ts';
import { formatFinding } from './finding.ts';
import { bugReport } from './report.ts';

/** Resolves with the text to print and the exit code. */
export async function doctor({ report }: { report?: boolean }): Promise<{ text: string; code: number }> {
  // The relay that stands in for a missing one would announce each profile.
  beQuiet();
  const examination = await examine();
  if (report) return { text: await bugReport(examination), code: 0 };
  const { findings } = examination;
  return {
    text: findings.map(formatFinding).join('\n'),
    code: findings.some(([verdict]) => verdict === 'FAIL') ? 1 : 0,
  };
}
