/** How a client behaves in a tab of the user's that it only sees. Clients set up every tab that they are shown. */
import type { Tab } from '../../../../browser/tabs/tab.ts';
import { holdActive } from '../../../input/hold-active.ts';

/** These change how a tab looks, loads or asks. They wait until it is in use. */
const DEFERRED =
  /^(Emulation\.(set|clear|reset)|Page\.(set(FontFamilies|FontSizes|BypassCSP|InterceptFileChooserDialog|DeviceMetricsOverride|TouchEmulationEnabled|AdBlockingEnabled)|clearDeviceMetricsOverride)$|Network\.(setUserAgentOverride|emulateNetworkConditions|overrideNetworkState))/;

/** Input, navigation and captures. */
const USES =
  /^(Input\.|Page\.(navigate|reload|stopLoading|bringToFront|capture|printToPDF|startScreencast|setDocumentContent|handleJavaScriptDialog|close)|DOM\.(focus|setFileInputFiles|scrollIntoViewIfNeeded))/;

/** A script that has not returned by then is taken to wait for something. */
const SLOW_SCRIPT_MS = 250;

export const waitsForUse = (method: string): boolean => DEFERRED.test(method);
export const putsInUse = (method: string): boolean => USES.test(method);
export const runsScript = (method: string): boolean =>
  /^Runtime\.(evaluate|callFunctionOn|awaitPromise)$/.test(method);

/**
 * Keeps a client's script from waiting for ever in a tab that is not in use. Playwright waits for animation frames
 * before its first input, and a background tab has none. And a dialog that the script opens is the client's to answer.
 */
export async function assistScript<T>(tab: Tab, script: Promise<T>, use: () => void): Promise<T> {
  const before = tab.prompt;
  using help = new DisposableStack();
  const timer = setTimeout(() => {
    if (tab.prompt && tab.prompt !== before) use();
    else help.use(holdActive(tab));
  }, SLOW_SCRIPT_MS);
  help.defer(() => clearTimeout(timer));
  return await script;
}
