import { Argument, Command } from 'commander';
import { messageOf } from '../../shared/errors.ts';
import { Cleanup } from './cleanup.ts';
import { aboveZero } from './measure.ts';

/** The command line that the benchmark and the soak run share: names to choose from, and a scale. */
export function commandFor(script: string, noun: string, names: string[], scaleHelp: string): Command {
  Cleanup.runOnSignals();
  return new Command(`npm run ${script} --`)
    .addArgument(new Argument(`[${noun}...]`, 'default: all').choices(names))
    .option('--scale <factor>', scaleHelp, aboveZero, 1);
}

export function reportFailure(name: string, error: unknown): void {
  process.exitCode = 1;
  console.error(`${name} failed: ${messageOf(error).split('\n').slice(0, 30).join('\n').slice(0, 2000)}\n`);
}
