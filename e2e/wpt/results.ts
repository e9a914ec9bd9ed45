import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

export interface CaseResult {
  status: 'pass' | 'fail' | 'timeout' | 'skip';
  text?: string;
}

export interface FileResult {
  seconds: number;
  cases: Record<string, CaseResult>;
}

export interface Results {
  version: 1;
  against: string;
  /** By path under `webdriver/tests`. */
  files: Record<string, FileResult>;
}

export function readResults(path: string): Results {
  const results = JSON.parse(readFileSync(path, 'utf8')) as Results;
  if (results.version !== 1) throw new Error(`${path} is not a result file of version 1.`);
  return results;
}

export function readOrStartResults(path: string, against: string): Results {
  const results: Results = existsSync(path) ? readResults(path) : { version: 1, against, files: {} };
  if (results.against !== against) {
    throw new Error(`${path} holds results of ${results.against}, not ${against}. Choose another --out.`);
  }
  return results;
}

/** A `partial` run of a file keeps the earlier results of the cases that it left out. */
export function saveFile(
  path: string,
  against: string,
  file: string,
  run: FileResult,
  partial: boolean,
): void {
  const results = readOrStartResults(path, against);
  const earlier = partial ? results.files[file] : undefined;
  results.files[file] = earlier ? { ...earlier, cases: { ...earlier.cases, ...run.cases } } : run;
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, JSON.stringify(results, null, 1));
  renameSync(draft, path);
}

/** One set of results for each side. Of two runs of a file, the later in the list counts. */
export function mergeBySide(all: Results[]): Results[] {
  const sides = new Map<string, Results>();
  for (const results of all) {
    sides.set(results.against, {
      ...results,
      files: { ...sides.get(results.against)?.files, ...results.files },
    });
  }
  return [...sides.values()];
}

export function failed({ status }: CaseResult): boolean {
  return status === 'fail' || status === 'timeout';
}
