/** Where Chrome and Edge are installed. */
import { accessSync, constants, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import envPaths from 'env-paths';
import { onPath, type Platform, pathOn, thisPlatform } from '../system/platform.ts';

export const CHANNELS = ['stable', 'beta', 'dev', 'canary'] as const;
export type Channel = (typeof CHANNELS)[number];

/** As the capability `browserName` has it. */
export type BrowserName = 'chrome' | 'msedge';

/** The program on `PATH`, its place under `/opt`, the macOS application, and the folder on Windows. */
type Names = [linux: string, opt: string, mac: string, windows: string];

const NAMES: Record<BrowserName, Record<Channel, Names>> = {
  chrome: {
    stable: ['google-chrome-stable', 'google/chrome', 'Google Chrome', 'Google/Chrome'],
    beta: ['google-chrome-beta', 'google/chrome-beta', 'Google Chrome Beta', 'Google/Chrome Beta'],
    dev: ['google-chrome-unstable', 'google/chrome-unstable', 'Google Chrome Dev', 'Google/Chrome Dev'],
    canary: ['google-chrome-canary', 'google/chrome-canary', 'Google Chrome Canary', 'Google/Chrome SxS'],
  },
  msedge: {
    stable: ['microsoft-edge-stable', 'microsoft/msedge', 'Microsoft Edge', 'Microsoft/Edge'],
    beta: ['microsoft-edge-beta', 'microsoft/msedge-beta', 'Microsoft Edge Beta', 'Microsoft/Edge Beta'],
    dev: ['microsoft-edge-dev', 'microsoft/msedge-dev', 'Microsoft Edge Dev', 'Microsoft/Edge Dev'],
    canary: [
      'microsoft-edge-canary',
      'microsoft/msedge-canary',
      'Microsoft Edge Canary',
      'Microsoft/Edge SxS',
    ],
  },
};

/** Ubuntu's `chromium-browser` is a script of less than this that runs the snap. */
const SCRIPT_BYTES = 16_384;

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

const inApp = (name: string): string => `${name}.app/Contents/MacOS/${name}`;

/** Where installers put a browser's program. With no channel asked for, Chromium will do for Chrome. */
export function usualPrograms(name: BrowserName, channel: Channel | undefined, platform: Platform): string[] {
  const [linux, opt, mac, windows] = NAMES[name][channel ?? 'stable'];
  const { join } = pathOn(platform);
  const orElse = (...names: string[]): string[] => (channel || name !== 'chrome' ? [] : names);
  if (platform.os === 'darwin') {
    const folders = ['/Applications', join(platform.home, 'Applications')];
    return [mac, ...orElse('Chromium')].flatMap((app) => folders.map((folder) => join(folder, inApp(app))));
  }
  if (platform.os === 'win32') {
    const roots = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
      (key) => platform.env[key] ?? [],
    );
    return [windows, ...orElse('Chromium')].flatMap((folder) =>
      roots.map((root) => join(root, folder, 'Application', `${name}.exe`)),
    );
  }
  return [
    ...onPath(linux, platform),
    `/opt/${opt}/${name}`,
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
    .flatMap((folder) =>
      ['chrome', 'chrome.exe', inApp('Google Chrome for Testing')].map((name) => join(folder, name)),
    );
}

/** `BROWSER_BIN` as it is, or else the first Chrome or Chromium found. With a channel, only that channel's Chrome. */
export function findChrome(channel?: Channel): string | undefined {
  if (process.env.BROWSER_BIN) return process.env.BROWSER_BIN;
  const platform = thisPlatform();
  const usual = usualPrograms('chrome', channel, platform);
  if (channel) return usual.find(isProgram) ?? (channel === 'stable' ? findChrome() : undefined);
  const named = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'].flatMap(
    (name) => onPath(name, platform),
  );
  return [...named, ...usual, ...downloaded()].find(isProgram);
}

/** `BROWSER_BIN` as it is, or else the Edge of that channel. */
export function findEdge(channel?: Channel): string | undefined {
  return process.env.BROWSER_BIN || usualPrograms('msedge', channel, thisPlatform()).find(isProgram);
}

/**
 * If `program` is a snap, a folder that it can read: it has a `/tmp` of its own, and may not enter the home's dot
 * folders. No test with a real snap, as it needs systemd. https://github.com/marp-team/marp-cli/pull/203
 */
export function snapFolder(program: string | undefined, platform = thisPlatform()): string | undefined {
  if (!program || platform.os !== 'linux') return undefined;
  const name = ifReachable(() => {
    if (program.startsWith('/snap/bin/') || basename(realpathSync(program)) === 'snap')
      return basename(program);
    if (statSync(program).size > SCRIPT_BYTES) return undefined;
    return /^exec \/snap\/bin\/([\w-]+)/m.exec(readFileSync(program, 'latin1'))?.[1];
  });
  return name && pathOn(platform).join(platform.home, 'snap', name, 'common');
}
