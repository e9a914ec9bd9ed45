/** `tabwire setup`. */
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { configuredPort, homePath, readHomeFile, runningRelay, snapHome } from '../../shared/wire/home.ts';
import { checkPort } from '../../shared/wire/ports.ts';
import { findChrome, snapFolder } from '../chrome/find.ts';
import { offerLoadingSteps } from '../home/guide.ts';
import { ensureSecrets, installExtension, readExtension, writeHomeFile } from '../home/setup.ts';

/** A new user whose browser is the Chromium snap gets a home that it can read. An existing home never moves. */
export async function chooseHome(): Promise<void> {
  if (process.env.TABWIRE_HOME || existsSync(homePath())) return;
  if (snapFolder(findChrome()) === dirname(snapHome()))
    await mkdir(snapHome(), { recursive: true, mode: 0o700 });
}

/** Writes the secrets and the extension's folder, and remembers `port`. Returns the build. */
export async function setUp(port: number | undefined): Promise<string> {
  if (port) checkPort(port, '--port');
  const secrets = await ensureSecrets();
  if (port) await writeHomeFile('settings.json', { ...(await readHomeFile('settings.json')), port });
  const relay = await runningRelay();
  const chosen = port || (relay && !relay.launch ? relay.port : await configuredPort());
  const extension = await readExtension();
  await installExtension(extension, secrets, chosen);
  return extension.build;
}

export async function setup({ port }: { port?: number }): Promise<void> {
  await setUp(port);
  const next = (await readHomeFile('autostart.json'))
    ? 'Autostart is on, so Chrome then starts the relay.'
    : 'Then run "tabwire serve", or "tabwire autostart on" to need no terminal.';
  console.log(`${await offerLoadingSteps()}\n${next}`);
}
