import { DEADLINES } from '../../shared/deadlines.ts';

const BEAT_MS = 10_000;
/** Beats are counted, not time, so that a computer's sleep is no silence. */
const MAX_MISSED = DEADLINES.chromeSilence / BEAT_MS;

export const SILENCE_SECONDS = (BEAT_MS * MAX_MISSED) / 1000;

/** Calls `onSilence` when a `ping` stays unanswered for too long. Returns the function that stops the watch. */
export function watchHeartbeat(ping: () => Promise<unknown>, onSilence: () => void): () => void {
  let missed: number | undefined;
  const timer = setInterval(() => {
    if (missed === undefined) {
      missed = 0;
      // A failure is an answer too.
      void Promise.allSettled([ping()]).then(() => {
        missed = undefined;
      });
    } else if (++missed === MAX_MISSED) onSilence();
  }, BEAT_MS).unref();
  return () => clearInterval(timer);
}
