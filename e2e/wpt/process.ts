import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { ignore, within } from '../../shared/async.ts';

/** Ends the process group once our end of standard input closes, which it does however we die. */
const TETHER = `exec 4<&0
(trap '' TERM; read -r _ <&4; kill -TERM 0; sleep 3; kill -KILL 0) >/dev/null 2>&1 3>&- &
exec "$@" </dev/null 4<&-`;

export interface ProcessOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** Copies the output to our standard error. */
  verbose?: boolean;
}

/** A program and all that it starts. None of it outlives us. */
export class ProcessGroup {
  readonly #child: ChildProcess;
  readonly #name: string;
  readonly #exited: Promise<void>;
  #output = '';

  constructor(command: string[], { cwd, env, verbose }: ProcessOptions = {}) {
    this.#name = command.slice(0, 2).join(' ');
    this.#child = spawn('sh', ['-c', TETHER, 'sh', ...command], {
      cwd,
      env: { ...process.env, ...env },
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    });
    this.#exited = new Promise((resolve) => this.#child.once('exit', () => resolve()));
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream?.on('data', (chunk: Buffer) => {
        this.#output = (this.#output + chunk).slice(-2000);
        if (verbose) process.stderr.write(chunk);
      });
    }
  }

  get pid(): number {
    return this.#child.pid as number;
  }

  /** The end of what it has printed. */
  get output(): string {
    return this.#output.trim();
  }

  get running(): boolean {
    return this.#child.exitCode === null && this.#child.signalCode === null;
  }

  lines(descriptor: 1 | 3): AsyncIterable<string> {
    return createInterface({ input: this.#child.stdio[descriptor] as Readable });
  }

  /** Waits for a line of standard output, and gives the pattern's first group. */
  async printed(pattern: RegExp): Promise<string> {
    const fail = (why: string): never => {
      throw new Error(`${this.#name} ${why}:\n${this.output}`);
    };
    const find = async (): Promise<string> => {
      for await (const line of this.lines(1)) {
        const found = pattern.exec(line)?.[1];
        if (found) return found;
      }
      await this.#exited;
      return fail('ended early');
    };
    try {
      return await within(60_000, find(), () => fail('did not start in a minute'));
    } finally {
      this.#child.stdout?.resume();
    }
  }

  async stop(): Promise<void> {
    this.#signal('SIGTERM');
    await within(3000, this.#exited, ignore);
    this.#signal('SIGKILL');
    await this.#exited;
  }

  #signal(signal: NodeJS.Signals): void {
    try {
      process.kill(-this.pid, signal);
    } catch {
      // The group has ended already.
    }
  }
}
