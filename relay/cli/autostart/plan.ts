/** What a native messaging host consists of on each system. https://developer.chrome.com/docs/extensions/develop/concepts/native-messaging */
import { hostName } from '../../../shared/wire/autostart.ts';
import { plainFolders } from '../../system/data-folders.ts';
import { type Platform, pathOn } from '../../system/platform.ts';

export interface Host {
  /** `TABWIRE_HOME`. */
  home: string;
  extensionId: string;
  /** Paths of Node, to try in turn. */
  nodes: string[];
  cli: string;
}

/** The hidden command that the launcher runs. */
export const HOST_COMMAND = 'native-host';

const REGISTRY: Record<string, string> = {
  'Google Chrome': 'Google\\Chrome',
  Chromium: 'Chromium',
  'Microsoft Edge': 'Microsoft\\Edge',
  Brave: 'BraveSoftware\\Brave-Browser',
};

export const launcherPath = (home: string, platform: Pick<Platform, 'os'>): string =>
  pathOn(platform).join(home, platform.os === 'win32' ? 'tabwire-host.cmd' : 'tabwire-host.sh');

/** Chrome's `PATH` seldom has Node, so it is only the last resort. */
function shellLauncher({ home, nodes, cli }: Host): string[] {
  const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  return [
    '#!/bin/sh',
    '# Written by "tabwire autostart on". Chrome runs it to start the relay.',
    `export TABWIRE_HOME=${quote(home)}`,
    `for node in ${nodes.map(quote).join(' ')} "$(command -v node)"; do`,
    `  [ -x "$node" ] && exec "$node" ${quote(cli)} ${HOST_COMMAND}`,
    'done',
    'exit 1',
  ];
}

/** No path on Windows has a double quote, and within a pair of them only `%` means anything to cmd. */
function batchLauncher({ home, nodes, cli }: Host): string[] {
  const literal = (text: string): string => text.replaceAll('%', '%%');
  return [
    '@echo off',
    'rem Written by "tabwire autostart on". Chrome runs it to start the relay.',
    'setlocal DisableDelayedExpansion',
    // The rest of the file is UTF-8. Without `<nul`, chcp would take Chrome's message.
    '"%SystemRoot%\\System32\\chcp.com" 65001 <nul >nul',
    `set "TABWIRE_HOME=${literal(home)}"`,
    'set "TABWIRE_NODE=node.exe"',
    ...nodes
      .map(literal)
      .reverse()
      .map((node) => `if exist "${node}" set "TABWIRE_NODE=${node}"`),
    `"%TABWIRE_NODE%" "${literal(cli)}" ${HOST_COMMAND}`,
  ];
}

export function launcherText(host: Host, { os }: Pick<Platform, 'os'>): string {
  return os === 'win32' ? `${batchLauncher(host).join('\r\n')}\r\n` : `${shellLauncher(host).join('\n')}\n`;
}

export function manifestText(
  { home, extensionId }: Pick<Host, 'home' | 'extensionId'>,
  platform: Platform,
): string {
  const manifest = {
    name: hostName(extensionId),
    description: 'Starts the Tabwire relay',
    path: launcherPath(home, platform),
    type: 'stdio',
    allowed_origins: [`chrome-extension://${extensionId}/`],
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

export interface Places {
  manifests: string[];
  /** On Windows, the keys that name the one manifest. */
  registryKeys: string[];
}

/**
 * Where this user's browsers look for the host. `exists` says whether a data folder does, and `userDataDirs` are
 * data folders in unusual places. Snap and Flatpak let no browser run Node, so theirs are left out.
 */
export function hostPlaces(
  { home, extensionId }: Pick<Host, 'home' | 'extensionId'>,
  userDataDirs: string[],
  platform: Platform,
  exists: (folder: string) => boolean,
): Places {
  const { join } = pathOn(platform);
  const name = hostName(extensionId);
  const isUsed = (brand: string): boolean => plainFolders(brand, platform).some(exists);
  const stable = (brand: string): string[] => plainFolders(brand, platform).slice(0, 1);
  if (platform.os === 'win32') {
    // The others fall back on Chrome's key.
    const brands = Object.keys(REGISTRY).filter((brand) => brand === 'Google Chrome' || isUsed(brand));
    return {
      manifests: [join(home, `${name}.json`)],
      registryKeys: brands.map(
        (brand) => `HKCU\\Software\\${REGISTRY[brand]}\\NativeMessagingHosts\\${name}`,
      ),
    };
  }
  const folders = [...userDataDirs, ...plainFolders(undefined, platform).filter(exists)];
  // There Brave reads Chrome's. https://github.com/keepassxreboot/keepassxc-browser/issues/2956
  if (platform.os === 'darwin' && isUsed('Brave')) folders.push(...stable('Google Chrome'));
  // No browser has run yet.
  if (!folders.length) folders.push(...stable('Google Chrome'), ...stable('Chromium'));
  return {
    manifests: [...new Set(folders)].map((folder) => join(folder, 'NativeMessagingHosts', `${name}.json`)),
    registryKeys: [],
  };
}
