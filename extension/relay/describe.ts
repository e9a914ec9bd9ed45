import { randomHex } from '../../shared/wire/pairing.ts';
import type { BrowserDescription } from '../../shared/wire/profile.ts';

interface UserAgentData {
  getHighEntropyValues(hints: string[]): Promise<{ fullVersionList?: { brand: string; version: string }[] }>;
}

const PLATFORMS: Record<string, string> = { win: 'windows', cros: 'chromeos' };

let profile: Promise<string> | undefined;

async function loadProfileId(): Promise<string> {
  const { profileId } = await chrome.storage.local.get('profileId');
  if (typeof profileId === 'string') return profileId;
  const fresh = randomHex(4);
  await chrome.storage.local.set({ profileId: fresh });
  return fresh;
}

/** The lasting name by which a client chooses this profile. */
export function profileId(): Promise<string> {
  profile ??= loadProfileId();
  return profile;
}

export async function describeBrowser(): Promise<BrowserDescription> {
  const { userAgent, userAgentData } = navigator as Navigator & { userAgentData?: UserAgentData };
  const [id, hints, { os }, incognitoAllowed, fileAccessAllowed, targets] = await Promise.all([
    profileId(),
    userAgentData?.getHighEntropyValues(['fullVersionList']),
    chrome.runtime.getPlatformInfo(),
    chrome.extension.isAllowedIncognitoAccess(),
    chrome.extension.isAllowedFileSchemeAccess(),
    chrome.debugger.getTargets(),
  ]);
  // One entry of the list is made up, with a name like "Not A(Brand".
  const brands = hints?.fullVersionList?.filter(({ brand }) => !/not.a.brand/i.test(brand)) ?? [];
  const maker = brands.find(({ brand }) => brand !== 'Chromium') ?? brands[0];
  return {
    profile: id,
    extensionId: chrome.runtime.id,
    userAgent,
    browserName: maker?.brand === 'Microsoft Edge' ? 'msedge' : 'chrome',
    browserVersion: maker?.version || (/Chrome\/([\d.]+)/.exec(userAgent)?.[1] ?? ''),
    platformName: PLATFORMS[os] ?? os,
    incognitoAllowed,
    fileAccessAllowed,
    brand: maker?.brand ?? 'Chromium',
    workerTarget: targets.find(({ url }) => url === location.href)?.id ?? '',
  };
}
