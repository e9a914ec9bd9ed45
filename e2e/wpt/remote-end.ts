import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ProcessGroup } from './process.ts';

export const SIDES = ['tabwire', 'tabwire-no-link', 'own-chrome', 'chromedriver'] as const;
export type Side = (typeof SIDES)[number];

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface RemoteEnd {
  process: ProcessGroup;
  port: Promise<number>;
}

/** Starts a server whose `POST /session` launches a Chrome, or finds one that has `chromeArgs`. All that it writes stays under `scratch`. */
export function startRemoteEnd(
  side: Side,
  scratch: string,
  chromeArgs: string[],
  verbose = false,
): RemoteEnd {
  const home = mkdtempSync(join(scratch, 'r'));
  const serve = [process.execPath, join(ROOT, 'dist/cli.js'), 'serve', '--launch', '--headless', '--no-auth'];
  const command = {
    tabwire: [...serve, '--port', '0'],
    'tabwire-no-link': [...serve, '--port', '0', '--no-link'],
    'own-chrome': [
      process.execPath,
      '--import',
      import.meta.resolve('tsx'),
      join(ROOT, 'e2e/wpt/own-chrome.ts'),
      ...chromeArgs,
    ],
    chromedriver: ['chromedriver', '--port=0'],
  }[side];
  if (verbose) command.push('--verbose');
  const group = new ProcessGroup(command, {
    env: { TABWIRE_HOME: join(home, 'tabwire'), TMPDIR: home },
    verbose,
  });
  const port = group.printed(/(?:successfully on port |ws:\/\/127\.0\.0\.1:)(\d+)/).then(Number);
  return { process: group, port };
}
