import { localAddresses, runningRelay } from '../../shared/wire/home.ts';
import { hostPlatform } from '../capabilities/matching.ts';

/** The TOML with which a Selenium Grid 4 node on this machine passes its sessions to the relay. */
export async function gridConfig(): Promise<string> {
  const url = (await localAddresses()).http;
  const slots = (await runningRelay())?.maxSessions ?? 1;
  const stereotype = { browserName: 'chrome', platformName: hostPlatform };
  return [
    '[node]',
    'detect-drivers = false',
    `max-sessions = ${slots}`,
    'override-max-sessions = true',
    '',
    '[relay]',
    `url = "${url}"`,
    'status-endpoint = "/status"',
    'protocol-version = "HTTP/1.1"',
    `configs = ["${slots}", ${JSON.stringify(JSON.stringify(stereotype))}]`,
  ].join('\n');
}
