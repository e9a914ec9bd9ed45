import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { sleep } from '../../shared/async.ts';
import { SILENCE_SECONDS, watchHeartbeat } from './heartbeat.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test.each([
  [0, 0],
  [SILENCE_SECONDS - 1, 0],
  [1e6, 1],
])('answers that take %i s are reported %i times', async (seconds, times) => {
  const onSilence = vi.fn();
  const stop = watchHeartbeat(() => sleep(seconds * 1000), onSilence);
  await vi.advanceTimersByTimeAsync(10 * SILENCE_SECONDS * 1000);
  stop();
  expect(onSilence).toHaveBeenCalledTimes(times);
});
