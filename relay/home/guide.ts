/** What a new user is told. */
import { homePath } from '../../shared/wire/home.ts';
import { copyToClipboard } from '../system/clipboard.ts';
import { type Platform, thisPlatform } from '../system/platform.ts';

const HOW_TO_PASTE: Record<Platform['os'], string> = {
  darwin: 'press Cmd+Shift+G, paste this path, press Return and then "Select"',
  win32: 'paste this path into the "Folder" box and press "Select Folder"',
  // Enter cancels Chrome's GTK picker. Seen in Chrome 156; no test, as the picker is the desktop's.
  linux: 'press Ctrl+L, paste this path and click "Open" (Enter cancels)',
};

/** Scripts that set up many homes want neither the welcome page nor their clipboard changed. */
export const wantsWelcome = (): boolean => process.env.TABWIRE_WELCOME !== '0';

export function loadingSteps(
  copied = false,
  folder = homePath('extension'),
  { os }: Pick<Platform, 'os'> = thisPlatform(),
): string {
  return [
    'To load the extension into Chrome:',
    '  1. Open chrome://extensions and turn on "Developer mode". Leave it on, or Chrome turns Tabwire off.',
    '  2. Press "Load unpacked". The picker does not show hidden folders, so',
    `     ${HOW_TO_PASTE[os]}${copied ? '. It is on your clipboard' : ''}:`,
    `     ${folder}`,
  ].join('\n');
}

/** The steps, with the folder's path put on the clipboard where there is one. */
export async function offerLoadingSteps(): Promise<string> {
  return loadingSteps(wantsWelcome() && (await copyToClipboard(homePath('extension'))));
}
