/** WebDriver's "in view" and "scroll into view". */
import { isWithin } from './tree.ts';

export interface Point {
  x: number;
  y: number;
}

/** How long a frame may take to learn where it is in its parent. */
const FRAME_LIMIT_MS = 2000;

export function inViewCenter(element: Element): Point | undefined {
  const [box] = element.getClientRects();
  if (!box) return undefined;
  const [left, right] = [Math.max(0, box.left), Math.min(innerWidth, box.right)];
  const [top, bottom] = [Math.max(0, box.top), Math.min(innerHeight, box.bottom)];
  if (left > right || top > bottom) return undefined;
  return { x: Math.floor((left + right) / 2), y: Math.floor((top + bottom) / 2) };
}

/** The spec's "pointer-interactable paint tree", as the element's own document or shadow root sees it. */
export function paintTree(element: Element): Element[] {
  const center = inViewCenter(element);
  return center ? (element.getRootNode() as Document | ShadowRoot).elementsFromPoint(center.x, center.y) : [];
}

/** Hit testing skips an element that takes no pointer events, so for that one only the geometry counts. */
function unclipped(element: Element): boolean {
  const center = inViewCenter(element);
  const { width, height } = element.getBoundingClientRect();
  if (!center || !width || !height || !element.checkVisibility({ visibilityProperty: true })) return false;
  for (
    let parent = element.parentElement;
    parent && parent !== document.body;
    parent = parent.parentElement
  ) {
    if (getComputedStyle(parent).overflow === 'visible') continue;
    const { left, right, top, bottom } = parent.getBoundingClientRect();
    if (center.x < left || center.x >= right || center.y < top || center.y >= bottom) return false;
  }
  return true;
}

export function isInView(element: Element): boolean {
  // A table's row is never hit itself, only its cells are.
  if (paintTree(element).some((hit) => isWithin(hit, element))) return true;
  const takesNoEvents = getComputedStyle(element).pointerEvents === 'none';
  return (
    (takesNoEvents || !!element.closest('[inert]') || !!document.querySelector(':modal')) &&
    unclipped(element)
  );
}

/** Whether the point that would be clicked shows in the tab's viewport, which a frame cannot work out for itself. */
function showsInTab(element: Element, orWait: boolean): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (shows: boolean): void => {
      observer.disconnect();
      resolve(shows);
    };
    const observer = new IntersectionObserver(
      (entries) => {
        const center = inViewCenter(element);
        const part = entries.at(-1)?.intersectionRect;
        const shows =
          !!center &&
          !!part &&
          center.x >= part.left &&
          center.x < part.right &&
          center.y >= part.top &&
          center.y < part.bottom;
        if (shows || !orWait) finish(shows);
      },
      { threshold: [0, 0.5, 1] },
    );
    observer.observe(element);
    setTimeout(finish, FRAME_LIMIT_MS, false);
  });
}

export function scrollTo(element: Element): void {
  element.scrollIntoView({ behavior: 'instant', block: 'end', inline: 'nearest' });
}

export function scrollIntoView(element: Element): void {
  if (!isInView(element)) scrollTo(element);
}

/** Resolves once what the page shows now has been drawn. */
export function painted(): Promise<void> {
  return new Promise((resolve) => {
    if (document.hidden) resolve();
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve)));
    setTimeout(resolve, FRAME_LIMIT_MS);
  });
}

/** Also scrolls the frames around the element's, which may follow a moment later. Tells whether it did that. */
export async function scrollIntoTab(element: Element): Promise<boolean> {
  const inFrame = window !== window.top;
  if (isInView(element) && (!inFrame || (await showsInTab(element, false)))) return false;
  scrollTo(element);
  if (!inFrame || !isInView(element)) return false;
  if (await showsInTab(element, true)) await painted();
  return true;
}
