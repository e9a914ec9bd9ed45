/** The WebDriver HTTP commands of one session, as a translation onto BiDi. */

import type { Session } from '../sessions/session.ts';
import { inTurn } from '../system/in-turn.ts';
import { actionRoutes } from './commands/actions.ts';
import { alertRoutes } from './commands/alerts.ts';
import { captureRoutes } from './commands/capture.ts';
import { contextRoutes } from './commands/contexts.ts';
import { cookieRoutes } from './commands/cookies.ts';
import { fedCmRoutes } from './commands/fedcm.ts';
import { findRoutes } from './commands/find.ts';
import { interactionRoutes } from './commands/interaction.ts';
import { navigationRoutes } from './commands/navigation.ts';
import { scriptRoutes } from './commands/script.ts';
import { seleniumRoutes } from './commands/selenium.ts';
import { stateRoutes } from './commands/state.ts';
import { timeoutRoutes } from './commands/timeouts.ts';
import { uploadRoutes } from './commands/upload.ts';
import { vendorRoutes } from './commands/vendor.ts';
import { WEBAUTHN_CAPABILITIES, webAuthnRoutes } from './commands/webauthn.ts';
import { windowRectRoutes } from './commands/window-rect.ts';
import { type Body, Driver } from './driver.ts';
import { Interrupted, toClassicError } from './errors.ts';
import { router } from './router.ts';

export interface ClassicReply {
  status: number;
  value: unknown;
}

export interface ClassicSession {
  /** `path` follows the session's id, as in `/window/handles`, still percent-encoded. `body` is `{}` unless posted. */
  handle(httpMethod: string, path: string, body: Body): Promise<ClassicReply>;
}

const match = router({
  ...timeoutRoutes,
  ...navigationRoutes,
  ...contextRoutes,
  ...windowRectRoutes,
  ...findRoutes,
  ...stateRoutes,
  ...interactionRoutes,
  ...scriptRoutes,
  ...cookieRoutes,
  ...actionRoutes,
  ...alertRoutes,
  ...captureRoutes,
  ...uploadRoutes,
  ...vendorRoutes,
  ...seleniumRoutes,
  ...webAuthnRoutes,
  ...fedCmRoutes,
});

/** How many dialogs in a row one command deals with. */
const MAX_DIALOGS = 20;

async function despiteDialogs(command: () => unknown): Promise<unknown> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await command();
    } catch (error) {
      if (!(error instanceof Interrupted) || attempt === MAX_DIALOGS) throw error;
    }
  }
}

/** Awaited before `POST /session` is answered. */
export async function createClassicSession(session: Session): Promise<ClassicSession> {
  const driver = new Driver(session);
  Object.assign(session.capabilities, WEBAUTHN_CAPABILITIES, {
    'fedcm:accounts': session.browser.link.available,
  });
  const enqueue = inTurn();
  // A client with a WebSocket may never send a classic command, and then has no use for a tab of ours.
  if (!session.capabilities.webSocketUrl) await driver.start();
  return {
    async handle(httpMethod, path, body) {
      try {
        const { handler, variables } = match(httpMethod, path);
        const value = await enqueue(async () => {
          session.ended.throwIfAborted();
          await driver.start();
          return despiteDialogs(() => handler(driver, body, ...variables));
        });
        return { status: 200, value };
      } catch (thrown) {
        const { status, code, message, data } = toClassicError(session.ended.reason ?? thrown);
        return { status, value: { error: code, message, stacktrace: '', data } };
      }
    },
  };
}
