import type { View } from '../control/messages.ts';

export interface Status {
  tone: 'good' | 'warn' | 'bad' | 'idle';
  title: string;
  /** Commands are in double quotes. */
  detail: string;
}

const RELAY_PROBLEMS = {
  unpaired: 'Not paired with the relay',
  mismatch: 'Versions differ',
  'not-set-up': 'Not set up',
  'autostart-failed': 'Chrome could not start the relay',
};

export function statusOf({ relay, settings, problem, siteAccess, clients }: View): Status {
  if (problem) {
    const detail = `${problem}. Check the choices below, then press Resume. That replaces the stored settings.`;
    return { tone: 'bad', title: 'Paused for safety', detail };
  }
  if (settings.paused) {
    return { tone: 'warn', title: 'Paused', detail: 'No client can connect until you press Resume.' };
  }
  if (!siteAccess) {
    const detail = `Tabwire needs it to find the relay and to use cookies. Right-click its icon, choose Manage extension, and set Site access to On all sites.`;
    return { tone: 'bad', title: 'Site access is withheld', detail };
  }
  const { status, detail } = relay;
  if (status === 'searching') return { tone: 'idle', title: 'Waiting for a relay', detail };
  if (status !== 'connected') return { tone: 'bad', title: RELAY_PROBLEMS[status], detail };
  if (clients.length) return { tone: 'good', title: 'In use', detail };
  return {
    tone: 'good',
    title: 'Ready',
    detail: `${detail} For the address that clients need, run "tabwire url".`,
  };
}
