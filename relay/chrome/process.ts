import { type ChildProcess, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { deferred, ignore, within } from '../../shared/async.ts';
import { DEADLINES } from '../../shared/deadlines.ts';
import { messageOf } from '../../shared/errors.ts';
import { type CdpConnection, overPipe } from '../link/cdp.ts';
import { codeOf, harmless } from '../system/errors.ts';
import { say, trace } from '../system/log.ts';
import { adviceFor } from './advice.ts';

const OUTPUT_KEPT = 1500;

/** A Chrome that the relay started. It also quits by itself when its pipe closes, as when the relay is killed. */
export class ChromeProcess {
  readonly cdp: CdpConnection;
  /** Resolves with an account of how it ended. */
  readonly exited: Promise<string>;
  /** Resolves if its output says that it cannot serve, with the mend. It may run on regardless. */
  readonly refused: Promise<string>;
  readonly #child: ChildProcess;

  constructor(binary: string, args: string[], env: NodeJS.ProcessEnv, dataFolder: string) {
    trace('launch', [binary, ...args].join(' '));
    // A process group of its own, so that its helpers can be ended with it and Ctrl-C reaches only the relay.
    const child = spawn(binary, args, {
      detached: process.platform !== 'win32',
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    });
    let output = '';
    const refused = deferred<string>();
    this.refused = refused.promise;
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      const advice = adviceFor(output + text);
      if (advice) refused.resolve(advice);
      output = (output + text).slice(-OUTPUT_KEPT);
      trace('chrome', text.trimEnd());
    });
    this.exited = new Promise((resolve) => {
      child.on('error', ({ message }) => resolve(`could not be run (${message})`));
      child.on('exit', (code, signal) => {
        this.#kill();
        resolve(`exited with ${signal ?? `code ${code}`}${output && `. Its last output:\n${output.trim()}`}`);
      });
    });
    this.#child = child;
    this.cdp = overPipe(child.stdio[3] as Writable, child.stdio[4] as Readable, dataFolder);
  }

  /** `gently` lets Chrome save its profile first. */
  async quit(gently: boolean): Promise<void> {
    if (gently) {
      this.cdp.send('Browser.close').catch(harmless('Chrome may quit before it answers'));
      await within(DEADLINES.chromeQuit, this.exited, ignore);
    }
    if (this.#child.exitCode === null && this.#child.signalCode === null) this.#kill();
    await this.exited;
  }

  #kill(): void {
    const { pid } = this.#child;
    try {
      if (pid) process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
    } catch (error) {
      // Nothing of it is left. macOS says EPERM of a group that has only zombies.
      if (!['ESRCH', 'EPERM'].includes(codeOf(error))) say(`Could not end Chrome: ${messageOf(error)}`);
    }
  }
}
