import { HOST_RULES, startChrome } from '../harness/chrome.ts';
import { startDisplay } from '../harness/display.ts';
import { removeFolder, temporaryFolder } from '../harness/processes.ts';
import { startRelay } from '../harness/relay.ts';
import { ProcessGroup } from '../wpt/process.ts';

export const SIDES = ['tabwire', 'tabwire-own-chrome', 'chromedriver'] as const;
export type Side = (typeof SIDES)[number];

export interface RemoteEnd {
  url: string;
  /** For a remote end that launches Chrome. */
  chrome?: { args: string[]; binary?: string };
  stop(): Promise<unknown>;
}

/** What the suite's reference pictures and frames expect of Puppeteer's own `launch`. */
const LIKE_PUPPETEER = ['--force-color-profile=srgb', '--hide-scrollbars', '--mute-audio'];

const chrome = {
  binary: process.env.BROWSER_BIN,
  args: [
    '--headless',
    '--disable-gpu',
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
    HOST_RULES,
    ...LIKE_PUPPETEER,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
};

async function chromeDriver(): Promise<RemoteEnd> {
  const scratch = temporaryFolder('driver');
  const driver = new ProcessGroup(['chromedriver', '--port=0'], { env: { TMPDIR: scratch } });
  const port = await driver.printed(/successfully on port (\d+)/);
  return {
    url: `ws://127.0.0.1:${port}/session`,
    chrome,
    stop: () => driver.stop().then(() => removeFolder(scratch)),
  };
}

async function launching(): Promise<RemoteEnd> {
  const relay = await startRelay({ args: ['--launch', '--headless'] });
  return { url: relay.url, chrome, stop: () => relay.stop() };
}

/** Headed, with the extension loaded beforehand, a tab that is not ours, and no link. */
async function ownChrome(): Promise<RemoteEnd> {
  const [display, relay] = await Promise.all([startDisplay(), startRelay()]);
  const args = [...display.chrome.args, ...LIKE_PUPPETEER];
  const browser = await startChrome({ ...display.chrome, args, home: relay.home, backDoor: false });
  return { url: relay.url, stop: () => Promise.all([browser.stop().then(display.stop), relay.stop()]) };
}

export function startRemoteEnd(side: Side): Promise<RemoteEnd> {
  return { tabwire: launching, 'tabwire-own-chrome': ownChrome, chromedriver: chromeDriver }[side]();
}
