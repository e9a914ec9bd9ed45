import { onMessage, sendMessage } from 'webext-bridge/popup';
import browser from 'webextension-polyfill';
import { messageOf } from '../../shared/errors.ts';
import { type Commands, find, render } from './render.ts';

function report(failure: string | undefined): void {
  Object.assign(find('#failure'), {
    hidden: !failure,
    textContent: failure ? `That did not work: ${failure}` : '',
  });
}

async function goTo(tab: number): Promise<undefined> {
  const { windowId } = await browser.tabs.update(tab, { active: true });
  if (windowId !== undefined) await browser.windows.update(windowId, { focused: true });
}

const commands: Commands = {
  act: (action) => void sendMessage('act', action).catch(messageOf).then(report),
  goTo: (tab) => void goTo(tab).catch(messageOf).then(report),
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
