/** Where Chrome is installed. `scripts/` runs this before there is a build, so it imports nothing of ours. */
import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import envPaths from 'env-paths';

export const CHANNELS = ['stable', 'beta', 'dev', 'canary'] as const;
export type Channel = (typeof CHANNELS)[number];

const NAMES: Record<Channel, { linux: string; opt: string; mac: string; windows: string }> = {
  stable: { linux: 'google-chrome-stable', opt: 'chrome', mac: 'Google Chrome', windows: 'Chrome' },
  beta: {
    linux: 'google-chrome-beta',
    opt: 'chrome-beta',
    mac: 'Google Chrome Beta',
    windows: 'Chrome Beta',
  },
  dev: {
    linux: 'google-chrome-unstable',
    opt: 'chrome-unstable',
    mac: 'Google Chrome Dev',
    windows: 'Chrome Dev',
  },
  canary: {
    linux: 'google-chrome-canary',
    opt: 'chrome-canary',
    mac: 'Google Chrome Canary',
    windows: 'Chrome SxS',
  },
};

/** Where `npm start` and `npm test` put a Chrome for Testing. */
export function downloadFolder(): string {
  return join(envPaths('tabwire', { suffix: '' }).cache, 'browsers');
}

/** Undefined if `look` meets a path that is missing or closed to this user. */
function ifReachable<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
  }
}

function isProgram(path: string): boolean {
  const isFile = ifReachable(() => {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  });
  return isFile ?? false;
}

function onPath(name: string): string[] {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, file));
}

const macApp = (folder: string, name: string): string => join(folder, `${name}.app/Contents/MacOS`, name);

function installed(channel: Channel | undefined): string[] {
  const { linux, opt, mac, windows } = NAMES[channel ?? 'stable'];
  // With no channel asked for, Chromium will do.
  const orElse = (...names: string[]): string[] => (channel ? [] : names);
  if (process.platform === 'darwin') {
    const folders = ['/Applications', join(homedir(), 'Applications')];
    return [mac, ...orElse('Chromium')].flatMap((name) => folders.map((folder) => macApp(folder, name)));
  }
  if (process.platform === 'win32') {
    const roots = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
      (name) => process.env[name] ?? [],
    );
    return [`Google/${windows}`, ...orElse('Chromium')].flatMap((name) =>
      roots.map((root) => join(root, name, 'Application/chrome.exe')),
    );
  }
  return [
    ...onPath(linux),
    `/opt/google/${opt}/chrome`,
    ...orElse('/usr/bin/chromium', '/snap/bin/chromium'),
  ];
}

/** Newest first. The layout is `chrome/PLATFORM-VERSION/chrome-PLATFORM/`. */
function downloaded(): string[] {
  const inside = (folder: string): string[] =>
    ifReachable(() => readdirSync(folder))?.map((name) => join(folder, name)) ?? [];
  return inside(join(downloadFolder(), 'chrome'))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .flatMap(inside)
    .flatMap((folder) => [
      join(folder, 'chrome'),
      join(folder, 'chrome.exe'),
      macApp(folder, 'Google Chrome for Testing'),
    ]);
}

/** `BROWSER_BIN` as it is, or else the first Chrome or Chromium found. With a channel, only that channel's Chrome. */
export function findChrome(channel?: Channel): string | undefined {
  if (process.env.BROWSER_BIN) return process.env.BROWSER_BIN;
  if (channel) return installed(channel).find(isProgram) ?? (channel === 'stable' ? findChrome() : undefined);
  const named = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'].flatMap(
    onPath,
  );
  return [...named, ...installed(undefined), ...downloaded()].find(isProgram);
}
