import { BidiError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/protocol/index.ts';
import type { Frame } from '../../browser/frames/frame.ts';
import { inUtilityWorld, type Placement, type Point, placementOf } from '../../browser/frames/geometry.ts';
import { resolveNode } from '../../browser/frames/nodes.ts';
import { callInPage } from '../../browser/frames/page-call.ts';
import { measure } from '../../page/input/measure.ts';

export interface Destination {
  /** In the tab's viewport. */
  point: Point;
  placement: Placement;
}

const outOfBounds = (message: string): BidiError => new BidiError('move target out of bounds', message);

/** The spec's "get coordinates relative to an origin", and its check of the bounds. `pointer` is in the tab's viewport. */
export async function destinationOf(
  frame: Frame,
  { x, y, origin = 'viewport' }: { x: number; y: number; origin?: Input.Origin },
  pointer?: Point,
): Promise<Destination> {
  const { viewport, center } = await inUtilityWorld(frame, async (realm) => {
    if (typeof origin === 'string') return await callInPage(realm, measure, null);
    using element = await resolveNode(realm, origin.element.sharedId);
    const measured = await callInPage(realm, measure, element);
    if (measured.center === 'not an element')
      throw new BidiError('no such element', 'The origin is a node, but not an element');
    if (!measured.center)
      throw outOfBounds('The origin element has no box: it is hidden, or not in the document');
    return measured;
  });
  const placement = await placementOf(frame, viewport);
  if (!placement) throw outOfBounds(`The frame ${frame.id} is hidden, or has no size`);
  const start = origin === 'pointer' && pointer ? placement.fromTab(pointer) : center;
  const local = typeof start === 'object' ? { x: start.x + x, y: start.y + y } : { x, y };
  const { width, height } = viewport;
  if (local.x < 0 || local.y < 0 || local.x > width || local.y > height) {
    throw outOfBounds(
      `The point (${local.x}, ${local.y}) is outside the viewport of ${width} × ${height}. Scroll the target into view first.`,
    );
  }
  return { point: placement.toTab(local), placement };
}
