/**
 * The native messaging host. It starts the relay as a process of its own and leaves: Chrome ends a host with the
 * profile that asked for it, while other profiles may still need the relay.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { endianness, homedir } from 'node:os';
import { within } from '../../../shared/async.ts';
import { DEADLINES, inSeconds } from '../../../shared/deadlines.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { HostReply } from '../../../shared/wire/autostart.ts';
import { homePath, readHomeFile } from '../../../shared/wire/home.ts';
import { liveRelay } from '../other-relay.ts';
import { CLI } from './registration.ts';

/** Resolves once a relay is listening. */
export async function ensureRelay(): Promise<void> {
  const running = await liveRelay();
  if (running && !running.launch) return;
  const record = await readHomeFile('autostart.json');
  if (!record) throw new Error('Autostart is off.');
  const [dataFolder] = record.userDataDirs;
  const link = record.link ? ['--link', ...(dataFolder ? [`--user-data-dir=${dataFolder}`] : [])] : [];
  // These are Chrome's, and were never meant for the relay.
  const { PORT: _port, DEBUG: _debug, ...env } = process.env;
  const child = spawn(process.execPath, [CLI, 'serve', '--autostarted', ...link], {
    cwd: homedir(),
    detached: true,
    env: { ...env, TABWIRE_HOME: homePath() },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let output = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    output += text;
  });
  const ended = once(child, 'close').then(([code]) => {
    // With 0, it has left the port to the relay that another profile started at the same moment.
    if (code !== 0)
      throw new Error(/^tabwire: (.*)/m.exec(output)?.[1] ?? `The relay exited with code ${code}.`);
  });
  await within(DEADLINES.extensionAnswer, Promise.race([once(child.stdout, 'data'), ended]), () => {
    throw new Error(`The relay was not ready after ${inSeconds(DEADLINES.extensionAnswer)}.`);
  });
  child.stdout.destroy();
  child.stderr.destroy();
  child.unref();
}

/** A native message is JSON behind its length, in the computer's own byte order. */
export function encodeMessage(reply: HostReply): Buffer {
  const body = Buffer.from(JSON.stringify(reply));
  const length = Buffer.alloc(4);
  length[`writeUInt32${endianness()}`](body.length);
  return Buffer.concat([length, body]);
}

/** There is one request, and it says nothing, so it is not read. */
export async function runHost(): Promise<void> {
  // Leaving before Chrome has hung up would fail its write, and lose the answer.
  const hungUp = once(process.stdin.resume(), 'end');
  const reply = await ensureRelay().then(
    (): HostReply => ({}),
    (error): HostReply => ({ failure: messageOf(error) }),
  );
  process.stdout.write(encodeMessage(reply));
  await hungUp;
}
