import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';

/** All that paths, commands and messages depend on. It is passed in, so that every system's are tested on any. */
export interface Platform {
  os: 'linux' | 'darwin' | 'win32';
  env: NodeJS.ProcessEnv;
  /** The user's home folder. */
  home: string;
}

/** Other Unix systems count as Linux. */
export function thisPlatform(): Platform {
  const { platform, env } = process;
  return { os: platform === 'darwin' || platform === 'win32' ? platform : 'linux', env, home: homedir() };
}

export const pathOn = ({ os }: Pick<Platform, 'os'>): typeof posix => (os === 'win32' ? win32 : posix);

/** Where a program of this name would be, for each folder of `PATH`. */
export function onPath(name: string, platform: Platform): string[] {
  const { delimiter, join } = pathOn(platform);
  const file = platform.os === 'win32' ? `${name}.exe` : name;
  return (platform.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, file));
}
