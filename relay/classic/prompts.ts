/** WebDriver's user prompt handler. */
import type { PromptBehavior, UnhandledPromptBehavior } from '../capabilities/capabilities.ts';
import type { Session } from '../sessions/session.ts';
import { ClassicError, unlessCode } from './errors.ts';
import type { Prompt, Tab } from './tab.ts';

function behaviorFor(given: UnhandledPromptBehavior, { type }: Prompt): PromptBehavior {
  const key = type === 'beforeunload' ? 'beforeUnload' : type;
  const chosen = typeof given === 'string' ? undefined : (given[key] ?? given.default);
  if (chosen) return chosen;
  if (key === 'beforeUnload') return 'accept';
  return typeof given === 'string' ? given : 'dismiss and notify';
}

export async function answerPrompt(session: Session, tab: Tab, accept: boolean): Promise<void> {
  const { prompt } = tab;
  try {
    await session.send('browsingContext.handleUserPrompt', {
      context: tab.id,
      accept,
      userText: prompt?.text,
    });
  } finally {
    if (tab.prompt === prompt) tab.prompt = undefined;
  }
}

/** The spec's "handle any user prompts". */
export async function handlePrompt(session: Session, tab: Tab): Promise<void> {
  const { prompt } = tab;
  if (!prompt) return;
  const behavior = behaviorFor(session.capabilities.unhandledPromptBehavior, prompt);
  const accept = behavior.startsWith('accept');
  // The user may have been quicker.
  if (behavior !== 'ignore') await answerPrompt(session, tab, accept).catch(unlessCode('no such alert'));
  if (behavior === 'accept' || behavior === 'dismiss') return;
  const fate =
    behavior === 'ignore' ? 'is open' : `was open, and has been ${accept ? 'accepted' : 'dismissed'}`;
  throw new ClassicError(
    'unexpected alert open',
    `A dialog (${prompt.type}) with the text ${JSON.stringify(prompt.message)} ${fate}`,
    { text: prompt.message },
  );
}
