import type { Tab } from '../../browser/tabs/tab.ts';
import { harmless } from '../../log.ts';
import { PerSession, type Session } from '../../session/session.ts';

const TITLE = 'Tabwire';

/**
 * Chrome saves a group, and its chip stays on the bookmarks bar after its window has closed.
 * Seen in Chrome 156; test: e2e/context-tree.test.ts, "takes its tabs out of the group".
 */
async function dissolve(groupId: number | undefined): Promise<void> {
  if (groupId === undefined) return;
  const [first, ...others] = (await chrome.tabs.query({ groupId })).flatMap(({ id }) => id ?? []);
  if (first !== undefined)
    await chrome.tabs.ungroup([first, ...others]).catch(harmless('The user may be moving the group'));
}

/** Shows the user which tabs a client has opened, by a labelled group in each window. */
export class TabGroups {
  /** By window. A promise, so that tabs opened at once share a group. */
  readonly #groups = new PerSession((session) => {
    const groups = new Map<number, Promise<number | undefined>>();
    session.onEnd(() => Promise.all([...groups.values()].map((group) => group.then(dissolve))));
    return groups;
  });

  /** Never rejects: some windows, and some browsers, have no groups. */
  async add({ tabId, windowId }: Tab, session: Session): Promise<void> {
    if (tabId === undefined) return;
    const groups = this.#groups.of(session);
    const create = async (): Promise<number> => {
      const groupId = await chrome.tabs.group({ tabIds: tabId, createProperties: { windowId } });
      await chrome.tabGroups.update(groupId, { title: TITLE, color: 'purple' });
      return groupId;
    };
    // A group goes with its last tab.
    const join = (groupId: number | undefined): Promise<number> =>
      groupId === undefined ? create() : chrome.tabs.group({ tabIds: tabId, groupId }).catch(create);
    const joined = (groups.get(windowId) ?? Promise.resolve(undefined))
      .then(join)
      .catch(harmless('The window has no groups'));
    groups.set(windowId, joined);
    await joined;
  }
}
