import { ignore } from '../../../../shared/async.ts';
import { BidiError } from '../../../../shared/errors.ts';
import type { Tab } from '../../../browser/tabs/tab.ts';
import { PerSession } from '../../../session/session.ts';
import type { Handlers, ModuleContext } from '../../module.ts';
import { print } from './print.ts';
import { Recording } from './recording.ts';
import { screenshot } from './screenshot.ts';

export function captureModule({
  relay,
}: ModuleContext): Handlers<`browsingContext.${'captureScreenshot' | 'print' | `${'start' | 'stop'}Screencast`}`> {
  const lastCapture = new WeakMap<Tab, Promise<unknown>>();

  /**
   * Chrome lays the page out anew for a capture and puts it back after. Two at once spoil each other, and the page.
   * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "takes the viewport where it is scrolled to".
   */
  function inTurn<T>(tab: Tab, signal: AbortSignal, capture: () => Promise<T>): Promise<T> {
    const turn = Promise.resolve(lastCapture.get(tab)).then(() => {
      signal.throwIfAborted();
      return capture();
    });
    lastCapture.set(tab, Promise.allSettled([turn]).then(ignore));
    return turn;
  }

  const recordings = new PerSession((session) => {
    const byId = new Map<string, Recording>();
    session.onEnd(() => Promise.all([...byId.values()].map((recording) => recording.stop())));
    return byId;
  });

  return {
    async 'browsingContext.captureScreenshot'(params, { session, signal }) {
      const frame = await session.frame(params.context);
      return { data: await inTurn(frame.tab, signal, () => screenshot(frame, params)) };
    },

    async 'browsingContext.print'(params, { session, signal }) {
      const frame = await session.frame(params.context);
      return { data: await inTurn(frame.tab, signal, () => print(frame, params)) };
    },

    async 'browsingContext.startScreencast'(params, { session, signal }) {
      const tab = await session.tab(params.context);
      const recording = await inTurn(tab, signal, () => Recording.start(tab, relay, params));
      if (signal.aborted) await recording.stop();
      signal.throwIfAborted();
      const screencast = crypto.randomUUID();
      recordings.of(session).set(screencast, recording);
      return { screencast, path: recording.path };
    },

    async 'browsingContext.stopScreencast'({ screencast }, { session }) {
      const byId = recordings.of(session);
      const recording = byId.get(screencast);
      if (!recording)
        throw new BidiError(
          'no such screencast',
          `The session has no screencast with the id ${JSON.stringify(screencast)}`,
        );
      const error = await recording.stop();
      byId.delete(screencast);
      return { path: recording.path, error };
    },
  };
}
