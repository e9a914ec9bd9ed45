import { harmless } from '../log.ts';
import { FRAME_GUARD_PORT } from '../page/control/port.ts';

const SCRIPT = 'frame-guard.js';

/**
 * Runs `extension/page/control/frame-guard.ts` in every document of some tabs. It works through `chrome.scripting`,
 * as the debugger is kept out of exactly the tabs that need it. Each copy runs while its port is open, so none
 * outlives this worker.
 */
export class FrameGuard {
  /** By tab id. */
  readonly #guarded = new Map<number, Set<chrome.runtime.Port>>();

  constructor() {
    chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
      if (this.#guarded.has(tabId)) this.#inject({ tabId, frameIds: [frameId] });
    });
    chrome.runtime.onConnect.addListener((port) => {
      if (port.name !== FRAME_GUARD_PORT) return;
      const ports = this.#guarded.get(port.sender?.tab?.id ?? -1);
      if (!ports) return port.disconnect();
      ports.add(port);
      port.onDisconnect.addListener(() => {
        // Reading it keeps Chrome from listing "moved into the back/forward cache" as an error.
        // Seen in Chrome 156; no test, as it shows only at chrome://extensions.
        void chrome.runtime.lastError;
        ports.delete(port);
      });
    });
  }

  /** Guards these tabs and no others. */
  guard(tabIds: number[]): void {
    for (const [tabId, ports] of this.#guarded) {
      if (tabIds.includes(tabId)) continue;
      this.#guarded.delete(tabId);
      for (const port of ports) port.disconnect();
    }
    for (const tabId of tabIds.filter((id) => !this.#guarded.has(id))) {
      this.#guarded.set(tabId, new Set());
      this.#inject({ tabId, allFrames: true });
    }
  }

  #inject(target: chrome.scripting.InjectionTarget): void {
    chrome.scripting
      .executeScript({ target, files: [SCRIPT], injectImmediately: true })
      .catch(harmless('A page that refuses the guard has no such frames'));
  }
}
