/** What the popup and the welcome page both draw with. */
import type { View } from '../control/messages.ts';
import { statusOf } from './status.ts';

export function find<T extends HTMLElement = HTMLElement>(selector: string, root: ParentNode = document): T {
  const element = root.querySelector<T>(selector);
  if (!element) throw new Error(`The page has no ${selector}`);
  return element;
}

export function showFailure(failure: string | undefined): void {
  Object.assign(find('#failure'), {
    hidden: !failure,
    textContent: failure ? `That did not work: ${failure}` : '',
  });
}

export function renderStatus(view: View): void {
  const { tone, title, detail } = statusOf(view);
  const section = find('#status');
  // A screen reader reads a live region out whenever it is written to.
  if (section.dataset.shown === title + detail) return;
  Object.assign(section.dataset, { tone, shown: title + detail });
  find('#status-title').textContent = title;
  find('#status-detail').replaceChildren(
    ...detail
      .split('"')
      .map((text, index) =>
        index % 2 ? Object.assign(document.createElement('code'), { textContent: text }) : text,
      ),
  );
}
