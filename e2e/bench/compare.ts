import assert from 'node:assert/strict';
import { bounded, median, runTrial, settled, type Trial } from './measure.ts';

/** The median time of each trial. They take turns, after a warm-up, and must give the same answers. */
export async function compare(trials: Trial[], repetitions: number, seconds = 60): Promise<number[]> {
  const entries = trials.map((trial) => ({ trial, times: [] as number[], answer: undefined as unknown }));
  await settled();
  for (let round = -Math.ceil(repetitions / 10); round < repetitions; round++) {
    // Whoever goes second inherits the other's leftover work, so the order alternates.
    for (const entry of round % 2 ? entries.toReversed() : entries) {
      const { ms, answer } = await bounded(seconds, runTrial(entry.trial));
      entry.answer = answer;
      if (round >= 0) entry.times.push(ms);
    }
    for (const { answer } of entries.slice(1)) assert.deepEqual(entries[0]?.answer, answer);
  }
  return entries.map(({ times }) => median(times));
}
