import { Option } from 'commander';
import type { Client } from '../../shared/client/index.ts';
import build from '../harness/build.ts';
import { startServer } from '../harness/server.ts';
import { formatTable } from '../wpt/table.ts';
import { LATENCY_MS, prepareBatch } from './batch.ts';
import { bystander } from './bystander.ts';
import { evaluateFloor, formFloor } from './call-floor.ts';
import { Cleanup } from './cleanup.ts';
import { commandFor, reportFailure } from './command.ts';
import { compare } from './compare.ts';
import { layerTrials } from './layers.ts';
import { loadFloor } from './load-floor.ts';
import { aboveZero, bounded, describeMachine, scaled, wasBusy } from './measure.ts';
import { makeMessy, puppeteerTrial } from './messy.ts';
import { playwright } from './playwright.ts';
import { puppeteer } from './puppeteer.ts';
import { selenium } from './selenium.ts';
import { openSession, openTab, type Server, startChromeDriver, startTabwire } from './sides.ts';
import {
  attempt,
  milliseconds,
  type Row,
  runSuite,
  type Side,
  type Suite,
  verdict,
  type Work,
} from './suite.ts';
import { WORKLOADS, type Workload } from './workloads.ts';

const MESSY_TARGET_MS = 3000;

const inTab = (work: Workload): Work<Client> => ({
  ...work,
  prepare: async (client, server, cleanup) => work.prepare(await openTab(cleanup, client, server), 1),
});

const raw: Suite<Client> = {
  title: 'Raw BiDi, with no subscriptions',
  peer: 'ChromeDriver',
  start: async (side, cleanup, headed) =>
    side === 'peer'
      ? startChromeDriver(cleanup, headed)
      : (await openSession(cleanup, await startTabwire(cleanup, [], headed))).client,
  rows: Object.fromEntries(Object.entries(WORKLOADS).map(([name, work]) => [name, inTab(work)])),
};

const SUITES: Record<string, Suite<unknown>> = { selenium, puppeteer, playwright, bystander, raw };
const FLOORS = [
  { name: 'floor:load', table: loadFloor, usual: 20 },
  { name: 'floor:evaluate', table: evaluateFloor, usual: 1000 },
  { name: 'floor:form', table: formFloor, usual: 15 },
];
const all = [
  ...Object.entries(SUITES).flatMap(([group, { rows }]) => [group, ...Object.keys(rows)]),
  'floor',
  ...FLOORS.map(({ name }) => name),
  'layers',
  'batch',
  'messy',
];
const command = commandFor('bench', 'rows', all, "multiply each row's repetitions, and the messy tabs")
  .description("Times Tabwire, with the extension alone, against ChromeDriver and Chromium's own socket.")
  .option('--reps <n>', 'the repetitions of every row', aboveZero)
  .option('--headed', 'give each of the compared browsers a window, under Xvfb')
  .addOption(
    new Option('--only <side>', 'time one side, and compare nothing').choices([
      'tabwire',
      'peer',
      'chromedriver',
    ]),
  )
  .parse();
const flags = command.opts<{ scale: number; reps?: number; only?: string; headed?: true }>();
const names = command.args.length ? command.args : all;
const sides: Side[] = flags.only ? [flags.only === 'tabwire' ? 'tabwire' : 'peer'] : ['tabwire', 'peer'];
const headed = flags.headed ?? false;

const repetitions = (usual: number): number => flags.reps ?? scaled(usual, flags.scale);

async function layerRows(cleanup: Cleanup, server: Server): Promise<Row[]> {
  const layers = layerTrials(await openTab(cleanup, await raw.start('tabwire', cleanup, headed), server));
  const medians = await compare(
    layers.map(([, trial]) => trial),
    repetitions(1000),
  );
  return layers.map(([label], index) => [label, milliseconds(medians[index])]);
}

async function batchRow(cleanup: Cleanup, server: Server): Promise<Row> {
  const trials = await bounded(60, prepareBatch(cleanup, await startTabwire(cleanup), server));
  const [batched = 0, singly = 0] = await compare(trials, repetitions(10));
  const label = `Wait, type, click, wait, at ${LATENCY_MS} ms latency`;
  return [label, milliseconds(batched), milliseconds(singly), (batched / singly).toFixed(2)];
}

async function messyRow(cleanup: Cleanup, server: Server): Promise<Row> {
  const tabwire = await startTabwire(cleanup);
  const profile = await bounded(600, makeMessy(tabwire, server, flags.scale));
  const [ms = 0] = await compare([puppeteerTrial(cleanup, tabwire, server)], repetitions(5));
  const woken = await profile.woken();
  return [
    `Puppeteer connects and opens a page, among ${profile.tabs} messy tabs`,
    milliseconds(ms),
    milliseconds(MESSY_TARGET_MS),
    `${woken} of ${profile.sleeping}`,
    verdict(ms <= MESSY_TARGET_MS && woken === 0),
  ];
}

if (sides.includes('tabwire')) build();
const output = [`${await describeMachine()}; ${headed ? 'headed under Xvfb' : 'headless'}`];
await Cleanup.around(async (cleanup) => {
  const server = await startServer();
  cleanup.add(() => server.stop());
  for (const [group, suite] of Object.entries(SUITES)) {
    const chosen = Object.keys(suite.rows).filter((name) => names.includes(group) || names.includes(name));
    if (chosen.length) output.push(await runSuite(suite, chosen, { server, sides, headed, repetitions }));
  }
  for (const { name, table, usual } of FLOORS)
    if (names.includes('floor') || names.includes(name))
      output.push(await Cleanup.around((cleanup) => table(cleanup, server, headed, repetitions(usual))));
  if (!sides.includes('tabwire')) return;
  if (names.includes('layers')) {
    const layers = await Cleanup.around((cleanup) => layerRows(cleanup, server));
    output.push(formatTable([['Round trip', 'Median'], ...layers]));
  }
  if (names.includes('batch')) {
    const row = await attempt('batch', (cleanup) => batchRow(cleanup, server));
    output.push(formatTable([['Median', 'One batch', 'Sent singly', 'Ratio'], row]));
  }
  if (names.includes('messy')) {
    const row = await attempt('messy', (cleanup) => messyRow(cleanup, server));
    output.push(formatTable([['Median', 'Tabwire', 'At most', 'Sleeping tabs woken', ''], row]));
  }
}).catch((error) => reportFailure('The start', error));
if (wasBusy()) output.push('The machine was not idle before every row.');
console.log(output.join('\n\n'));
