import { INSTALLED_PAIRING } from '../../shared/wire/pairing.ts';
import { listen } from '../browser/tabs/chrome-tabs.ts';
import { harmless, logUnexpected } from '../log.ts';
import { readPairing } from '../relay/pairing-file.ts';
import { profileId } from '../relay/profile.ts';
import { WELCOME_PAGE } from './messages.ts';

/** When Chrome is started with the extension, the worker can run before there is a window. */
async function normalWindow(): Promise<number | undefined> {
  const created = Promise.withResolvers<chrome.windows.Window>();
  const stop = listen(chrome.windows.onCreated, (window) => {
    if (window.type === 'normal' && !window.incognito) created.resolve(window);
  });
  try {
    const open = (await chrome.windows.getAll({ windowTypes: ['normal'] })).filter(
      ({ incognito }) => !incognito,
    );
    return (open.find(({ focused }) => focused) ?? open[0] ?? (await created.promise)).id;
  } finally {
    stop();
  }
}

async function welcome(isNew: Promise<boolean>): Promise<void> {
  const pairing = await readPairing();
  const wanted = !pairing || (pairing.id === INSTALLED_PAIRING && pairing.welcome !== false);
  if (!wanted || !(await isNew)) return;
  // Stores something, so that the next start is not the first.
  await profileId();
  // It comes to the front only for someone who has just pressed "Load unpacked".
  const loader = (await chrome.tabs.query({ active: true })).find(({ url = '' }) =>
    /^(?!https?:)\w+:\/\/extensions\b/.test(url),
  );
  const windowId = loader?.windowId ?? (await normalWindow());
  await chrome.tabs
    .create({ url: WELCOME_PAGE, windowId, active: Boolean(loader) })
    .catch(harmless('The welcome page is also the options page'));
}

/** Opens the welcome page on the first install. Call it in the worker's first turn, before anything is stored. */
export function welcomeOnInstall(): void {
  // With --load-extension each start is an install. Seen in Chrome 156; test: e2e/relay/welcome.test.ts, "it does not open again".
  const isNew = chrome.storage.local.getKeys().then(
    (keys) => !keys.length,
    () => false,
  );
  chrome.runtime.onInstalled.addListener(({ reason }) => {
    if (reason === 'install') welcome(isNew).catch(logUnexpected);
  });
}
