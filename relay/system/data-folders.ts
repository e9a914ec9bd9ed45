/** Where browsers keep their user data. */
import { type Platform, pathOn } from './platform.ts';

/** By the brand that the extension reports. */
const FOLDERS: Record<string, Record<Platform['os'], string[]>> = {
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

function namesOf(brand: string | undefined, os: Platform['os']): string[] {
  const own = brand && Object.hasOwn(FOLDERS, brand) ? FOLDERS[brand] : undefined;
  return (own ? [own] : Object.values(FOLDERS)).flatMap((each) => each[os]);
}

/** The usual folders of one brand, or of all when it is not one of those known. Snap's and Flatpak's are left out. */
export function plainFolders(brand: string | undefined, platform: Platform): string[] {
  const { os, env, home } = platform;
  const { join } = pathOn(platform);
  const root = {
    linux: env.CHROME_CONFIG_HOME || env.XDG_CONFIG_HOME || join(home, '.config'),
    darwin: join(home, 'Library/Application Support'),
    win32: env.LOCALAPPDATA || join(home, 'AppData/Local'),
  }[os];
  return namesOf(brand, os).map((name) => join(root, name, os === 'win32' ? 'User Data' : ''));
}

export function sandboxedFolders(brand: string | undefined, platform: Platform): string[] {
  return (platform.os === 'linux' ? LINUX_SANDBOXES : []).flatMap((sandbox) =>
    namesOf(brand, 'linux').map((name) => pathOn(platform).join(platform.home, sandbox, name)),
  );
}

export function usualFolders(brand: string | undefined, platform: Platform): string[] {
  return [...plainFolders(brand, platform), ...sandboxedFolders(brand, platform)];
}
