import { BidiError } from '../../../shared/errors.ts';
import type { Session as Bidi, BrowsingContext } from '../../../shared/protocol/index.ts';
import type { Prompt } from '../../browser/prompts/prompt.ts';
import { ignoreNoDialog } from '../../browser/prompts/prompt.ts';
import type { Tab } from '../../browser/tabs/tab.ts';
import { CdpError } from '../../cdp/errors.ts';
import type { Session } from '../../session/session.ts';
import type { Sessions } from '../../session/sessions.ts';
import type { Handlers, ModuleContext } from '../module.ts';

type PromptKind = Exclude<keyof Bidi.UserPromptHandler, 'default'>;

/**
 * The spec's "get navigable's user prompt handler". Only a session that uses the tab has a say, so that the
 * user's own dialogs are left alone; of several, the newest decides.
 */
export function promptHandlerFor(sessions: Sessions, tab: Tab, kind: PromptKind): Bidi.UserPromptHandlerType {
  const { settings, browser } = sessions.all.findLast((session) => session.uses(tab)) ?? {};
  if (!settings) return 'ignore';
  if (settings.classic) return kind === 'beforeUnload' ? 'accept' : 'ignore';
  const override = browser?.userContexts.get(tab.userContext)?.promptHandler;
  const { promptHandler } = settings;
  const fallback = { beforeUnload: 'accept', file: 'ignore' } as const;
  return (
    override?.[kind] ??
    override?.default ??
    promptHandler[kind] ??
    promptHandler.default ??
    (kind === 'beforeUnload' || kind === 'file' ? fallback[kind] : 'dismiss')
  );
}

/**
 * WebdriverIO runs a script in every tab, subscribes to every prompt, and dismisses each that it hears of. So an HTTP
 * session, whose windows are its own tabs, hears of one that is left open in another tab only once it has turned to
 * that tab. Switching to a window subscribes to it.
 */
function hearsOpenPrompts(session: Session, tab: Tab): boolean {
  const { settings, opened, driven, subscriptions } = session;
  return (
    !settings.http || settings.launched || opened.has(tab) || driven.has(tab) || subscriptions.names(tab)
  );
}

export function promptHandlers(context: ModuleContext): Handlers<'browsingContext.handleUserPrompt'> {
  const { browser, sessions, subscribeSteps } = context;

  function describe({
    frame,
    type,
    message,
    defaultValue,
  }: Prompt): BrowsingContext.UserPromptOpenedParameters {
    const handler = promptHandlerFor(sessions, frame.tab, type === 'beforeunload' ? 'beforeUnload' : type);
    return { context: frame.id, userContext: frame.tab.userContext, type, message, defaultValue, handler };
  }

  browser.on('promptOpened', (prompt) => {
    const params = describe(prompt);
    const { tab } = prompt.frame;
    const event = 'browsingContext.userPromptOpened';
    for (const session of sessions.all)
      if (params.handler !== 'ignore' || hearsOpenPrompts(session, tab)) session.emit(event, params, tab);
    if (params.handler !== 'ignore')
      prompt.answer(params.handler === 'accept', prompt.defaultValue).catch(ignoreNoDialog);
  });
  subscribeSteps['browsingContext.userPromptOpened'] = (tabs, emit) => {
    for (const { prompt } of tabs) if (prompt) emit(describe(prompt));
  };

  browser.on('promptClosed', ({ prompt: { frame, type }, accepted, userText }) => {
    const { tab } = frame;
    const text = accepted && type === 'prompt' ? { userText } : {};
    const params = { context: frame.id, userContext: tab.userContext, type, accepted, ...text };
    sessions.emit('browsingContext.userPromptClosed', params, tab);
  });

  return {
    async 'browsingContext.handleUserPrompt'({ context, accept = true, userText = '' }, { session }) {
      const { tab } = browser.frame(context);
      const none = new BidiError(
        'no such alert',
        `The context ${context} is showing no prompt that Tabwire saw open`,
      );
      if (!tab.prompt) throw none;
      session.use(tab);
      await tab.prompt.answer(accept, userText).catch((error: unknown) => {
        throw error instanceof CdpError ? none : error;
      });
    },
  };
}
