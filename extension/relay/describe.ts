import type { BrowserDescription } from '../../shared/wire/profile.ts';
import { profileId, profileName } from './profile.ts';

interface UserAgentData {
  getHighEntropyValues(hints: string[]): Promise<{ fullVersionList?: { brand: string; version: string }[] }>;
}

const PLATFORMS: Record<string, string> = { win: 'windows', cros: 'chromeos' };

export async function describeBrowser(): Promise<BrowserDescription> {
  const { userAgent, userAgentData } = navigator as Navigator & { userAgentData?: UserAgentData };
  const [id, name, hints, { os }, incognitoAllowed, fileAccessAllowed, targets] = await Promise.all([
    profileId(),
    profileName(),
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
    profileName: name,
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
