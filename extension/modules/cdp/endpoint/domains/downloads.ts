import { DEFAULT_USER_CONTEXT } from '../../../../../shared/protocol/index.ts';
import { CdpError } from '../../../../cdp/errors.ts';
import { harmless, log } from '../../../../log.ts';
import { downloadListeners } from '../../../browsing-context/downloads/index.ts';
import type { Download } from '../../../browsing-context/downloads/tracker.ts';
import type { Client, Sender } from '../client.ts';
import { invalidParameter, oneOf, optional, type Params, required } from '../params.ts';
import type { BrowserContexts } from './browser-contexts.ts';

interface Rule {
  behavior: 'deny' | 'allow' | 'allowAndName' | 'default';
  folder: string;
  /** The session that gets the events. */
  listener: Sender | undefined;
  /** Chrome itself follows the rule. */
  inChrome: boolean;
}

async function cancelItem({ itemId }: Download): Promise<void> {
  await chrome.downloads.cancel(await itemId).catch(harmless('A download may end before it is canceled'));
}

/**
 * A client's download behavior. Chrome has one for a whole profile, which would divert the user's own downloads. So
 * there Chrome saves a file where it always does, and the client gets a copy of those from the tabs that it uses.
 */
export class Downloads {
  readonly #client: Client;
  readonly #contexts: BrowserContexts;
  /** By user context. */
  readonly #rules = new Map<string, Rule>();
  readonly #running = new Map<string, Download>();

  constructor(client: Client, contexts: BrowserContexts) {
    this.#contexts = contexts;
    this.#client = client;
    const listeners = downloadListeners.of(client.session);
    const follow = (download: Download): void => void this.#follow(download);
    listeners.add(follow);
    client.lifetime.defer(() => listeners.delete(follow));
  }

  async set(params: Params, from: Sender): Promise<object> {
    const { browser } = this.#client;
    const behavior = oneOf(required(params, 'behavior', 'string'), 'behavior', [
      'deny',
      'allow',
      'allowAndName',
      'default',
    ]);
    const folder = optional(params, 'downloadPath', 'string') ?? '';
    const allowed = behavior === 'allow' || behavior === 'allowAndName';
    if (allowed && !/^[^\0]+$/.test(folder))
      throw invalidParameter('downloadPath', 'expected the path of a folder');
    const listener = optional(params, 'eventsEnabled', 'boolean') ? from : undefined;
    const userContext = this.#contexts.named(params, from.listed.tab?.userContext);
    const inChrome = this.#contexts.isClientsOwn(userContext) && !!browser.link.root;
    if (inChrome) {
      const refusal = behavior === 'deny' ? ({ type: 'denied' } as const) : null;
      await this.#client.bidi('browser.setDownloadBehavior', {
        downloadBehavior: allowed ? { type: 'allowed', destinationFolder: folder } : refusal,
        userContexts: [userContext],
      });
    }
    this.#rules.set(userContext, { behavior, folder, listener, inChrome });
    return {};
  }

  async cancel(params: Params, from: Sender): Promise<object> {
    const guid = required(params, 'guid', 'string');
    const download = this.#running.get(guid);
    // Chrome too says nothing of one that it does not know.
    if (!download) return {};
    const { userContext: browserContextId } = download.frame.tab;
    if (browserContextId !== DEFAULT_USER_CONTEXT)
      return this.#client.sendToBrowser(from, {
        method: 'Browser.cancelDownload',
        params: { guid, browserContextId },
      });
    await Promise.race([cancelItem(download), download.outcome]);
    return {};
  }

  async #follow(download: Download): Promise<void> {
    const { id: guid, frame, source, url, suggestedFilename } = download;
    const rule = this.#rules.get(frame.tab.userContext);
    if (!rule) return;
    // A tab that was opened for the download closes before a client has come to know it.
    const frameId = frame.tab === source ? frame.id : source.id;
    rule.listener?.emit('Browser.downloadWillBegin', { frameId, guid, url, suggestedFilename });
    if (rule.behavior === 'deny' && !rule.inChrome) void cancelItem(download);
    this.#running.set(guid, download);
    const outcome = await download.outcome;
    this.#running.delete(guid);
    let end: object = { state: 'canceled', totalBytes: 0, receivedBytes: 0 };
    if (outcome.status === 'complete' && rule.behavior !== 'deny' && !this.#client.lifetime.disposed) {
      try {
        const { path: filePath, size } = await this.#deliver(download, outcome.filepath, rule);
        end = { state: 'completed', totalBytes: size, receivedBytes: size, filePath };
      } catch (error) {
        log.warn('A download did not reach the folder of a CDP client', error);
      }
    }
    rule.listener?.emit('Browser.downloadProgress', { guid, ...end });
  }

  #deliver(
    { id, suggestedFilename }: Download,
    from: string | null,
    rule: Rule,
  ): Promise<{ path: string; size: number }> {
    if (from === null) throw new CdpError('Chrome did not say where it saved the file');
    const { behavior, folder, inChrome } = rule;
    const inPlace = behavior === 'default' || (behavior === 'allow' && inChrome);
    const to = inPlace
      ? undefined
      : { folder, name: behavior === 'allowAndName' ? id : suggestedFilename, move: inChrome };
    return this.#client.context.relay.call('download.deliver', { from, to });
  }
}
