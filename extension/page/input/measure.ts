export interface Viewport {
  /** With its scroll bars. */
  width: number;
  height: number;
  /** Where the part that a pinch-zoomed page shows begins. */
  offsetLeft: number;
  offsetTop: number;
}

export interface Measurement {
  viewport: Viewport;
  /** WebDriver's "in-view center point". An element without a box has none. */
  center?: { x: number; y: number } | 'not an element';
}

export function measure(node: Node | null): Measurement {
  const { offsetLeft = 0, offsetTop = 0 } = visualViewport ?? {};
  const viewport = { width: innerWidth, height: innerHeight, offsetLeft, offsetTop };
  if (!node) return { viewport };
  if (!(node instanceof Element)) return { viewport, center: 'not an element' };
  // A form's controls shadow its properties, in every world.
  const box = Element.prototype.getClientRects.call(node)[0];
  if (!box) return { viewport };
  const x = Math.floor((Math.max(0, box.left) + Math.min(innerWidth, box.right)) / 2);
  const y = Math.floor((Math.max(0, box.top) + Math.min(innerHeight, box.bottom)) / 2);
  return { viewport, center: { x, y } };
}

/** Resolves once a frame has been drawn: the second callback runs after the first one's frame. */
export function painted(): Promise<void> {
  return new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(() => resolve())));
}

/** Returns whether the focus had to move. */
export function focusWindow(): boolean {
  if (document.hasFocus()) return false;
  focus();
  return true;
}
