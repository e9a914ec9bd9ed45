/** Whether a person could see an element, by scrolling if need be. It gives the answers that Selenium's users expect. */
import { childrenOf, parentOf } from './tree.ts';

function hasSize(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  if (width > 0 && height > 0) return true;
  const style = getComputedStyle(element);
  // A straight line has no area, but its stroke does.
  if (element instanceof SVGGeometryElement && width + height > 0)
    return Number.parseFloat(style.strokeWidth) > 0;
  if (style.overflow === 'hidden' || style.display === 'none') return false;
  return childrenOf(element).some((child) =>
    child instanceof Element ? hasSize(child) : child instanceof Text && child.data.trim() !== '',
  );
}

/** The nearest ancestor whose `overflow` can apply to the element. */
function containingBlock(element: Element): Element | null {
  const { position } = getComputedStyle(element);
  if (position === 'fixed') return null;
  for (let parent = parentOf(element); parent; parent = parentOf(parent)) {
    const style = getComputedStyle(parent);
    if (style.display === 'inline' || style.display === 'contents') continue;
    if (position !== 'absolute' || style.position !== 'static' || style.transform !== 'none') return parent;
  }
  return null;
}

interface Span {
  start: number;
  end: number;
}

/** On one axis: whether no scrolling of the container brings the box into it. */
function beyondReach(
  box: Span,
  container: Span,
  overflow: string,
  scrolled: number,
  reversed: boolean,
): boolean {
  if (overflow === 'visible') return false;
  if (overflow === 'hidden' || overflow === 'clip')
    return box.end < container.start || box.start >= container.end;
  return reversed ? box.start >= container.end - scrolled : box.end < container.start - scrolled;
}

function outsideViewport(element: Element, box: DOMRect, fixed: boolean): boolean {
  const root = document.documentElement;
  const rootStyle = getComputedStyle(root);
  const { overflowX, overflowY } =
    rootStyle.overflow === 'visible' && document.body ? getComputedStyle(document.body) : rootStyle;
  // A page often locks its scrolling for a while, so only what lies past the viewport's far edge counts as cut off.
  const cutOff = (overflow: string): boolean => fixed || overflow === 'hidden';
  const [x, y] = fixed ? [0, 0] : [scrollX, scrollY];
  const rightToLeft = getComputedStyle(document.body ?? element).direction === 'rtl';
  return (
    (!rightToLeft && box.right < -x) ||
    box.bottom < -y ||
    (cutOff(overflowX) && box.left >= innerWidth) ||
    (cutOff(overflowY) && box.top >= innerHeight)
  );
}

function isClipped(element: Element): boolean {
  let box = element.getBoundingClientRect();
  let inner = element;
  for (let outer = containingBlock(inner); outer; inner = outer, outer = containingBlock(inner)) {
    if (outer === document.documentElement || outer === document.body) break;
    const { overflowX, overflowY, direction, flexDirection } = getComputedStyle(outer);
    if (overflowX === 'visible' && overflowY === 'visible') continue;
    const frame = outer.getBoundingClientRect();
    const across = ({ left, right }: DOMRect): Span => ({ start: left, end: right });
    const down = ({ top, bottom }: DOMRect): Span => ({ start: top, end: bottom });
    if (
      !frame.width ||
      !frame.height ||
      beyondReach(across(box), across(frame), overflowX, outer.scrollLeft, direction === 'rtl') ||
      beyondReach(down(box), down(frame), overflowY, outer.scrollTop, flexDirection === 'column-reverse')
    )
      return true;
    // Once it is scrolled to, the element is where its container is.
    box = frame;
  }
  return outsideViewport(element, box, getComputedStyle(inner).position === 'fixed');
}

function isWhollyClipped(element: Element): boolean {
  return (
    isClipped(element) &&
    childrenOf(element).every(
      (child) => !(child instanceof Element) || !hasSize(child) || isWhollyClipped(child),
    )
  );
}

export function isDisplayed(element: Element, opacityProperty = true): boolean {
  if (element === document.body) return true;
  if (element instanceof HTMLOptionElement || element instanceof HTMLOptGroupElement) {
    // A transparent <select> over a drawn one is a common way to style it.
    const select = element.closest('select');
    return !!select && isDisplayed(select, false);
  }
  if (element instanceof HTMLMapElement || element instanceof HTMLAreaElement) {
    const name = element.closest('map')?.name;
    const image = name && [...document.images].find(({ useMap }) => useMap === `#${name}`);
    return !!image && isDisplayed(image);
  }
  const { display, visibility } = getComputedStyle(element);
  if (visibility !== 'visible' || element.localName === 'noscript') return false;
  if (display === 'contents') {
    const parent = parentOf(element);
    return !!parent && isDisplayed(parent, opacityProperty);
  }
  return element.checkVisibility({ opacityProperty }) && hasSize(element) && !isWhollyClipped(element);
}
