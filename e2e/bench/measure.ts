import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { findChrome } from '../../relay/chrome/find.ts';
import { sleep, within } from '../../shared/async.ts';

export const MB = 1e6;

/** Work that can be repeated. Only `run` is timed. */
export interface Trial<T = unknown> {
  before?(): Promise<unknown>;
  run(): Promise<T>;
  /** Asserts that the work was done, and gives the answer that every remote end must agree on. */
  check(result: T): unknown;
  /** For work that times itself. */
  ms?(result: T): number;
  /** The size of what it gives, where the sides may differ in that. */
  bytes?: number;
}

/** Lets `check` see the type that `run` gives. */
export function trial<T>(work: Trial<T>): Trial {
  return work;
}

export function bounded<T>(seconds: number, work: Promise<T>): Promise<T> {
  return within(seconds * 1000, work, () => {
    throw new Error(`No end after ${seconds} s`);
  });
}

export async function timed<T>(work: () => Promise<T>): Promise<{ ms: number; result: T }> {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

export async function runTrial(trial: Trial): Promise<{ ms: number; answer: unknown }> {
  await trial.before?.();
  const { ms, result } = await timed(() => trial.run());
  return { ms: trial.ms?.(result) ?? ms, answer: await trial.check(result) };
}

let busy = false;

/** Whether the machine has failed to come to rest, so that the figures mean little. */
export const wasBusy = (): boolean => busy;

/** A browser goes on working for seconds after its start. This waits, up to 20 s, until the cores are nine tenths idle. */
export async function settled(): Promise<void> {
  const idleMs = (): number => cpus().reduce((sum, { times }) => sum + times.idle, 0);
  for (let tries = 0; tries < (busy ? 4 : 40); tries++) {
    const before = idleMs();
    const { ms } = await timed(() => sleep(500));
    if (idleMs() - before > 0.9 * ms * cpus().length) return;
  }
  busy = true;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function scaled(count: number, scale: number): number {
  return Math.max(1, Math.round(count * scale));
}

export function figure(value: number): string {
  return value.toLocaleString(
    'en-US',
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}

export function aboveZero(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

export async function describeMachine(): Promise<string> {
  const chrome = execFileSync(await findChrome(), ['--version'], { encoding: 'utf8', stdio: 'pipe' }).trim();
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const hardware = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory}`;
  return `${hardware}, ${process.platform}, load ${loadavg()[0]?.toFixed(1)}; Node ${process.versions.node}; ${chrome}`;
}
