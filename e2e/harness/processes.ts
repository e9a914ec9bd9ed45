import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const temporaryFolder = (name) => mkdtempSync(join(tmpdir(), `tabwire-test-${name}-`));
export const removeFolder = (path) => rmSync(path, { recursive: true, force: true, maxRetries: 10 });

export async function stopProcess(child, signal = 'SIGTERM') {
  if (!child.stderr?.readable && (child.exitCode ?? child.signalCode) !== null) return;
  // Its children hold its output open, and may write to its folders until they have gone too.
  const exited = once(child, 'close');
  child.kill(signal);
  const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
  await exited;
  clearTimeout(timer);
}

/** For state that sends no event: resolves with the first truthy result of `probe`. */
export async function until(probe, timeout = 15_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Still false after ${timeout} ms: ${probe}`);
    await sleep(25);
  }
}
