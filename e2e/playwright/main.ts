/** Runs Playwright's own `tests/page` over CDP, against Tabwire or plain Chromium. See docs/cdp.md. */
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import build from '../harness/build.ts';
import { SIDES, startBrowser } from './browser.ts';
import { isMiss, readResults, summaryOf } from './results.ts';
import { prepareSuite } from './suite.ts';

function positive(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

async function run(checkout, words, flags) {
  const out = resolve(flags.out ?? `playwright-${flags.against}.jsonl`);
  const suite = prepareSuite(resolve(checkout));
  try {
    const done = readResults(out);
    const failed = flags.failed && readResults(flags.failed);
    const chosen = (await suite.list())
      .filter((_, index) => index % flags.every === 0)
      .filter((name) => !words.length || words.some((word) => name.includes(word)))
      .filter((name) => (failed ? isMiss(failed.get(name)) : !done.has(name)));
    console.error(`${chosen.length} cases to run. Results go to ${out}.`);
    if (chosen.length) {
      if (flags.against !== 'chromium') build();
      const browser = await startBrowser(flags.against, flags.headed);
      try {
        await suite.run(chosen, { url: browser.url, out, timeout: flags.timeout * 1000 });
      } finally {
        await browser.stop();
      }
    }
  } finally {
    suite.remove();
  }
  console.log(summaryOf(readResults(out), flags.baseline && readResults(flags.baseline)));
}

await new Command('npm run playwright-suite --')
  .argument('<checkout>', "a folder with Playwright's tests/ and a node_modules that has @playwright/test")
  .argument('[words...]', 'run only the cases whose file or title has one of these')
  .addOption(new Option('--against <side>', 'what to test').choices(SIDES).default('tabwire'))
  .option(
    '--out <file>',
    'where results are added, a JSON object a line; cases that it has are not run again',
  )
  .option(
    '--failed <file>',
    'run only the cases that failed in these results; a later line replaces an earlier one',
  )
  .option('--baseline <file>', 'results to compare with')
  .option('--every <n>', 'run only every nth case', positive, 1)
  .option('--timeout <seconds>', 'for each case', positive, 30)
  .option('--headed', 'give Chrome a window, on a virtual screen')
  .action(run)
  .parseAsync();
