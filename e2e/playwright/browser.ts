import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CdpClient } from '../cdp/client.ts';
import { startChrome } from '../harness/chrome.ts';
import { startDisplay } from '../harness/display.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { loggedErrors, startRelay } from '../harness/relay.ts';

/** `tabwire` is the user's own Chrome without the link, `link` the same with it, and `chromium` Chromium's own socket. */
export const SIDES = ['tabwire', 'link', 'chromium'];

/** The harness always loads an extension. */
function writeEmptyExtension(home) {
  mkdirSync(join(home, 'extension'));
  writeFileSync(join(home, 'extension/manifest.json'), '{"manifest_version":3,"name":"Empty","version":"1"}');
  return home;
}

export async function startBrowser(side, headed) {
  const folder = temporaryFolder('playwright');
  const profile = join(folder, 'profile');
  const display = headed ? await startDisplay() : undefined;
  // The tests' fixture clears the cookies after each case.
  const args = [
    '--allow-clearing-profile',
    ...(side === 'link' ? ['--link', '--user-data-dir', profile] : []),
  ];
  const relay = side === 'chromium' ? undefined : await startRelay({ args });
  const chrome = await startChrome({
    ...display?.chrome,
    home: relay?.home ?? writeEmptyExtension(folder),
    profile,
    backDoor: side !== 'tabwire',
    args: ['--silent-debugger-extension-api', ...(display?.chrome.args ?? [])],
    // Downloads go to the home folder.
    env: { ...display?.chrome.env, HOME: folder },
  });
  const url = relay
    ? relay.url.replace(/session$/, 'cdp')
    : `ws://127.0.0.1:${readFileSync(join(profile, 'DevToolsActivePort'), 'utf8').replace('\n', '')}`;
  // This waits for the extension. The link connects at the first command that needs it.
  const client = await CdpClient.connect(url);
  if (side === 'link') await client.send('SystemInfo.getProcessInfo');
  await client.close();
  return {
    url,
    async stop() {
      await Promise.all([chrome.stop(), relay?.stop()]);
      await display?.stop();
      removeFolder(folder);
      for (const line of loggedErrors) console.error(line);
    },
  };
}
