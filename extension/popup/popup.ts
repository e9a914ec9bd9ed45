import { onMessage, sendMessage } from 'webext-bridge/popup';
import browser from 'webextension-polyfill';
import { messageOf } from '../../shared/errors.ts';
import { MAX_PROFILE_NAME } from '../../shared/wire/profile.ts';
import { find, showFailure } from './dom.ts';
import { type Commands, render } from './render.ts';

async function goTo(tab: number): Promise<undefined> {
  const { windowId } = await browser.tabs.update(tab, { active: true });
  if (windowId !== undefined) await browser.windows.update(windowId, { focused: true });
}

const commands: Commands = {
  act: (action) => void sendMessage('act', action).catch(messageOf).then(showFailure),
  goTo: (tab) => void goTo(tab).catch(messageOf).then(showFailure),
};

/** Private windows are never in scope. */
const currentTab = browser.tabs
  .query({ active: true, currentWindow: true })
  .then(([tab]) => (tab?.incognito ? undefined : tab?.id));

let shown = '';
onMessage('show', async ({ data: view }) => {
  const current = await currentTab;
  // A redraw between the press and the release of a mouse button would swallow the click.
  if (shown === JSON.stringify(view)) return;
  shown = JSON.stringify(view);
  render(view, current, commands);
});

for (const scope of ['all', 'shared'] as const) {
  find(`#scope-${scope}`).onchange = () => commands.act({ type: 'set', settings: { scope } });
}
const keepFramesOut = find<HTMLInputElement>('#keep-frames-out');
keepFramesOut.onchange = () =>
  commands.act({ type: 'set', settings: { keepFramesOut: keepFramesOut.checked } });

// A click elsewhere closes the popup with no change event, so each keystroke is stored.
const profileName = find<HTMLInputElement>('#profile-name');
profileName.maxLength = MAX_PROFILE_NAME;
profileName.oninput = () => commands.act({ type: 'rename', name: profileName.value });

find('#report').onclick = async () => {
  try {
    await navigator.clipboard.writeText(await sendMessage('report', null));
    find('#report-hint').textContent = 'Copied. It names sites, but no page.';
  } catch (error) {
    showFailure(messageOf(error));
  }
};
