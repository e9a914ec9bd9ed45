/**
 * The page's part of Element Click and of pointer actions.
 * https://w3c.github.io/webdriver/#element-click
 */
import { refuse } from './refusal.ts';
import { describe, isDisabled, isFileInput, isWithin } from './tree.ts';
import { inViewCenter, isInView, paintTree, scrollIntoTab, scrollTo } from './view.ts';

export { painted } from './view.ts';

function containerOf(element: Element): Element {
  const isOption = element instanceof HTMLOptionElement || element instanceof HTMLOptGroupElement;
  return (isOption && (element.closest('datalist') ?? element.closest('select'))) || element;
}

function clickOption(option: HTMLOptionElement, container: Element): void {
  const mouse = (type: string): boolean =>
    container.dispatchEvent(
      new MouseEvent(type, { bubbles: true, cancelable: true, composed: true, view: window }),
    );
  for (const type of ['mouseover', 'mousemove', 'mousedown']) mouse(type);
  if (container instanceof HTMLElement) container.focus();
  if (!isDisabled(option)) {
    const before = option.selected;
    option.selected = !container.hasAttribute('multiple') || !before;
    // As for a person's click: listeners see the new value, and hear of a deselection too.
    container.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
    if (option.selected !== before) container.dispatchEvent(new Event('change', { bubbles: true }));
  }
  for (const type of ['mouseup', 'click']) mouse(type);
}

/** Throws unless a click at the element's center would reach it. Tells whether it is an option, which takes no real click. */
export async function prepareClick(element: Element): Promise<{ isOption: boolean; framesMoved: boolean }> {
  if (isFileInput(element))
    refuse('invalid argument', 'A file input cannot be clicked. Send it a path as keys.');
  const container = containerOf(element);
  const framesMoved = await scrollIntoTab(container);
  if (!isInView(container))
    refuse(
      'element not interactable',
      `${describe(container)} is hidden, has no size, or cannot be scrolled into view`,
    );
  const [first] = paintTree(container);
  if (!isWithin(first, container)) {
    const { x, y } = inViewCenter(container) ?? {};
    refuse(
      'element click intercepted',
      `${describe(container)} is not clickable at point (${x}, ${y}). ${first ? describe(first) : 'Nothing'} would receive the click.`,
    );
  }
  return { isOption: element instanceof HTMLOptionElement, framesMoved };
}

export function chooseOption(option: Element): void {
  clickOption(option as HTMLOptionElement, containerOf(option));
}

/** Clients count on the first origin of their actions being scrolled to. The others are only checked. */
export async function prepareOrigins(
  first: Element,
  ..._others: Element[]
): Promise<{ framesMoved: boolean }> {
  return { framesMoved: await scrollIntoTab(first) };
}

/** A screenshot shows what is in the viewport, so as much of the element as fits is brought there. */
export async function prepareScreenshot(element: Element): Promise<void> {
  const { top, left, bottom, right, width, height } = element.getBoundingClientRect();
  const fits = width <= innerWidth && height <= innerHeight;
  if (fits && (top < 0 || left < 0 || bottom > innerHeight || right > innerWidth)) scrollTo(element);
  await scrollIntoTab(element);
}
