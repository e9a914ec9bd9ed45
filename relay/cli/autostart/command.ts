/** `tabwire autostart`. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { configuredPort, homePath, readHomeFile } from '../../../shared/wire/home.ts';
import { offerLoadingSteps } from '../../home/guide.ts';
import { LOG_FILE, readPairing, refreshPairing } from '../../home/setup.ts';
import { sandboxedFolders } from '../../system/data-folders.ts';
import { thisPlatform } from '../../system/platform.ts';
import { liveRelay, stopRelay } from '../other-relay.ts';
import { setUp } from '../setup.ts';
import { ensureRelay } from './host.ts';
import { register, unregister, whatMoved } from './registration.ts';

export async function autostartOn(options: { link?: boolean; userDataDir?: string[] }): Promise<void> {
  const before = await readPairing();
  // Chrome will not have this terminal's PORT.
  const build = await setUp(process.env.PORT ? await configuredPort() : undefined);
  const userDataDirs = (options.userDataDir ?? []).map((folder) => resolve(folder));
  const { done, refusals } = await register({ link: options.link ?? false, userDataDirs });
  if (!done.length) await unregister();
  await refreshPairing();
  if (!done.length) throw new Error(`Autostart is off: no browser could be told. ${refusals.join(' ')}`);
  const lines = [
    'Autostart is on: Chrome starts the relay, which ends with the last Chrome. It is registered in',
    ...done.map((place) => `  ${place}`),
    ...refusals,
    `The relay's log is ${homePath(LOG_FILE)}`,
  ];
  if (sandboxedFolders(undefined, thisPlatform()).some(existsSync)) {
    lines.push(
      'A browser from Snap or Flatpak may not start other programs. For that one, run "tabwire serve".',
    );
  }
  const running = await liveRelay();
  if (running?.autostarted) lines.push('The relay that is running keeps its options until Chrome restarts.');
  else if (running)
    lines.push('A relay that you started is running. Chrome starts its own when that one stops.');
  // An extension that is running may be too old to know of autostart. It reloads when it meets a newer relay.
  else if (before && before.build !== build) await ensureRelay();
  if (!before) lines.push(await offerLoadingSteps());
  console.log(lines.join('\n'));
}

export async function autostartOff(): Promise<void> {
  const wasOn = await unregister();
  await refreshPairing();
  const running = await liveRelay();
  if (running?.autostarted) await stopRelay(running);
  const stopped = running?.autostarted ? ', and the relay that Chrome started has stopped' : '';
  console.log(wasOn || stopped ? `Autostart is off${stopped}.` : 'Autostart was not on.');
}

export async function autostartStatus(): Promise<void> {
  const record = await readHomeFile('autostart.json');
  const moved = record && whatMoved(record);
  if (moved) console.log(`Autostart is on, but ${moved}. Run "tabwire autostart on" again.`);
  else console.log(`Autostart is ${record ? 'on' : 'off'}.`);
}
