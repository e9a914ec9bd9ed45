import { formatTable } from '../wpt/table.ts';
import { Cleanup } from './cleanup.ts';
import { reportFailure } from './command.ts';
import { compare } from './compare.ts';
import { bounded, figure, type Trial } from './measure.ts';
import type { Server } from './sides.ts';

export type Side = 'tabwire' | 'peer';
export type Row = string[];

export interface Work<Client> {
  label: string;
  /** The most that our time may be, as a share of the peer's. */
  target: number;
  repetitions: number;
  prepare(client: Client, server: Server, cleanup: Cleanup): Promise<Trial>;
}

/** One table: the same work through Tabwire and through a peer, each with a browser of its own. */
export interface Suite<Client> {
  title: string;
  peer: string;
  start(side: Side, cleanup: Cleanup, headed: boolean): Promise<Client>;
  rows: Record<string, Work<Client>>;
}

export interface Options {
  server: Server;
  sides: readonly Side[];
  headed: boolean;
  repetitions(usual: number): number;
}

export const milliseconds = (ms?: number): string => (ms === undefined ? '' : `${figure(ms)} ms`);
export const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

/** Each median, and its ratio to the first. */
export function ratioTable(title: string, labels: string[], medians: number[]): string {
  return formatTable([
    [title, 'Median', 'Ratio'],
    ...labels.map((label, index) => [
      label,
      milliseconds(medians[index]),
      (medians[index] / medians[0]).toFixed(2),
    ]),
  ]);
}

export async function attempt(label: string, measure: (cleanup: Cleanup) => Promise<Row>): Promise<Row> {
  try {
    const row = await Cleanup.around(measure);
    console.error(`${label}: ${row.slice(1).filter(Boolean).join(', ')}`);
    return row;
  } catch (error) {
    reportFailure(label, error);
    return [label, 'FAILED'];
  }
}

async function rowOf<Client>(
  work: Work<Client>,
  clients: Client[],
  cleanup: Cleanup,
  options: Options,
): Promise<Row> {
  const trials: Trial[] = [];
  for (const client of clients) trials.push(await bounded(60, work.prepare(client, options.server, cleanup)));
  const medians = await compare(trials, options.repetitions(work.repetitions));
  const places = [options.sides.indexOf('tabwire'), options.sides.indexOf('peer')];
  const cells = places.map((place) => {
    const bytes = trials[place]?.bytes;
    return milliseconds(medians[place]) + (bytes ? `, ${figure(bytes / 1000)} kB` : '');
  });
  const [ours, theirs] = places.map((place) => medians[place]);
  if (ours === undefined || theirs === undefined) return [work.label, ...cells];
  const ratio = ours / theirs;
  const target = work.target.toLocaleString('en-US', { minimumFractionDigits: 1 });
  return [work.label, ...cells, ratio.toFixed(2), target, verdict(ratio <= work.target)];
}

/** The rows share their browsers until one fails, since a failure may leave them in any state. */
export async function runSuite<Client>(
  suite: Suite<Client>,
  names: string[],
  options: Options,
): Promise<string> {
  const left = names.flatMap((name) => suite.rows[name] ?? []);
  const rows: Row[] = [];
  while (left.length) {
    await Cleanup.around(async (cleanup) => {
      const clients: Client[] = [];
      for (const side of options.sides)
        clients.push(await bounded(120, suite.start(side, cleanup, options.headed)));
      for (let next = left.shift(); next; next = left.shift()) {
        const work = next;
        const row = await attempt(work.label, (cleanup) => rowOf(work, clients, cleanup, options));
        rows.push(row);
        if (row[1] === 'FAILED') return;
      }
    }).catch((error: unknown) => {
      reportFailure(`The start of "${suite.title}"`, error);
      rows.push(...left.splice(0).map(({ label }) => [label, 'FAILED']));
    });
  }
  return formatTable([[suite.title, 'Tabwire', suite.peer, 'Ratio', 'At most', ''], ...rows]);
}
