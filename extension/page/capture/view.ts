export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Measured as scroll positions are: a document that grows leftwards or upwards has negative coordinates. */
export interface View {
  /** The visual viewport, which leaves out the scroll bars. */
  viewport: Rect;
  document: Rect;
  element?: Rect | 'not an element';
  scroll: { x: number; y: number };
  /** The width of a scroll bar on the left, which client coordinates include. */
  leftBar: number;
  /** The viewport is all that the window shows. */
  fillsWindow: boolean;
}

export function viewOf(node: Node | null): View {
  const { pageLeft = 0, pageTop = 0, width = 0, height = 0 } = visualViewport ?? {};
  const { scrollWidth = 0, scrollHeight = 0 } = document.documentElement ?? {};
  // https://drafts.csswg.org/css-writing-modes/#principal-flow
  const root = document.documentElement;
  const body = document.body?.checkVisibility() ? document.body : root;
  const contained = [root, body].some((element) => element && getComputedStyle(element).contain !== 'none');
  const { writingMode = '', direction = '' } = root ? getComputedStyle(contained ? root : body) : {};
  const vertical = /^(vertical|sideways)/.test(writingMode);
  const backwards = (direction === 'rtl') !== (writingMode === 'sideways-lr');
  const leftwards = vertical ? writingMode.endsWith('rl') : backwards;
  const { clientWidth = 0, clientHeight = 0 } = document.scrollingElement ?? root ?? {};
  // A frame that is written right to left has its scroll bar on the left.
  const bar = !vertical && backwards && window !== top ? innerWidth - clientWidth : 0;
  const view: View = {
    viewport: { x: pageLeft + bar, y: pageTop, width, height },
    document: {
      x: leftwards ? bar + clientWidth - scrollWidth : 0,
      y: vertical && backwards ? clientHeight - scrollHeight : 0,
      width: scrollWidth,
      height: scrollHeight,
    },
    scroll: { x: scrollX, y: scrollY },
    leftBar: bar,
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
