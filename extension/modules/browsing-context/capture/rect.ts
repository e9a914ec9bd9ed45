import type { Point } from '../../../browser/frames/geometry.ts';
import type { Rect } from '../../../page/capture/view.ts';

export function cornersOf({ x, y, width, height }: Rect): Point[] {
  return [x, x + width].flatMap((cornerX) => [y, y + height].map((cornerY) => ({ x: cornerX, y: cornerY })));
}

export function boundsOf(points: Point[]): Rect {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

export function moved(rect: Rect, by: Point, sign: 1 | -1 = 1): Rect {
  return { width: rect.width, height: rect.height, x: rect.x + sign * by.x, y: rect.y + sign * by.y };
}

/** The spec's "rectangle intersection". Either may have a negative width or height. */
export function intersection(first: Rect, second: Rect): Rect {
  const [a, b] = [boundsOf(cornersOf(first)), boundsOf(cornersOf(second))];
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  const height = Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y);
  return { x, y, width, height };
}

/** To within a pixel, since some of a page's sizes are rounded. */
export function contains(outer: Rect, inner: Rect): boolean {
  const { width, height } = intersection(outer, inner);
  return inner.width - width < 1 && inner.height - height < 1;
}
