import { onMessage, sendMessage } from 'webext-bridge/options';
import { messageOf } from '../../../shared/errors.ts';
import { find, renderStatus, showFailure } from '../dom.ts';
import { SNIPPETS, type Snippet } from './snippets.ts';

// The worker can talk to only one copy of this page, so an older one would show stale settings.
const copies = new BroadcastChannel('welcome');
copies.onmessage = () => window.close();
copies.postMessage('opened');

onMessage('show', ({ data: view }) => {
  renderStatus(view);
  find<HTMLInputElement>(`#scope-${view.settings.scope}`).checked = true;
  find('#autostart-hint').hidden = Boolean(view.relay.autostart);
  document.body.ariaBusy = 'false';
});

for (const scope of ['all', 'shared'] as const) {
  find(`#scope-${scope}`).onchange = () =>
    void sendMessage('act', { type: 'set', settings: { scope } }).catch(messageOf).then(showFailure);
}

function showSnippet({ needs, code }: Snippet): void {
  find('#needs').textContent = needs;
  find('#snippet').textContent = code;
  const copy = find('#copy');
  copy.textContent = 'Copy';
  copy.onclick = () =>
    navigator.clipboard.writeText(`${code}\n`).then(
      () => copy.replaceChildren('Copied'),
      (error) => showFailure(messageOf(error)),
    );
}

for (const [index, snippet] of SNIPPETS.entries()) {
  const label = document.createElement('label');
  const choice = { type: 'radio', name: 'client', checked: !index, onchange: () => showSnippet(snippet) };
  label.append(Object.assign(document.createElement('input'), choice), snippet.client);
  find('#client-choices').append(label);
  if (!index) showSnippet(snippet);
}
