import { PerSession } from '../../../session/session.ts';
import type { ModuleContext } from '../../module.ts';
import { type Download, DownloadTracker } from './tracker.ts';

/** Those who hear of a session's downloads beside its BiDi subscribers. */
export const downloadListeners = new PerSession(() => new Set<(download: Download) => void>());

export function downloadsModule({ browser, sessions, lifetime }: ModuleContext): void {
  lifetime.use(new DownloadTracker(browser)).on('began', async (download) => {
    const { id, frame, source, url, suggestedFilename, navigation } = download;
    const { tab } = frame;
    // What the user downloads in a tab of their own is not a client's business, whatever it has subscribed to.
    const audience = sessions.all.filter((session) => session.uses(tab) || session.uses(source));
    const common = {
      download: id,
      context: frame.id,
      userContext: tab.userContext,
      navigation: navigation?.id ?? null,
      url,
    };
    for (const session of audience)
      session.emit(
        'browsingContext.downloadWillBegin',
        { ...common, suggestedFilename, timestamp: Date.now() },
        tab,
      );
    for (const session of audience) for (const listener of downloadListeners.of(session)) listener(download);
    const outcome = await download.outcome;
    // For Selenium's download endpoints. A subscription would either miss popups or attach to the user's tabs.
    for (const session of sessions.all) {
      if (!session.settings.http || !(session.settings.launched || session.opened.has(source))) continue;
      const params = { ...common, ...outcome, suggestedFilename, timestamp: Date.now() };
      session.deliver({ channel: {}, own: true }, 'browsingContext.downloadEnd', params);
    }
    for (const session of audience.filter(({ signal }) => !signal.aborted))
      session.emit('browsingContext.downloadEnd', { ...common, ...outcome, timestamp: Date.now() }, tab);
  });
}
