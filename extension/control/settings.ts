/** The user's settings, and the format in which they are stored. */

import { isRecord } from '../../shared/protocol/validate.ts';
import { log } from '../log.ts';

export interface Settings {
  paused: boolean;
  scope: 'all' | 'shared';
  keepFramesOut: boolean;
}

export interface StoredSettings {
  settings: Settings;
  /** Why what is stored is not in force. */
  problem?: string;
}

const VERSION = 1;
const KEY = 'settings';
const DEFAULTS: Settings = { paused: false, scope: 'all', keepFramesOut: false };

/** In force while the user's own choice is not known. */
export const CLOSED: Settings = { paused: true, scope: 'shared', keepFramesOut: false };

const UNREADABLE = "Tabwire's settings could not be read";

export function parseSettings(stored: unknown): StoredSettings {
  if (stored === undefined) return { settings: DEFAULTS };
  const { version, paused, scope, keepFramesOut } = isRecord(stored)
    ? stored
    : ({} as Record<string, unknown>);
  if (typeof version === 'number' && version > VERSION) {
    return { settings: CLOSED, problem: "Tabwire's settings were saved by a newer version" };
  }
  const whole =
    version === VERSION &&
    typeof paused === 'boolean' &&
    typeof keepFramesOut === 'boolean' &&
    (scope === 'all' || scope === 'shared');
  return whole ? { settings: { paused, scope, keepFramesOut } } : { settings: CLOSED, problem: UNREADABLE };
}

export async function loadSettings(): Promise<StoredSettings> {
  // Content scripts run in the processes of web pages.
  chrome.storage.local
    .setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' })
    .catch((error) => log.warn('Could not close the settings to content scripts', error));
  try {
    return parseSettings((await chrome.storage.local.get(KEY))[KEY]);
  } catch (error) {
    log.warn('Could not read the settings', error);
    return { settings: CLOSED, problem: UNREADABLE };
  }
}

export function saveSettings(settings: Settings): Promise<void> {
  return chrome.storage.local.set({ [KEY]: { version: VERSION, ...settings } });
}
