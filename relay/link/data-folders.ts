/** Where a running browser says that it takes remote debugging. */
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export interface Endpoint {
  folder: string;
  port: number;
  url: string;
}

type System = 'linux' | 'darwin' | 'win32';

/** By the brand that the extension reports. */
const FOLDERS: Record<string, Record<System, string[]>> = {
  'Google Chrome': {
    linux: ['', '-beta', '-unstable', '-canary'].map((suffix) => `google-chrome${suffix}`),
    darwin: ['', ' Beta', ' Dev', ' Canary'].map((suffix) => `Google/Chrome${suffix}`),
    win32: ['', ' Beta', ' Dev', ' SxS'].map((suffix) => `Google/Chrome${suffix}`),
  },
  Chromium: { linux: ['chromium'], darwin: ['Chromium'], win32: ['Chromium'] },
  'Microsoft Edge': {
    linux: ['', '-beta', '-dev'].map((suffix) => `microsoft-edge${suffix}`),
    darwin: ['', ' Beta', ' Dev', ' Canary'].map((suffix) => `Microsoft Edge${suffix}`),
    win32: ['', ' Beta', ' Dev', ' SxS'].map((suffix) => `Microsoft/Edge${suffix}`),
  },
  Brave: {
    linux: ['BraveSoftware/Brave-Browser'],
    darwin: ['BraveSoftware/Brave-Browser'],
    win32: ['BraveSoftware/Brave-Browser'],
  },
};

/** Snap and Flatpak give each browser a home of its own. */
const LINUX_SANDBOXES = [
  'snap/chromium/common',
  'snap/brave/current/.config',
  ...['com.google.Chrome', 'org.chromium.Chromium', 'com.microsoft.Edge', 'com.brave.Browser'].map(
    (app) => `.var/app/${app}/config`,
  ),
];

/** The usual folders of one brand, or of all when it is not one of those known. */
export function usualFolders(
  brand = '',
  system: string = process.platform,
  env = process.env,
  home = homedir(),
): string[] {
  const own = Object.hasOwn(FOLDERS, brand) ? FOLDERS[brand] : undefined;
  const names = (of: System): string[] => (own ? [own] : Object.values(FOLDERS)).flatMap((each) => each[of]);
  if (system === 'darwin')
    return names('darwin').map((name) => join(home, 'Library/Application Support', name));
  if (system === 'win32') {
    return names('win32').map((name) =>
      join(env.LOCALAPPDATA || join(home, 'AppData/Local'), name, 'User Data'),
    );
  }
  const config = env.CHROME_CONFIG_HOME || env.XDG_CONFIG_HOME || join(home, '.config');
  const roots = [config, ...LINUX_SANDBOXES.map((sandbox) => join(home, sandbox))];
  return roots.flatMap((root) => names('linux').map((name) => join(root, name)));
}

async function readEndpoint(folder: string): Promise<Endpoint[]> {
  const text = await readFile(join(folder, 'DevToolsActivePort'), 'utf8').catch(() => '');
  const [, port, path] = /^(\d+)\s+(\/[\w/-]+)\s*$/.exec(text) ?? [];
  return Number(port) > 0 && Number(port) < 65536
    ? [{ folder, port: Number(port), url: `ws://127.0.0.1:${port}${path}` }]
    : [];
}

export async function findEndpoints(userDataDir: string | undefined, brand?: string): Promise<Endpoint[]> {
  const folders = userDataDir ? [resolve(userDataDir)] : usualFolders(brand);
  return (await Promise.all(folders.map(readEndpoint))).flat();
}
