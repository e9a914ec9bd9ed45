import { sharedIdOf } from '../../browser/frames/nodes.ts';
import type { Facet } from '../../browser/targets/facet.ts';
import { DOCUMENT_KINDS } from '../../browser/targets/target.ts';
import { promptHandlerFor } from '../browsing-context/prompts.ts';
import type { ModuleContext } from '../module.ts';

const EVENT = 'input.fileDialogOpened';

/** Reporting a dialog leaves it to open. Only the `file` handler of a session that uses the tab keeps it shut. */
export function watchFileDialogs({ browser, sessions }: ModuleContext): void {
  const report: Facet<true> = {
    kinds: DOCUMENT_KINDS,
    want: (tab) => sessions.subscribed(EVENT, tab) || undefined,
    apply: ({ cdp }, on) => cdp.send('Page.enable', { enableFileChooserOpenedEvent: on ?? false }),
  };
  const dismiss: Facet<true> = {
    kinds: DOCUMENT_KINDS,
    want: (tab) => promptHandlerFor(sessions, tab, 'file') !== 'ignore' || undefined,
    apply: ({ cdp }, on) =>
      cdp.send('Page.setInterceptFileChooserDialog', { enabled: on ?? false, cancel: on }),
  };
  browser.facets.push(report, dismiss);

  browser.on('targetAttached', ({ cdp, tab }) => {
    cdp.on('Page.fileChooserOpened', ({ frameId, mode, backendNodeId }) => {
      const { id: context, loaderId } = tab.frameByCdpId(frameId) ?? tab.top;
      const element =
        backendNodeId && loaderId ? { sharedId: sharedIdOf(loaderId, backendNodeId) } : undefined;
      const multiple = mode === 'selectMultiple';
      sessions.emit(EVENT, { context, userContext: tab.userContext, multiple, element }, tab);
    });
  });
}
