import type { BrowsingContext } from '../../../shared/protocol/index.ts';
import { isInactiveRefusal } from '../../cdp/errors.ts';
import type { Frame } from '../frames/frame.ts';
import type { Target } from '../targets/target.ts';
import { dismissStranded } from './stranded-prompt.ts';

/** An open `alert`, `confirm`, `prompt` or `beforeunload` dialog. A tab has at most one. */
export interface Prompt {
  frame: Frame;
  type: BrowsingContext.UserPromptType;
  message: string;
  defaultValue: string | undefined;
  answer(accept: boolean, text: string | undefined): Promise<unknown>;
}

export function trackPrompts({ cdp, tab, kind }: Target): void {
  // Chrome reports the dialogs of cross-site frames to the page's session.
  if (kind !== 'page') return;
  cdp.on('Page.javascriptDialogOpening', ({ frameId, type, message, defaultPrompt }) => {
    tab.prompt = {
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
    tab.browser.emit('promptOpened', tab.prompt);
  });
  cdp.on('Page.javascriptDialogClosed', ({ result, userInput }) => {
    const { prompt } = tab;
    tab.prompt = undefined;
    if (prompt) tab.browser.emit('promptClosed', { prompt, accepted: result, userText: userInput });
  });
  cdp.on('closed', () => {
    tab.prompt = undefined;
  });
}
