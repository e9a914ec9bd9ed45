import { Option } from 'commander';
import type { Client } from '../../shared/client/index.ts';
import build from '../harness/build.ts';
import { startServer } from '../harness/server.ts';
import { formatTable } from '../wpt/table.ts';
import { LATENCY_MS, prepareBatch } from './batch.ts';
import { Cleanup } from './cleanup.ts';
import { commandFor, reportFailure } from './command.ts';
import { compare } from './compare.ts';
import { layerTrials } from './layers.ts';
import { aboveZero, bounded, describeMachine, figure, scaled, type Trial } from './measure.ts';
import { openSession, openTab, type Server, startChromeDriver, startTabwire } from './sides.ts';
import { WORKLOADS, type Workload } from './workloads.ts';

const SIDES = ['tabwire', 'chromedriver'] as const;
const MESSY_TARGET_MS = 3000;

type Side = (typeof SIDES)[number];
type Row = string[];

const workloads: Record<string, Workload> = WORKLOADS;
const all = [...Object.keys(workloads), 'layers', 'batch', 'messy'];
const command = commandFor('bench', 'rows', all, "multiply each row's repetitions, and the messy tabs")
  .description("Times Tabwire, with the extension alone, against ChromeDriver's BiDi on the same browser.")
  .option('--reps <n>', 'the repetitions of every row', aboveZero)
  .addOption(new Option('--only <side>', 'time one side, and compare nothing').choices(SIDES))
  .parse();
const flags = command.opts<{ scale: number; reps?: number; only?: Side }>();
const names = command.args.length ? command.args : all;
const sides = flags.only ? [flags.only] : SIDES;

const repetitions = (usual: number): number => flags.reps ?? scaled(usual, flags.scale);
const milliseconds = (ms?: number): string => (ms === undefined ? '' : `${figure(ms)} ms`);
const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

async function attempt(name: string, measure: (cleanup: Cleanup) => Promise<Row>): Promise<Row> {
  try {
    const row = await Cleanup.around(measure);
    console.error(`${name}: ${row.slice(1).filter(Boolean).join(', ')}`);
    return row;
  } catch (error) {
    reportFailure(name, error);
    return [workloads[name]?.label ?? name, 'FAILED'];
  }
}

async function start(side: Side, cleanup: Cleanup): Promise<Client> {
  if (side === 'chromedriver') return startChromeDriver(cleanup);
  return (await openSession(cleanup, await startTabwire(cleanup))).client;
}

async function workloadRow(
  cleanup: Cleanup,
  work: Workload,
  clients: Client[],
  server: Server,
): Promise<Row> {
  const trials: Trial[] = [];
  for (const client of clients) {
    trials.push(
      await bounded(
        60,
        openTab(cleanup, client, server).then((tab) => work.prepare(tab, 1)),
      ),
    );
  }
  const medians = await compare(trials, repetitions(work.repetitions));
  const [ours, theirs] = SIDES.map((side) => medians[sides.indexOf(side)]);
  const row = [work.label, milliseconds(ours), milliseconds(theirs)];
  if (ours === undefined || theirs === undefined) return row;
  return [...row, (ours / theirs).toFixed(2), work.target.toFixed(1), verdict(ours / theirs <= work.target)];
}

/** The rows share their browsers until one fails, since a failure may leave them in any state. */
async function workloadRows(server: Server): Promise<Row[]> {
  const left = Object.entries(workloads).filter(([name]) => names.includes(name));
  const rows: Row[] = [];
  while (left.length) {
    await Cleanup.around(async (cleanup) => {
      const clients: Client[] = [];
      for (const side of sides) clients.push(await start(side, cleanup));
      for (let next = left.shift(); next; next = left.shift()) {
        const [name, work] = next;
        const row = await attempt(name, (cleanup) => workloadRow(cleanup, work, clients, server));
        rows.push(row);
        if (row[1] === 'FAILED') return;
      }
    });
  }
  return rows;
}

async function layerRows(cleanup: Cleanup, server: Server): Promise<Row[]> {
  const layers = layerTrials(await openTab(cleanup, await start('tabwire', cleanup), server));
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
  // Puppeteer is slow to load, and no other row needs it.
  const { makeMessy, puppeteerTrial } = await import('./messy.ts');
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
const output = [await describeMachine()];
await Cleanup.around(async (cleanup) => {
  const server = await startServer();
  cleanup.add(() => server.stop());
  const rows = await workloadRows(server);
  if (rows.length)
    output.push(formatTable([['Median', 'Tabwire', 'ChromeDriver', 'Ratio', 'At most', ''], ...rows]));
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
console.log(output.join('\n\n'));
