import { spawn } from 'node:child_process';
import { harmless } from './errors.ts';
import { type Platform, thisPlatform } from './platform.ts';

const COPY_MS = 3000;

export interface CopyCommand {
  program: string;
  args: string[];
  env?: Record<string, string>;
}

/** The programs to try in turn. The text is on standard input, and never in a command line. */
export function copyCommands(text: string, { os, env }: Pick<Platform, 'os' | 'env'>): CopyCommand[] {
  if (os === 'darwin') return [{ program: 'pbcopy', args: [], env: { LC_ALL: 'en_US.UTF-8' } }];
  if (os === 'win32') {
    // Standard input would be read in the console's code page, which lacks letters of many users' names.
    const args = ['-NoProfile', '-NonInteractive', '-Command', 'Set-Clipboard -Value $env:TABWIRE_TEXT'];
    return [{ program: 'powershell.exe', args, env: { TABWIRE_TEXT: text } }];
  }
  const x11 = [
    { program: 'xclip', args: ['-selection', 'clipboard'] },
    { program: 'xsel', args: ['--clipboard', '--input'] },
  ];
  return [...(env.WAYLAND_DISPLAY ? [{ program: 'wl-copy', args: [] }] : []), ...(env.DISPLAY ? x11 : [])];
}

function run({ program, args, env }: CopyCommand, text: string): Promise<boolean> {
  // xclip leaves a process behind to hold the text, which must have none of our pipes.
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ['pipe', 'ignore', 'ignore'],
    timeout: COPY_MS,
    windowsHide: true,
  });
  child.stdin.on('error', harmless('Its exit code tells')).end(text);
  return new Promise((resolve) =>
    child.on('error', () => resolve(false)).on('exit', (code) => resolve(code === 0)),
  );
}

/** Resolves with whether there was a clipboard to put it on. */
export async function copyToClipboard(text: string): Promise<boolean> {
  for (const command of copyCommands(text, thisPlatform())) if (await run(command, text)) return true;
  return false;
}
