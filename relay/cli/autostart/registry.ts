/** The Windows registry, by way of `reg.exe`. */
import { execFile } from 'node:child_process';
import { win32 } from 'node:path';

/** Resolves with whether it succeeded, and what it said if not. */
export type RunReg = (args: string[]) => Promise<{ ok: boolean; output: string }>;

const runReg: RunReg = (args) =>
  new Promise((resolve) => {
    const program = win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'reg.exe');
    execFile(program, args, { windowsHide: true }, (error, _stdout, stderr) =>
      resolve({ ok: !error, output: stderr.trim() || (error?.message ?? '') }),
    );
  });

export class Registry {
  readonly #run: RunReg;

  constructor(run = runReg) {
    this.#run = run;
  }

  async has(key: string): Promise<boolean> {
    return (await this.#run(['query', key, '/ve'])).ok;
  }

  /** Sets the key's default value. */
  set(key: string, value: string): Promise<void> {
    return this.#change(['add', key, '/ve', '/t', 'REG_SZ', '/d', value, '/f']);
  }

  async remove(key: string): Promise<void> {
    if (await this.has(key)) await this.#change(['delete', key, '/f']);
  }

  async #change(args: string[]): Promise<void> {
    const { ok, output } = await this.#run(args);
    if (!ok) throw new Error(`Cannot change the registry key ${args[1]}: ${output}`);
  }
}
