import { ignore } from '../../../shared/async.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { PerSession, type Session } from '../../session/session.ts';

const TITLE = 'Tabwire';

/** Shows the user which tabs a client has opened, by a labelled group in each window. */
export class TabGroups {
  /** By window. A promise, so that tabs opened at once share a group. */
  readonly #groups = new PerSession(() => new Map<number, Promise<number | undefined>>());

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
    const joined = (groups.get(windowId) ?? Promise.resolve(undefined)).then(join).catch(ignore);
    groups.set(windowId, joined);
    await joined;
  }
}
