/** Puts the page back as it was. */
export type Undo = () => void;

export function undo(change: Undo): void {
  change();
}

/** Scrolls an element into view, if it is not. */
export function reveal(element: Element): Undo {
  const positions: [Element | Window, number, number][] = [[window, scrollX, scrollY]];
  const parentOf = (node: Element): Element | null | undefined =>
    node.assignedSlot ??
    node.parentElement ??
    (node.parentNode instanceof ShadowRoot ? node.parentNode.host : null);
  // A form's controls shadow its properties, and could lead in a circle.
  const ancestors = new Set<Element>();
  for (let node = parentOf(element); node && !ancestors.has(node); node = parentOf(node)) ancestors.add(node);
  for (const node of ancestors) positions.push([node, node.scrollLeft, node.scrollTop]);
  element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  return () => {
    for (const [scroller, left, top] of positions) scroller.scrollTo({ left, top, behavior: 'instant' });
  };
}

/**
 * To capture beyond the viewport Chrome takes the scroll bars away, which moves the content, and does not put them
 * back. This takes them away first, and keeps their room. An animation does that without a change to the DOM.
 * Seen in Chrome 156; test: e2e/capture/pictures.test.ts, "keeps centred content".
 */
export function keepLayout(): Undo {
  const root = document.documentElement;
  const { width = innerWidth, height = innerHeight, scale = 1 } = visualViewport ?? {};
  const { marginRight, marginBottom, writingMode } = getComputedStyle(root);
  const vertical = [writingMode, getComputedStyle(document.body ?? root).writingMode].some(
    (mode) => mode !== 'horizontal-tb',
  );
  const style = {
    scrollbarWidth: 'none',
    marginRight: `calc(${marginRight} + ${innerWidth - width * scale}px)`,
    marginBottom: `calc(${marginBottom} + ${vertical ? innerHeight - height * scale : 0}px)`,
  };
  const [left, top] = [scrollX, scrollY];
  const animation = root.animate([style, style], { duration: Infinity });
  return () => {
    animation.cancel();
    // A larger viewport cannot be scrolled as far.
    if (scrollX !== left || scrollY !== top) scrollTo({ left, top, behavior: 'instant' });
  };
}
