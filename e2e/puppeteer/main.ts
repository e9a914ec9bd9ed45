import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { loggedErrors } from '../harness/relay.ts';
import { ProcessGroup } from '../wpt/process.ts';
import { failuresOf, tableOf } from '../wpt/report.ts';
import {
  type FileResult,
  failed,
  type Results,
  readOrStartResults,
  readResults,
  saveFile,
} from '../wpt/results.ts';
import { type RemoteEnd, SIDES, type Side, startRemoteEnd } from './remote-end.ts';
import { casesLeftOut, filesOf } from './suite.ts';

interface Flags {
  against: Side;
  out?: string;
  baseline?: string;
  failed?: string;
  timeout: number;
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
let running: RemoteEnd | undefined;

function seconds(text: string): number {
  if (!/^[1-9]\d*$/.test(text) || text === '1')
    throw new InvalidArgumentError('Give a whole number above 1.');
  return Number(text);
}

/** Each attempt has a new remote end, and goes on where a broken one has left off. */
async function runFile(
  checkout: string,
  file: string,
  only: string[] | undefined,
  flags: Flags,
): Promise<FileResult> {
  const start = Date.now();
  const cases: FileResult['cases'] = {};
  for (let planned = Infinity, ran = 0; ran < planned; ) {
    running = await startRemoteEnd(flags.against);
    const { url, chrome } = running;
    const chosen = { leftOut: casesLeftOut(checkout, file), only, done: Object.keys(cases) };
    const job = { checkout, file, url, chrome, timeout: flags.timeout * 1000, ...chosen };
    const mocha = new ProcessGroup(
      [process.execPath, '--enable-source-maps', here('cases.mjs'), JSON.stringify(job)],
      { cwd: checkout },
    );
    ran = 0;
    for await (const line of mocha.lines(3)) {
      const { name, ...message } = JSON.parse(line);
      if (name === undefined) planned = message.planned;
      else {
        cases[name] = message;
        ran++;
      }
    }
    await Promise.all([mocha.stop(), running.stop()]);
    for (const error of loggedErrors.splice(0)) console.error(`${file}: ${error}`);
    if (planned && !ran) throw new Error(`No case of ${file} could be run:\n${mocha.output}`);
  }
  return { seconds: Math.round((Date.now() - start) / 1000), cases };
}

async function run(checkout: string, names: string[], flags: Flags): Promise<Results> {
  const { against, out } = flags;
  const all = filesOf(checkout);
  const files = names.map((name) => {
    const named = all.filter((file) => file === name || basename(file, '.spec.ts') === name);
    if (!named.length) throw new Error(`There is no test file named ${name}. A name looks like click.`);
    return named;
  });
  const earlier = flags.failed ? readResults(flags.failed) : undefined;
  const baseline = flags.baseline ? readResults(flags.baseline) : undefined;
  if (out) readOrStartResults(out, against);
  if (against !== 'chromedriver')
    execFileSync(process.execPath, ['build.mjs'], { cwd: here('../..'), stdio: 'inherit' });

  const results: Results = { version: 1, against, files: {} };
  for (const file of names.length ? files.flat() : all) {
    const missesIn = (side?: Results): string[] =>
      Object.entries(side?.files[file]?.cases ?? {}).flatMap(([name, result]) =>
        failed(result) ? [name] : [],
      );
    const only = earlier && missesIn(earlier).filter((name) => !missesIn(baseline).includes(name));
    if (only?.length === 0) continue;
    const result = await runFile(checkout, file, only, flags);
    const cases = Object.values(result.cases);
    if (!cases.length) continue;
    results.files[file] = result;
    if (out) saveFile(out, against, file, result, Boolean(only));
    console.error(
      `${cases.filter(({ status }) => status === 'pass').length}/${cases.length} ${file} (${result.seconds} s)`,
    );
  }
  return results;
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.once(signal, () => void Promise.resolve(running?.stop()).finally(() => process.exit(1)));

await new Command('npm run puppeteer-suite --')
  .description("Runs Puppeteer's own tests over BiDi, or prints one table from saved results.")
  .argument('<checkout>', 'a Puppeteer checkout; or a .json result file, to run nothing')
  .argument('[names...]', 'test files, such as click (default: all); or more result files')
  .addOption(new Option('--against <side>', 'the remote end').choices(SIDES).default('tabwire'))
  .option('--out <file>', 'merge the results into this JSON file')
  .option('--baseline <file>', 'add its column, and leave out the failures that it shares')
  .option('--failed <file>', 'run only the cases that failed in it')
  .option('--timeout <seconds>', 'the time after which a case counts as hung', seconds, 10)
  .action(async (first: string, rest: string[], flags: Flags) => {
    const saved = first.endsWith('.json');
    const results = saved ? readResults(first) : await run(realpathSync(first), rest, flags);
    const baseline = flags.baseline ? readResults(flags.baseline) : undefined;
    console.log(`${failuresOf(results, baseline)}\n`);
    console.log(
      tableOf([results, ...(saved ? rest.map(readResults) : []), ...(baseline ? [baseline] : [])], 2),
    );
  })
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
