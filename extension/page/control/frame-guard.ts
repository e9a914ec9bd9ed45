/** A content script that removes the frames of other extensions, for as long as its port to the worker is open. */

import { FRAME_GUARD_PORT } from './port.ts';

/** Nothing reports a shadow root that is attached to an element that is already in the document. */
const SWEEP_MS = 200;
/** An extension that puts its frame straight back would otherwise hang the page in a contest of observers. */
const REMOVALS_PER_SWEEP = 20;

function isForeignFrame(element: Element): boolean {
  if (element instanceof HTMLIFrameElement && element.hasAttribute('srcdoc')) return false;
  const frame = element instanceof HTMLIFrameElement || element instanceof HTMLEmbedElement;
  const url = frame ? element.src : element instanceof HTMLObjectElement ? element.data : '';
  return url.startsWith('chrome-extension:') && !url.startsWith(chrome.runtime.getURL(''));
}

function guard(): () => void {
  let allowance = REMOVALS_PER_SWEEP;
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records) {
      for (const node of type === 'attributes' ? [target] : addedNodes)
        if (node instanceof Element) search(node);
    }
  });

  function check(element: Element): void {
    if (isForeignFrame(element) && element.isConnected && allowance-- > 0) element.remove();
    const root = element instanceof HTMLElement && chrome.dom.openOrClosedShadowRoot(element);
    if (root) watch(root);
  }

  function search(parent: Element | Document | ShadowRoot): void {
    if (parent instanceof Element) check(parent);
    for (const element of parent.querySelectorAll('*')) check(element);
  }

  function watch(root: Document | ShadowRoot): void {
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ['src', 'srcdoc', 'data'] });
    search(root);
  }

  let timer: ReturnType<typeof setTimeout> | undefined;
  function sweep(): void {
    const start = performance.now();
    allowance = REMOVALS_PER_SWEEP;
    watch(document);
    // A large page is swept less often, so that this takes at most a twentieth of its time.
    timer = setTimeout(sweep, Math.max(SWEEP_MS, 20 * (performance.now() - start)));
  }

  sweep();
  return () => {
    clearTimeout(timer);
    observer.disconnect();
  };
}

// All injections into a document share one world, in which the latest takes over.
const world = globalThis as { stopFrameGuard?: () => void };
world.stopFrameGuard?.();
const port = chrome.runtime.connect({ name: FRAME_GUARD_PORT });
const stop = guard();
port.onDisconnect.addListener(stop);
world.stopFrameGuard = () => {
  stop();
  port.disconnect();
};
