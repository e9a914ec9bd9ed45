import type { Tab } from '../../browser/tabs/tab.ts';
import { PerSession, type Session } from '../../session/session.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { Devices } from './devices.ts';
import { watchFileDialogs } from './file-dialogs.ts';
import { setFiles } from './files.ts';
import { watchFirstPaints } from './first-paint.ts';
import { InputCommand } from './input-command.ts';
import { keepDrawing } from './keep-drawing.ts';
import { watchForModalDialogs } from './modal-dialog.ts';

/** Over HTTP, which is where the relay's own commands come from, ChromeDriver counts a fourth click as a first. */
const CLASSIC_MAX_CLICKS = 3;

export function inputModule(moduleContext: ModuleContext): ModuleHandlers<'input.'> {
  const { browser, sessions } = moduleContext;
  watchFileDialogs(moduleContext);
  watchForModalDialogs(browser);
  watchFirstPaints(browser);
  keepDrawing(moduleContext);

  const all = new PerSession((session) => {
    const byTab = new Map<Tab, Devices>();
    const stop = browser.on('frameDestroyed', ({ tab, parent }) => {
      if (parent) return;
      void byTab.get(tab)?.abandon();
      byTab.delete(tab);
    });
    session.onEnd(() => {
      stop();
      return Promise.all([...byTab.values()].map((devices) => devices.abandon()));
    });
    return byTab;
  });

  function devicesOf(session: Session, tab: Tab): Devices {
    const byTab = all.of(session);
    const devices = byTab.get(tab) ?? new Devices(sessions, session, tab);
    byTab.set(tab, devices);
    return devices;
  }

  return {
    'input.performActions'({ context, actions }, { session, route }) {
      const frame = browser.frame(context);
      return devicesOf(session, frame.tab).perform(frame, actions, route.own ? CLASSIC_MAX_CLICKS : Infinity);
    },

    'input.releaseActions': ({ context }, { session }) =>
      all.of(session).get(browser.frame(context).tab)?.release(),

    'input.setFiles'(params, { session }) {
      const frame = browser.frame(params.context);
      session.use(frame.tab);
      const command = new InputCommand(sessions, session, frame.tab, 1);
      return command.answer(command.step(() => setFiles(frame, params, command)));
    },
  };
}
