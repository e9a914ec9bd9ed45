/** What tells this profile from the others that have the extension. */
import { isRecord } from '../../shared/protocol/validate.ts';
import { randomHex } from '../../shared/wire/pairing.ts';
import { MAX_PROFILE_NAME } from '../../shared/wire/profile.ts';

const VERSION = 1;
const NAME_KEY = 'profileName';

let id: Promise<string> | undefined;

async function loadId(): Promise<string> {
  const { profileId } = await chrome.storage.local.get('profileId');
  if (typeof profileId === 'string') return profileId;
  const fresh = randomHex(4);
  await chrome.storage.local.set({ profileId: fresh });
  return fresh;
}

/** It never changes, so a client can always choose this profile by it. */
export function profileId(): Promise<string> {
  id ??= loadId();
  return id;
}

/** One line with nothing that cannot be seen, since it is shown in terminals and typed into scripts. */
export function tidyName(text: string): string {
  const line = text
    .normalize()
    .replace(/[\p{Cc}\p{Bidi_Control}\u200b\s]+/gu, ' ')
    .trim();
  return [...line].slice(0, MAX_PROFILE_NAME).join('').trim();
}

/** Empty until the user gives one. */
export async function profileName(): Promise<string> {
  const stored = (await chrome.storage.local.get(NAME_KEY))[NAME_KEY];
  return isRecord(stored) && stored.version === VERSION && typeof stored.name === 'string' ? stored.name : '';
}

/** Resolves with the name as it is stored. */
export async function renameProfile(text: string): Promise<string> {
  const name = tidyName(text);
  await chrome.storage.local.set({ [NAME_KEY]: { version: VERSION, name } });
  return name;
}
