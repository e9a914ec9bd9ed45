import { BidiError } from '../../../shared/errors.ts';
import { fitToWindow } from '../emulation/window-fit.ts';
import type { ModuleContext, ModuleHandlers } from '../module.ts';
import { ClientWindow } from './client-window.ts';

export function browserModule(context: ModuleContext): ModuleHandlers<'browser.'> {
  const { browser } = context;

  /** Only windows with a tab in the model, so that a private window or one outside the scope stays unseen. */
  async function windows(signal: AbortSignal): Promise<Map<string, ClientWindow>> {
    await browser.upToDate();
    return new Map(
      browser.tabs.map(({ windowId }) => [
        String(windowId),
        new ClientWindow(windowId, browser.link.root, signal),
      ]),
    );
  }

  return {
    async 'browser.getClientWindows'(_, { signal }) {
      const infos = await Promise.all(
        [...(await windows(signal)).values()].map((window) => window.infoIfOpen()),
      );
      return { clientWindows: infos.filter((info) => info !== undefined) };
    },

    async 'browser.setClientWindowState'(params, { session, signal }) {
      const window = (await windows(signal)).get(params.clientWindow);
      if (!window || !(await window.infoIfOpen()))
        throw new BidiError(
          'no such client window',
          `No window has the id ${JSON.stringify(params.clientWindow)}`,
        );
      await window.setState(params.state);
      const info = await window.info();
      if (info.state !== params.state)
        throw new BidiError(
          'unsupported operation',
          `The window manager has left the window ${info.state}, not ${params.state}`,
        );
      if (params.state === 'minimized') return info;
      if (params.state === 'normal') await window.setRect(params);
      await fitToWindow(context, session, Number(params.clientWindow));
      return window.info();
    },
  };
}
