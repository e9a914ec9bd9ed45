import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { removeFolder, stopProcess, temporaryFolder } from './processes.ts';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** The unexpected errors that any relay or its extension has logged, until `log-check.ts` takes them. */
export const loggedErrors = [];

/** Runs `tabwire serve` on a free port. A `home` that is passed in outlives `stop`. */
export async function startRelay({ args = [], home = undefined, port = 0, env = {}, nodeArgs = [] } = {}) {
  const folder = home ?? temporaryFolder('home');
  const child = spawn(process.execPath, [...nodeArgs, CLI, 'serve', '--port', String(port), ...args], {
    env: { ...process.env, TABWIRE_HOME: folder, TABWIRE_WELCOME: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  createInterface({ input: child.stderr }).on('line', (line) => {
    if (/^(\S+ extension error:|Unexpected:|The relay failed:)/.test(line)) loggedErrors.push(line);
  });
  const url = await new Promise<string>((resolve, reject) => {
    let stdout = '';
    child.stderr.on('data', (data) => {
      output += data;
      if (process.env.DEBUG) process.stderr.write(data);
    });
    child.stdout.on('data', (data) => {
      stdout += data;
      const address = /ws:\/\/\S+\/session(?=\s)/.exec(stdout);
      if (address) resolve(address[0]);
    });
    child.on('exit', () => reject(new Error(`The relay exited:\n${output}`)));
  });
  return {
    child,
    home: folder,
    url,
    /** The prefix of the HTTP routes, token included. */
    httpUrl: url.replace(/^ws/, 'http').replace(/\/session$/, ''),
    port: Number(new URL(url).port),
    stderr: () => output,
    async stop(signal = 'SIGTERM') {
      await stopProcess(child, signal);
      if (!home) removeFolder(folder);
    },
  };
}
