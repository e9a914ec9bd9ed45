import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import { ignoreGone, isInactiveRefusal } from '../../cdp/errors.ts';
import type { CdpSession } from '../../cdp/session.ts';
import type { Frame } from '../frames/frame.ts';
import type { Tab } from '../tabs/tab.ts';
import { dismissStranded } from './stranded-prompt.ts';

/** An open `alert`, `confirm`, `prompt` or `beforeunload` dialog. */
export interface Prompt {
  frame: Frame;
  type: BrowsingContext.UserPromptType;
  message: string;
  defaultValue: string | undefined;
  answer(accept: boolean, text: string | undefined): Promise<unknown>;
}

/** The dialogs of one tab, which has at most one at a time. */
export class Prompts {
  readonly #tab: Tab;
  #open: Prompt | undefined;

  constructor(tab: Tab) {
    this.#tab = tab;
  }

  get open(): Prompt | undefined {
    return this.#open;
  }

  /** `cdp` is the page's session, to which Chrome reports the dialogs of cross-site frames too. */
  track(cdp: CdpSession): void {
    const tab = this.#tab;
    cdp.on('Page.javascriptDialogOpening', ({ frameId, type, message, defaultPrompt }) => {
      this.#open = {
        frame: tab.frameByCdpId(frameId) ?? tab.top,
        type,
        message,
        defaultValue: type === 'prompt' ? defaultPrompt : undefined,
        answer: (accept, promptText) =>
          cdp.send('Page.handleJavaScriptDialog', { accept, promptText }).catch((error: unknown) => {
            if (!isInactiveRefusal(error)) throw error;
            return dismissStranded(cdp);
          }),
      };
      tab.browser.emit('promptOpened', this.#open);
    });
    cdp.on('Page.javascriptDialogClosed', ({ result, userInput }) => {
      const prompt = this.#open;
      this.#open = undefined;
      if (prompt) tab.browser.emit('promptClosed', { prompt, accepted: result, userText: userInput });
    });
    cdp.on('closed', () => {
      this.#open = undefined;
    });
  }
}

/** For `catch`: the user, or a navigation, may have closed the dialog first. */
export function ignoreNoDialog(error: unknown): undefined {
  if (!(error instanceof Error && error.message === 'No dialog is showing')) ignoreGone(error);
}
