import { existsSync } from 'node:fs';
import { homePath, readHomeFile } from '../../../shared/wire/home.ts';
import { LOG_FILE } from '../../home/setup.ts';
import { thisPlatform } from '../../system/platform.ts';
import { launcherPath } from '../autostart/plan.ts';
import { type Autostart, CLI, registered, wantedPlaces, whatMoved } from '../autostart/registration.ts';
import type { Finding } from './finding.ts';

const AGAIN = 'Run "tabwire autostart on" again.';

async function whereMissing(record: Autostart): Promise<string[]> {
  const [wanted, found] = await Promise.all([wantedPlaces(record.userDataDirs), registered()]);
  return [
    ...wanted.manifests.filter((path) => !found.files.includes(path)),
    ...wanted.registryKeys.filter((key) => !found.registryKeys.includes(key)),
  ];
}

/** `relay` is the one that is running, if any. */
export async function* checkAutostart(relay: { autostarted?: boolean } | undefined): AsyncIterable<Finding> {
  const record = await readHomeFile('autostart.json');
  if (!record)
    return yield ['note', 'Autostart', 'Off. With "tabwire autostart on", Chrome starts the relay.'];
  const launcher = launcherPath(homePath(), thisPlatform());
  const fault = existsSync(launcher) ? whatMoved(record) : `${launcher} is missing`;
  if (fault) return yield ['FAIL', 'Autostart', `${fault}. ${AGAIN}`];
  const missing = await whereMissing(record);
  if (missing.length) {
    yield [
      relay?.autostarted ? 'note' : 'FAIL',
      'Autostart',
      `It is not registered in ${missing.join(', ')}. ${AGAIN}`,
    ];
  }
  if (record.cli !== CLI) {
    yield [
      'note',
      'Autostart',
      `Chrome starts another copy of Tabwire, ${record.cli}. For this one: ${AGAIN}`,
    ];
  }
  let state = 'On.';
  if (relay?.autostarted)
    state = 'On. Chrome started this relay, which serves every profile and ends with the last.';
  else if (relay) state = 'On. This relay was started by hand; Chrome starts its own when it stops.';
  yield ['ok', 'Autostart', `${state} Log: ${homePath(LOG_FILE)}`];
}
