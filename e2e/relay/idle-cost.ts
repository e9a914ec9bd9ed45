/**
 * The processor time of a Chrome whose extension has no relay, beside that of a Chrome whose extension does nothing.
 * Linux only. Usage: `npx tsx e2e/relay/idle-cost.ts [path of another cli.js]`, after a build.
 */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startChrome } from '../harness/chrome.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { CLI } from '../harness/relay.ts';

/** Chrome has work of its own in its first minute. */
const [SETTLE_S, MEASURE_S] = [70, 60];

/** Milliseconds, of a process and all below it. */
function processorTime(pid) {
  let total = 0;
  for (const task of readdirSync(`/proc/${pid}/task`)) {
    const read = (name) => readFileSync(`/proc/${pid}/task/${task}/${name}`, 'utf8');
    for (const child of read('children').split(' ').filter(Boolean)) total += processorTime(child);
  }
  // Unlike the threads' own figures, these keep the time of threads that have ended. A tick is 10 ms.
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
  return total + 10 * (Number(user) + Number(system));
}

async function measure(label, change) {
  const home = temporaryFolder('home');
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const env = { ...process.env, TABWIRE_HOME: home, TABWIRE_WELCOME: '0' };
  execFileSync(process.execPath, [process.argv[2] ?? CLI, 'setup', '--port', `${server.address().port}`], {
    env,
  });
  server.close();
  change?.(home);
  const chrome = await startChrome({ home, backDoor: false });
  try {
    await sleep(SETTLE_S * 1000);
    const before = processorTime(chrome.child.pid);
    await sleep(MEASURE_S * 1000);
    console.log(`${label}: ${processorTime(chrome.child.pid) - before} ms in ${MEASURE_S} s`);
  } finally {
    await chrome.stop();
    removeFolder(home);
  }
}

await Promise.all([
  measure('Tabwire'),
  measure('An empty worker', (home) => writeFileSync(join(home, 'extension/worker.js'), '')),
]);
