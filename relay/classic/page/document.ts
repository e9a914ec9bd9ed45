/** Questions about a frame's document as a whole. */
import { refuse } from './refusal.ts';

export const title = (): string => document.title;

export function source(): string {
  return document.documentElement?.outerHTML ?? new XMLSerializer().serializeToString(document);
}

export function ready(interactiveWillDo: boolean): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (document.readyState === 'complete' || (interactiveWillDo && document.readyState === 'interactive'))
        resolve();
    };
    document.addEventListener('readystatechange', check);
    check();
  });
}

/** Lets the tasks run that an input has queued, such as a form's submission. */
export async function spin(): Promise<'closing' | 'open'> {
  // A hidden page gets one timer a second.
  if (!document.hidden) await new Promise((resolve) => setTimeout(resolve));
  return window.top?.closed ? 'closing' : 'open';
}

/** The seconds after which a `<meta>` takes the page to another address. */
export function refreshDelay(): number | undefined {
  const content = document.querySelector('meta[http-equiv="refresh" i]')?.getAttribute('content') ?? '';
  const [, seconds, url] = /^\s*([\d.]+)[\s;,]+(?:url\s*=\s*)?['"]?([^'"]+)/i.exec(content) ?? [];
  const target = url && URL.parse(url, document.baseURI)?.href;
  return target && target !== location.href ? Number.parseFloat(`0${seconds}`) : undefined;
}

export function frameAt(index: number): Window {
  return (
    window[index] ?? refuse('no such frame', `There is no frame ${index}: the page has ${window.length}`)
  );
}

export function frameOf(element: Element): Window {
  const isFrame = element instanceof HTMLIFrameElement || element instanceof HTMLFrameElement;
  return (isFrame && element.contentWindow) || refuse('no such frame', `<${element.localName}> is no frame`);
}

/** Chrome refuses with a `TypeError`, as in a background tab, and the caller then turns to the window. */
function unlessRefused(error: unknown): void {
  if (!(error instanceof TypeError)) throw error;
}

export async function enterFullscreen(): Promise<void> {
  if (!document.fullscreenElement) await document.documentElement?.requestFullscreen().catch(unlessRefused);
}

export async function exitFullscreen(): Promise<void> {
  if (document.fullscreenElement) await document.exitFullscreen().catch(unlessRefused);
}

/** The page learns of a change to its window a little after the browser has made it. */
export const windowView = (): { hidden: boolean; innerWidth: number; width: number; height: number } => ({
  hidden: document.hidden,
  innerWidth,
  width: outerWidth,
  height: outerHeight,
});

export const origin = (): string => location.origin;
