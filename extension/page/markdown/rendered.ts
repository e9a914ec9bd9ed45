/** What of a document is rendered. */

/** The controls of a form shadow its properties by name, in every world. */
export function real<T extends Element, K extends keyof T>(element: T, key: K): T[K] {
  return Reflect.get(Object.getPrototypeOf(element), key, element);
}

export const attribute = (element: Element, name: string): string | null =>
  Element.prototype.getAttribute.call(element, name);

/** The children in the flat tree: a shadow root's in place of its host's, and what is slotted in place of a slot. */
export function renderedChildren(element: Element): Iterable<Node> {
  if (element instanceof HTMLSlotElement && element.assignedNodes().length) return element.assignedNodes();
  if (element instanceof HTMLDetailsElement && !element.open) {
    return [...element.children].filter(({ localName }) => localName === 'summary').slice(0, 1);
  }
  return real(element, 'shadowRoot')?.childNodes ?? real(element, 'childNodes');
}

/** Pages keep what is below the fold transparent, and fade it in when it is scrolled to. */
function waitsToFadeIn(style: CSSStyleDeclaration, box: DOMRect): boolean {
  return (
    box.top >= innerHeight &&
    /opacity|all/.test(style.transitionProperty) &&
    /[1-9]/.test(style.transitionDuration)
  );
}

/** Whether nothing in the element can be seen. `visibility` is left out, as a descendant can take it back. */
export function isHidden(element: Element, style: CSSStyleDeclaration): boolean {
  if (style.display === 'contents') return false;
  if (!Element.prototype.checkVisibility.call(element) || style.contentVisibility === 'hidden') return true;
  const transparent = style.opacity === '0';
  const positioned = style.position === 'absolute' || style.position === 'fixed';
  const clips = style.overflowX !== 'visible' && style.overflowY !== 'visible' && style.display !== 'inline';
  // The overflow of these two is the viewport's.
  if (
    !(transparent || positioned || clips) ||
    element === document.body ||
    element === document.documentElement
  ) {
    return false;
  }
  const box = Element.prototype.getBoundingClientRect.call(element);
  if (transparent && !waitsToFadeIn(style, box)) return true;
  if (clips && (box.width <= 1 || box.height <= 1)) return true;
  if (!positioned) return false;
  const offPage = box.width > 0 && style.direction === 'ltr' && box.right + scrollX < 0;
  return offPage || /^rect\(([01]px,? ?){4}\)$/.test(style.clip);
}

export const showsText = (style: CSSStyleDeclaration): boolean =>
  style.visibility === 'visible' && style.fontSize !== '0px';

export const isBlock = ({ display }: CSSStyleDeclaration): boolean =>
  !/^(inline|contents|ruby|math)/.test(display);
