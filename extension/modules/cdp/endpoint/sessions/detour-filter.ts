import type { Protocol } from 'devtools-protocol';
import { isDetour } from '../../../../browser/navigation/detours.ts';
import type { CdpEvent } from '../../shared-target.ts';

/** What a page tells that names neither its frame nor its loader. */
const OF_THE_PAGE =
  /^(Page\.(domContentEventFired|loadEventFired)|Runtime\.(consoleAPICalled|bindingCalled))$/;

/** Keeps from a client the pages and requests by way of which the model reaches `about:blank` and `data:` URLs. */
export class DetourFilter {
  /** The loader of the last detour, which is also the id of its request. */
  #loaderId: string | undefined;
  /** The top frame shows a detour's page. */
  #shown = false;

  /** The event as the client is to see it, if at all. */
  filter(event: CdpEvent): CdpEvent | undefined {
    const { method, params } = event;
    if (method === 'Network.requestWillBeSent') {
      const { redirectResponse, ...sent } = params as Protocol.Network.RequestWillBeSentEvent;
      if (isDetour(sent.request.url)) this.#loaderId = sent.requestId;
      else if (redirectResponse && isDetour(redirectResponse.url)) {
        this.#loaderId = undefined;
        return { method, params: { ...sent, redirectHasExtraInfo: false } };
      }
    } else if (method === 'Page.frameNavigated') {
      const { url, loaderId, parentId } = (params as Protocol.Page.FrameNavigatedEvent).frame;
      if (!parentId) this.#shown = isDetour(url);
      if (!isDetour(url)) return event;
      this.#loaderId = loaderId;
      return undefined;
    } else if (method === 'Page.frameStartedNavigating' && isDetour(Reflect.get(params, 'url')))
      return undefined;
    const id = Reflect.get(params, method === 'Page.lifecycleEvent' ? 'loaderId' : 'requestId');
    return (id && id === this.#loaderId) || (this.#shown && OF_THE_PAGE.test(method)) ? undefined : event;
  }
}
