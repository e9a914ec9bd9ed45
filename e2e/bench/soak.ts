import build from '../harness/build.ts';
import { startServer } from '../harness/server.ts';
import { runRandomSessions } from '../random/run.ts';
import { formatTable } from '../wpt/table.ts';
import { Cleanup } from './cleanup.ts';
import { commandFor, reportFailure } from './command.ts';
import { GROWTH_KINDS, growth } from './growth.ts';
import { idle, leaks } from './leaks.ts';
import { EXCESS_KINDS, largeResult, refusal, stalledReader } from './limits.ts';
import { bounded, describeMachine } from './measure.ts';
import type { Finding } from './memory.ts';
import type { Server } from './sides.ts';

type Part = (cleanup: Cleanup, server: Server, scale: number) => Promise<Finding[]>;

const PART_SECONDS = 30 * 60;

const randomSessions = async (
  link: boolean,
  count: number,
  ...[, , scale]: Parameters<Part>
): Promise<Finding[]> => {
  const seed = Number(process.env.RANDOM_SEED ?? 1);
  const runs = Math.ceil(count * scale);
  // It throws for the first that does not hold.
  const steps = await runRandomSessions({ link, seed, runs });
  const check = `Random sessions ${link ? 'with' : 'without'} the link, seed ${seed}`;
  return [{ check, measured: `${runs} in a row, ${steps} steps`, limit: 'all hold', met: true }];
};

/** Each part starts a relay and a browser of its own. */
const PARTS: [string, Part][] = [
  ...GROWTH_KINDS.map((kind): [string, Part] => [`growth:${kind}`, growth.bind(undefined, kind)]),
  ['leaks', leaks],
  ['idle', idle],
  ['large', largeResult],
  ...EXCESS_KINDS.map((kind): [string, Part] => [`limits:${kind}`, refusal.bind(undefined, kind)]),
  ['stalled', stalledReader],
  ['random:extension', randomSessions.bind(undefined, false, 300)],
  ['random:link', randomSessions.bind(undefined, true, 100)],
];

const groupOf = (name: string): string => name.replace(/:.*/, '');
const choices = new Set(PARTS.flatMap(([name]) => [groupOf(name), name]));
const command = commandFor('soak', 'parts', [...choices], 'multiply every size and count but the limits')
  .description('Checks growth, leaks and limits under load, with the extension alone.')
  .parse();
const { scale } = command.opts<{ scale: number }>();
const chosen = PARTS.filter(
  ([name]) => !command.args.length || command.args.some((arg) => arg === name || arg === groupOf(name)),
);

build();
const machine = await describeMachine();
const rows: string[][] = [];
for (const [name, part] of chosen) {
  try {
    const findings = await Cleanup.around(async (cleanup) => {
      const server = await startServer();
      cleanup.add(() => server.stop());
      return bounded(PART_SECONDS, part(cleanup, server, scale));
    });
    for (const { check, measured, limit, met } of findings) {
      rows.push([check, measured, limit, met === undefined ? 'too small to tell' : met ? 'met' : 'MISSED']);
      console.error(`${name}: ${measured}`);
      if (met === false) process.exitCode = 1;
    }
  } catch (error) {
    reportFailure(name, error);
    rows.push([name, '', '', 'FAILED']);
  }
}
console.log(`${machine}\n\n${formatTable([['Check', 'Measured', 'Limit', ''], ...rows], 4)}`);
