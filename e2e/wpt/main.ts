import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { ROOT, SIDES, type Side } from './remote-end.ts';
import { failuresOf, tableOf } from './report.ts';
import { failed, mergeBySide, type Results, readOrStartResults, readResults, saveFile } from './results.ts';
import { Runner } from './runner.ts';

interface Flags {
  against: Side;
  out?: string;
  baseline?: string;
  failed?: string;
  keyword?: string;
  jobs: number;
  timeout: number;
  patience: number;
  depth?: number;
  quiet?: boolean;
  verbose?: boolean;
}

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

function isUnder(file: string, paths: string[]): boolean {
  return paths.some((path) => `${file}/`.startsWith(path.replace(/\/*$/, '/')));
}

function chooseFiles(checkout: string, paths: string[], flags: Flags): string[] {
  const tests = join(checkout, 'webdriver/tests');
  if (!existsSync(tests)) throw new Error(`${checkout} is not a WPT checkout: it has no webdriver/tests.`);
  const all = readdirSync(tests, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.py') && !/(^|\/)support\//.test(file))
    .filter((file) => /^(async )?def test/m.test(readFileSync(join(tests, file), 'utf8')))
    .sort();
  const unknown = paths.find((path) => !all.some((file) => isUnder(file, [path])));
  if (unknown) throw new Error(`No tests at ${join(tests, unknown)}. A path looks like bidi/script.`);
  const chosen = paths.length ? all.filter((file) => isUnder(file, paths)) : all;
  if (!flags.failed) return paths.length ? chosen : chosen.filter((file) => isUnder(file, ['bidi']));

  const earlier = readResults(flags.failed).files;
  return chosen.filter((file) => Object.values(earlier[file]?.cases ?? {}).some(failed));
}

async function run(checkout: string, paths: string[], flags: Flags): Promise<void> {
  const { against, out, keyword } = flags;
  const files = chooseFiles(checkout, paths, flags);
  const baseline = flags.baseline ? readResults(flags.baseline) : undefined;
  if (out) readOrStartResults(out, against);
  if (!files.length) return console.log('No file has a failed case.');
  if (against !== 'chromedriver')
    execFileSync(process.execPath, ['build.mjs'], { cwd: ROOT, stdio: 'inherit' });

  const results: Results = { version: 1, against, files: {} };
  const runner = new Runner({ ...flags, checkout: resolve(checkout) });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void runner.close());
  const queue = files.values();
  const work = async (): Promise<void> => {
    for (const file of queue) {
      const result = await runner.run(file);
      const cases = Object.values(result.cases);
      if (!cases.length) continue;
      results.files[file] = result;
      if (out) saveFile(out, against, file, result, Boolean(keyword));
      const passes = cases.filter(({ status }) => status === 'pass').length;
      if (!flags.quiet) console.error(`${passes}/${cases.length} ${file} (${result.seconds} s)`);
    }
  };
  try {
    await Promise.all(Array.from({ length: flags.jobs }, work));
  } finally {
    await runner.close();
    print([results], baseline, flags);
  }
}

function show(inputs: string[], flags: Flags): void {
  const paths = inputs.filter((input) => !input.endsWith('.json'));
  const sides = mergeBySide(inputs.filter((input) => input.endsWith('.json')).map(readResults));
  for (const side of paths.length ? sides : []) {
    side.files = Object.fromEntries(Object.entries(side.files).filter(([file]) => isUnder(file, paths)));
  }
  print(sides, flags.baseline ? readResults(flags.baseline) : undefined, flags);
}

function print([first, ...others]: Results[], baseline: Results | undefined, flags: Flags): void {
  if (!first || !Object.keys(first.files).length) {
    console.error('No case ran.');
    process.exitCode = 1;
    return;
  }
  const failures = flags.quiet ? '' : failuresOf(first, baseline);
  if (failures) console.log(`${failures}\n`);
  console.log(tableOf([first, ...others, ...(baseline ? [baseline] : [])], flags.depth));
}

await new Command('npm run wpt --')
  .description('Runs the Web Platform Tests for WebDriver, or prints one table from saved results.')
  .argument('<checkout>', 'a WPT checkout; or a .json result file, to run nothing')
  .argument('[paths...]', 'folders or files under webdriver/tests (default: bidi); or more result files')
  .addOption(new Option('--against <side>', 'the remote end').choices(SIDES).default('tabwire'))
  .option('--out <file>', 'merge the results into this JSON file')
  .option('--baseline <file>', 'add its column, and list only the failures that it does not share')
  .option('--failed <file>', 'run only the files that have a failed case in it')
  .option('-k, --keyword <expression>', 'run only the cases that this pytest expression matches')
  .option('--jobs <n>', 'files to run at once', positive, 1)
  .option('--timeout <seconds>', 'the time after which a case counts as hung', positive, 25)
  .option('--patience <factor>', "multiply the tests' own waits, on a busy machine", positive, 1)
  .option('--depth <n>', 'path segments in a row of the table', positive)
  .option('--quiet', 'print the table alone')
  .option('--verbose', "print pytest's tracebacks and the remote end's protocol log")
  .action((first: string, rest: string[], flags: Flags) =>
    first.endsWith('.json') ? show([first, ...rest], flags) : run(first, rest, flags),
  )
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
