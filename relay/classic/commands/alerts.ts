import type { Driver, Routes } from '../driver.ts';
import { ClassicError } from '../errors.ts';
import { read, text } from '../parameters.ts';
import { answerPrompt } from '../prompts.ts';
import type { Prompt } from '../tab.ts';

function currentPrompt({ contexts }: Driver): Prompt {
  const { prompt } = contexts.tab;
  if (!prompt) throw new ClassicError('no such alert', 'The current window shows no dialog');
  return prompt;
}

export const alertRoutes: Routes = {
  'POST /alert/accept': ({ session, contexts }) => answerPrompt(session, contexts.tab, true),
  'POST /alert/dismiss': ({ session, contexts }) => answerPrompt(session, contexts.tab, false),
  'GET /alert/text': (driver) => currentPrompt(driver).message,

  'POST /alert/text'(driver, body) {
    const given = read<{ text: string }>(body, { text });
    const prompt = currentPrompt(driver);
    if (prompt.type !== 'prompt') {
      const code = prompt.type === 'beforeunload' ? 'unsupported operation' : 'element not interactable';
      throw new ClassicError(code, `This dialog (${prompt.type}) has no text field`);
    }
    // Chrome takes the text only with the answer.
    prompt.text = given.text;
  },
};
