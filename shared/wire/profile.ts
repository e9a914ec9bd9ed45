/** What the extension tells the relay of its browser profile. */
import type { Call, Nothing } from './peer.ts';

export const MAX_PROFILE_NAME = 64;

export interface BrowserDescription {
  /** Tells apart the profiles that have the extension. */
  profile: string;
  /** What the user has called it in the popup, or nothing. */
  profileName: string;
  extensionId: string;
  userAgent: string;
  browserName: string;
  browserVersion: string;
  platformName: string;
  incognitoAllowed: boolean;
  fileAccessAllowed: boolean;
  /** The maker's name for the browser, such as "Google Chrome" or "Brave". */
  brand: string;
  /** The CDP id of the extension's worker. Only a link to this same browser knows it. */
  workerTarget: string;
}

/** Served by the extension. */
export interface ProfileCalls {
  'browser.describe': Call<Nothing, BrowserDescription>;
}
