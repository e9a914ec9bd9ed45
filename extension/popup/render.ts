/** Draws a view. Names and titles come from clients and pages, so they are only ever set as text. */
import type { Action, ClientView, TabView, View } from '../control/messages.ts';
import { find, renderStatus } from './dom.ts';

export interface Commands {
  act(action: Action): void;
  goTo(tab: number): void;
}

function fromTemplate(id: string, name: string, hint: string): HTMLElement {
  const item = find('li', document.importNode(find<HTMLTemplateElement>(`#${id}`).content, true));
  Object.assign(find('.name', item), { textContent: name, title: name });
  find('.hint', item).textContent = hint;
  return item;
}

const nameOf = ({ title, url }: TabView): string => title || url || 'New tab';

/** `list` makes the ids unique, by which the focus finds its way back after a redraw. */
function tabItem(tab: TabView, list: string, { goTo }: Commands): HTMLElement {
  const { id, url } = tab;
  const item = fromTemplate('tab', nameOf(tab), URL.parse(url)?.host || (url === nameOf(tab) ? '' : url));
  const button = find<HTMLButtonElement>('button', item);
  if (id === undefined) button.disabled = true;
  else Object.assign(button, { id: `${list}-${id}`, onclick: () => goTo(id) });
  return item;
}

function sharedItem(tab: TabView, commands: Commands): HTMLElement {
  const item = tabItem(tab, 'shared', commands);
  item.append(
    Object.assign(document.createElement('button'), {
      id: `unshare-${tab.id}`,
      textContent: 'Unshare',
      ariaLabel: `Unshare ${nameOf(tab)}`,
      onclick: () => commands.act({ type: 'share', tab: tab.id ?? -1, shared: false }),
    }),
  );
  return item;
}

function clientItem({ session, name, startTime, tabs }: ClientView, commands: Commands): HTMLElement {
  const since = new Date(startTime).toLocaleTimeString([], { timeStyle: 'short' });
  const count = `${tabs.length || 'no'} ${tabs.length === 1 ? 'tab' : 'tabs'} in use`;
  const item = fromTemplate('client', name, `Since ${since}, ${count}`);
  Object.assign(find('button', item), {
    id: `end-${session}`,
    ariaLabel: `End the session of ${name}`,
    onclick: () => commands.act({ type: 'end', session }),
  });
  find('ul', item).append(...tabs.map((tab) => tabItem(tab, session, commands)));
  return item;
}

function renderProfile({ profile }: View): void {
  const field = find<HTMLInputElement>('#profile-name');
  // What the user is typing stays.
  if (field.value === field.defaultValue || document.activeElement !== field) field.value = profile.name;
  field.defaultValue = profile.name;
  find('#profile-id').textContent = profile.id;
}

function renderShareButton({ shared }: View, current: number | undefined, { act }: Commands): void {
  const isShared = shared.some(({ id }) => id === current);
  const button = find<HTMLButtonElement>('#share');
  button.disabled = current === undefined;
  if (current === undefined) button.textContent = 'This tab cannot be shared';
  else button.textContent = isShared ? 'Stop sharing this tab' : 'Share this tab';
  button.onclick = () => act({ type: 'share', tab: current ?? -1, shared: !isShared });
}

/** `current` is the tab under the popup, if it can be shared. */
export function render(view: View, current: number | undefined, commands: Commands): void {
  const { settings, clients, shared } = view;
  const focused = document.activeElement?.id;
  renderStatus(view);
  Object.assign(find('#pause'), {
    textContent: settings.paused ? 'Resume' : 'Pause',
    className: settings.paused ? 'primary' : '',
    title: settings.paused ? '' : 'End every session and refuse new ones',
    onclick: () => commands.act({ type: 'set', settings: { paused: !settings.paused } }),
  });
  find('#clients-section').hidden = !clients.length;
  find('#clients').replaceChildren(...clients.map((client) => clientItem(client, commands)));
  find<HTMLInputElement>(`#scope-${settings.scope}`).checked = true;
  find('#sharing').hidden = settings.scope !== 'shared';
  find('#shared').replaceChildren(...shared.map((tab) => sharedItem(tab, commands)));
  renderShareButton(view, current, commands);
  find<HTMLInputElement>('#keep-frames-out').checked = settings.keepFramesOut;
  renderProfile(view);
  document.body.ariaBusy = 'false';
  // When its control has gone, the focus goes to one that a second press of Enter does nothing with.
  if (focused) (document.getElementById(focused) ?? find(`#scope-${settings.scope}`)).focus();
}
