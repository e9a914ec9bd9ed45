import { existsSync, readFileSync } from 'node:fs';

/** By case: `{name, status, ms, error}`. Of several lines for one case the last counts. */
export function readResults(path) {
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  return new Map(lines.map((line) => JSON.parse(line)).map((result) => [result.name, result]));
}

export const isMiss = (result) => result?.status === 'failed';

export function summaryOf(results, baseline) {
  const all = [...results.values()];
  const count = (status) => all.filter((result) => result.status === status).length;
  const lines = [`${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`];
  if (!baseline) return lines[0];
  const behind = all.filter((result) => isMiss(result) && baseline.get(result.name)?.status === 'passed');
  const unknown = all.filter((result) => isMiss(result) && !baseline.has(result.name));
  lines.push(`Of the failed, ${behind.length} pass in the baseline, and ${unknown.length} are not in it.`);
  return [...lines, ...behind.map(({ name, error }) => `  ${name}: ${error.split('\n')[0]}`)].join('\n');
}
