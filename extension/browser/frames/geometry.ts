import { ignore, within } from '../../../shared/async.ts';
import { CdpError, ignoreGone, isDocumentGone } from '../../cdp/errors.ts';
import { measure, painted, type Viewport } from '../../page/input/measure.ts';
import type { Frame } from './frame.ts';
import { realmOf } from './frame-realms.ts';
import { resolveNode, sharedIdOf } from './nodes.ts';
import { callInPage, type PageObject } from './page-call.ts';
import { type Realm, UTILITY_WORLD } from './realm.ts';

export interface Point {
  x: number;
  y: number;
}

/** A frame that is out of sight is not drawn at all. */
const PAINT_LIMIT_MS = 250;

/** Reads something in the frame's utility world. If the document is replaced meanwhile, it reads the new one. */
export async function inUtilityWorld<T>(frame: Frame, read: (realm: Realm) => Promise<T>): Promise<T> {
  for (let retries = 3; ; retries--) {
    let realm: Realm | undefined;
    try {
      realm = await realmOf(frame, UTILITY_WORLD);
      return await read(realm);
    } catch (error) {
      const replaced = realm?.destroyed || isDocumentGone(error);
      if (!replaced || !retries) throw error;
    }
  }
}

/** Resolves when the frame has been drawn anew, or evidently will not be. */
export async function nextPaint(frame: Frame): Promise<void> {
  const drawn = realmOf(frame, UTILITY_WORLD).then((realm) => callInPage(realm, painted));
  await within(PAINT_LIMIT_MS, drawn.catch(ignoreGone), ignore);
}

/** Where a frame's viewport lies in the visual viewport of its tab, which is what CDP's input is measured in. */
export class Placement {
  readonly #matrix: DOMMatrix;

  constructor(matrix: DOMMatrix) {
    this.#matrix = matrix;
  }

  toTab(point: Point): Point {
    return project(this.#matrix, point);
  }

  fromTab(point: Point): Point {
    return project(this.#matrix.inverse(), point);
  }
}

function project(matrix: DOMMatrix, point: Point): Point {
  const { x, y, w } = matrix.transformPoint(point);
  // Pages round coordinates down, so 9.9999 must not stand for 10.
  const tidy = (value: number): number => Math.round((value / w) * 1000) / 1000;
  return { x: tidy(x), y: tidy(y) };
}

/** The projection of a viewport onto the four corners that it is drawn at, clockwise from its top left. */
function ontoQuad({ width, height }: Viewport, quad: number[]): DOMMatrix {
  const [x0 = 0, y0 = 0, x1 = 0, y1 = 0, x2 = 0, y2 = 0, x3 = 0, y3 = 0] = quad;
  if (!quad.length || !width || !height) return new DOMMatrix().scale(0);
  const upright = y0 === y1 && y2 === y3 && x0 === x3 && x1 === x2;
  // A viewport's size is whole, and its box's need not be. That is no scaling.
  if (upright && Math.abs(x1 - x0 - width) <= 1 && Math.abs(y3 - y0 - height) <= 1)
    return new DOMMatrix().translate(x0, y0);
  // `g` and `h` are the perspective, and 0 for a parallelogram.
  const [skewX, skewY] = [x0 - x1 + x2 - x3, y0 - y1 + y2 - y3];
  const determinant = (x1 - x2) * (y3 - y2) - (x3 - x2) * (y1 - y2);
  const g = (skewX * (y3 - y2) - (x3 - x2) * skewY) / determinant;
  const h = ((x1 - x2) * skewY - skewX * (y1 - y2)) / determinant;
  const columns = [
    [x1 - x0 + g * x1, y1 - y0 + g * y1, 0, g],
    [x3 - x0 + h * x3, y3 - y0 + h * y3, 0, h],
    [0, 0, 1, 0],
    [x0, y0, 0, 1],
  ];
  return new DOMMatrix(columns.flat()).scale(1 / width, 1 / height);
}

/** The backend node id of the element that holds a child frame, in its parent's process. */
async function containerIdOf(frame: Frame, parent: Frame): Promise<number> {
  const { cdp } = parent.requireTarget();
  return (await cdp.send('DOM.getFrameOwner', { frameId: frame.cdpId })).backendNodeId;
}

/** The element that holds a child frame, in its parent's utility world. */
export async function containerOf(frame: Frame, parent: Frame): Promise<PageObject<Element>> {
  const sharedId = sharedIdOf(parent.loaderId ?? '', await containerIdOf(frame, parent));
  return inUtilityWorld(parent, (realm) => resolveNode<Element>(realm, sharedId));
}

/** The corners of the container's content box, in the viewport of the topmost frame of the parent's process. */
async function contentQuad(frame: Frame, parent: Frame): Promise<number[]> {
  const backendNodeId = await containerIdOf(frame, parent);
  try {
    return (await parent.requireTarget().cdp.send('DOM.getBoxModel', { backendNodeId })).model.content;
  } catch (error) {
    if (error instanceof CdpError) return [];
    throw error;
  }
}

async function matrixOf(frame: Frame, known?: Viewport): Promise<DOMMatrix> {
  const viewport =
    known ?? inUtilityWorld(frame, async (realm) => (await callInPage(realm, measure, null)).viewport);
  const { parent } = frame;
  if (!parent) {
    const { offsetLeft, offsetTop } = await viewport;
    return new DOMMatrix().translate(-offsetLeft, -offsetTop);
  }
  let root = parent;
  while (root.parent && root.parent.target === root.target) root = root.parent;
  const [size, quad, outer] = await Promise.all([
    viewport,
    contentQuad(frame, parent),
    root.parent ? matrixOf(root) : new DOMMatrix(),
  ]);
  return outer.multiply(ontoQuad(size, quad));
}

/** Takes in the borders, padding, scrolling and transforms of every frame above. `undefined` if it is not drawn. */
export async function placementOf(frame: Frame, viewport?: Viewport): Promise<Placement | undefined> {
  const matrix = await matrixOf(frame, viewport);
  return matrix.inverse().toFloat64Array().every(Number.isFinite) ? new Placement(matrix) : undefined;
}
