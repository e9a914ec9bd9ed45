import type { Frame } from './frames/frame.ts';
import type { Realm } from './frames/realm.ts';
import type { Navigation, NavigationEvent } from './navigation/navigation.ts';
import type { DataResponse } from './network/data-url.ts';
import type { Prompt } from './prompts/prompt.ts';
import type { Tab } from './tabs/tab.ts';
import type { Target } from './targets/target.ts';

export interface BrowserEvents {
  /** A tab has entered the model, and is not attached or announced yet. */
  tabAdded: Tab;
  /** Fires before any command is sent to the target, so that listeners on `target.cdp` miss nothing. */
  targetAttached: Target;
  frameCreated: Frame;
  /** It may fire twice for one popup, as Chrome has two ways to tell, and neither covers all. */
  popupOpened: { popup: Tab; source: Tab };
  /** Once for a subtree, whose children are still in place. A top frame's is the end of its tab. */
  frameDestroyed: Frame;
  navigation: NavigationEvent & { frame: Frame };
  /** A tab is about to load a `data:` URL out of the debugger's sight. `target` is the page that it leaves. */
  unseenRequest: { target: Target; navigation: Navigation; data: DataResponse | undefined };
  realmCreated: Realm;
  realmDestroyed: Realm;
  promptOpened: Prompt;
  promptClosed: { prompt: Prompt; accepted: boolean; userText: string };
  userContextRemoved: string;
}
