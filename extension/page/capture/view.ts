export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Each rectangle is measured from the origin of the document. */
export interface View {
  /** The visual viewport, which leaves out the scroll bars. */
  viewport: Rect;
  document: Rect;
  element?: Rect | 'not an element';
  scroll: { x: number; y: number };
  /** The viewport is all that the window shows. */
  fillsWindow: boolean;
}

export function viewOf(node: Node | null): View {
  const { pageLeft = 0, pageTop = 0, width = 0, height = 0 } = visualViewport ?? {};
  const { scrollWidth = 0, scrollHeight = 0 } = document.documentElement ?? {};
  const view: View = {
    viewport: { x: pageLeft, y: pageTop, width, height },
    document: { x: 0, y: 0, width: scrollWidth, height: scrollHeight },
    scroll: { x: scrollX, y: scrollY },
    fillsWindow: Math.abs(width - innerWidth) < 1 && Math.abs(height - innerHeight) < 1,
  };
  if (!node) return view;
  if (!(node instanceof Element)) return { ...view, element: 'not an element' };
  // A form's controls shadow its properties, in every world.
  const box = Element.prototype.getBoundingClientRect.call(node);
  return {
    ...view,
    element: { x: box.x + scrollX, y: box.y + scrollY, width: box.width, height: box.height },
  };
}

export function jumpTo({ x, y }: { x: number; y: number }): void {
  scrollTo({ left: x, top: y, behavior: 'instant' });
}
